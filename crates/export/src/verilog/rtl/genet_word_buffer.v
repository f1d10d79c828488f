// Holds a step's words from their arrival until the step sums them. With a slot for every step, it keeps
// them for later convergence cycles too. A free memory's words pass straight through.

`include "genet_tables.vh"

module genet_word_buffer #(
    parameter PORTS = 1,
    parameter WORD_BITS = 16,
    parameter [0:0] FREE_MEMORY = 0,
    parameter SLOTS = 1
) (
    input wire clk,
    input wire rewinds,
    input wire steps,
    input wire [PORTS-1:0] used_ports,
    input wire [PORTS-1:0] valid,
    input wire [PORTS*WORD_BITS-1:0] data,
    // 0 at a port that the step does not use.
    output wire [PORTS*WORD_BITS-1:0] words
);
    localparam SLOT_BITS = `GENET_BITS(SLOTS - 1);

    // For each port, `set` or `clear` as its bit of `ports` is.
    function [PORTS*WORD_BITS-1:0] merged(
        input [PORTS-1:0] ports, input [PORTS*WORD_BITS-1:0] set, input [PORTS*WORD_BITS-1:0] clear
    );
        integer p;
        begin
            merged = clear;
            for (p = 0; p < PORTS; p = p + 1)
                if (ports[p]) merged[p*WORD_BITS+:WORD_BITS] = set[p*WORD_BITS+:WORD_BITS];
        end
    endfunction

    generate
        if (FREE_MEMORY) begin : unbuffered
            assign words = data;
            wire unused = &{clk, rewinds, steps, used_ports, valid};
        end else begin : buffered
            wire [PORTS*WORD_BITS-1:0] earlier, latest;
            assign latest = merged(valid, data, earlier);
            assign words = merged(~used_ports, 0, latest);

            if (SLOTS == 1) begin : one_step
                reg [PORTS*WORD_BITS-1:0] held;
                assign earlier = held;
                always @(posedge clk) held <= latest;
                wire unused = &{rewinds, steps};
            end else begin : every_step
                reg [PORTS*WORD_BITS-1:0] slots[0:SLOTS-1];
                reg [SLOT_BITS-1:0] slot;
                assign earlier = slots[slot];
                always @(posedge clk) begin
                    if (valid != 0) slots[slot] <= latest;
                    if (rewinds) slot <= 0;
                    else if (steps && slot != SLOT_BITS'(SLOTS - 1)) slot <= slot + 1'b1;
                end
            end
        end
    endgenerate
endmodule

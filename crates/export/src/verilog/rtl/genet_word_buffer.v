// Holds a step's words from their arrival until the step sums them. With a slot for every step, it keeps
// them for later convergence cycles too. A free memory's words pass straight through.
module genet_word_buffer #(
    parameter PORTS = 1,
    parameter WORD_BITS = 16,
    parameter [0:0] FREE_MEMORY = 0,
    parameter SLOTS = 1
) (
    input wire clk,
    input wire rewinds,
    input wire steps,
    input wire [31:0] ports_used,
    input wire [PORTS-1:0] valid,
    input wire [PORTS*WORD_BITS-1:0] data,
    // 0 at a port that the step does not use.
    output wire [PORTS*WORD_BITS-1:0] words
);
    localparam SLOT_BITS = SLOTS > 1 ? $clog2(SLOTS) : 1;

    function [PORTS*WORD_BITS-1:0] merged(
        input [PORTS*WORD_BITS-1:0] held, input [PORTS*WORD_BITS-1:0] arriving, input [PORTS-1:0] fresh,
        input [31:0] used
    );
        reg [31:0] p;
        begin
            merged = held;
            if (fresh != 0)
                for (p = 0; p < PORTS; p = p + 1)
                    if (fresh[p]) merged[p*WORD_BITS+:WORD_BITS] = arriving[p*WORD_BITS+:WORD_BITS];
            merged = merged & ~(~0 << used * WORD_BITS);
        end
    endfunction

    reg [PORTS*WORD_BITS-1:0] slots[0:SLOTS-1];
    reg [SLOT_BITS-1:0] slot;

    assign words = FREE_MEMORY ? data : merged(slots[slot], data, valid, ports_used);

    always @(posedge clk)
        if (!FREE_MEMORY) begin
            if (valid != 0) slots[slot] <= words;
            if (rewinds) slot <= 0;
            else if (steps && slot != SLOT_BITS'(SLOTS - 1)) slot <= slot + 1'b1;
        end
endmodule

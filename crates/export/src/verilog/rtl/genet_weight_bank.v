// A model of the off-chip weight memory as one column sees it. A word is at its port only in the clock cycle in
// which the shared bus moves its last bit. The words themselves are in the chip's instance `memory`.
//
// It is no part of the chip, so synthesis sees a black box.
module genet_weight_bank #(
    parameter ADDRESS_BITS = 3,
    parameter PORTS = 1,
    parameter WIDTH = 2,
    parameter LANE_BITS = 2,
    parameter WEIGHT_BITS = 8,
    parameter MOST_MARKS = 2,
    parameter QUEUE_BITS = 4,
    parameter [0:0] FREE_MEMORY = 1
) (
    input wire clk,
    input wire reset,
    input wire [PORTS-1:0] requests,
    input wire [PORTS*ADDRESS_BITS-1:0] addresses,
    output wire [PORTS-1:0] valid,
    output wire [PORTS*WIDTH*WEIGHT_BITS-1:0] data,

    // Where its words begin and end in the queue for the bus, and how far the bus has got.
    input wire [QUEUE_BITS-1:0] asked_before,
    output wire [QUEUE_BITS-1:0] asked_so_far,
    input wire [QUEUE_BITS-1:0] moved_before,
    input wire [QUEUE_BITS-1:0] moved,

    // It notes the marked weights until `next_cycle`, and adds 1 to each on `learn`. `words` are those
    // that the column sums, wherever they came from.
    input wire [PORTS*WIDTH*WEIGHT_BITS-1:0] words,
    input wire [PORTS-1:0] marks,
    input wire [PORTS*LANE_BITS-1:0] mark_lanes,
    input wire learn,
    input wire next_cycle
);
`ifndef SYNTHESIS
    localparam WORD_BITS = WIDTH * WEIGHT_BITS;

    function [PORTS-1:0] arriving(input [PORTS-1:0] ports, input [QUEUE_BITS-1:0] first, from, to);
        integer p;
        reg [QUEUE_BITS-1:0] turn;
        begin
            arriving = 0;
            turn = first;
            for (p = 0; p < PORTS && turn < to; p = p + 1)
                if (ports[p]) begin
                    arriving[p] = turn >= from;
                    turn = turn + 1'b1;
                end
        end
    endfunction

    function [PORTS*WORD_BITS-1:0] read(
        input [PORTS-1:0] ports, input [PORTS*ADDRESS_BITS-1:0] at, input [63:0] unused_version
    );
        integer p;
        begin
            read = 0;
            if (ports != 0)
                for (p = 0; p < PORTS; p = p + 1)
                    if (ports[p]) read[p*WORD_BITS+:WORD_BITS] = memory.words[32'(at[p*ADDRESS_BITS+:ADDRESS_BITS])];
        end
    endfunction

    function [QUEUE_BITS-1:0] queued(input [PORTS-1:0] ports);
        integer p;
        begin
            queued = 0;
            for (p = 0; p < PORTS; p = p + 1) if (ports[p]) queued = queued + 1'b1;
        end
    endfunction

    assign asked_so_far = asked_before + queued(FREE_MEMORY ? 0 : requests);
    wire has_bus = moved > asked_before && moved_before < asked_so_far;
    assign valid =
        FREE_MEMORY ? requests : arriving(requests, asked_before, has_bus ? moved_before : 0, has_bus ? moved : 0);
    assign data = read(valid, addresses, memory.version);

    // Several columns may mark a constraint node's word, so each notes what the word is to become.
    reg [31:0] marked_address[0:MOST_MARKS-1];
    reg [WORD_BITS-1:0] learnt_word[0:MOST_MARKS-1];
    integer marked, i;
    wire active = reset || marks != 0 || next_cycle;

    // Any number of words may change at one edge, which Verilator can do only with blocking assignments.
    // verilator lint_off BLKSEQ
    always @(posedge clk)
        if (active) begin
            if (!reset && marks != 0)
                for (i = 0; i < PORTS; i = i + 1)
                    if (marks[i]) begin
                        marked_address[marked] = 32'(addresses[i*ADDRESS_BITS+:ADDRESS_BITS]);
                        learnt_word[marked] = words[i*WORD_BITS+:WORD_BITS]
                            + (WORD_BITS'(1) << 32'(mark_lanes[i*LANE_BITS+:LANE_BITS]) * WEIGHT_BITS);
                        marked = marked + 1;
                    end
            if (!reset && learn) for (i = 0; i < marked; i = i + 1) memory.words[marked_address[i]] = learnt_word[i];
            if (reset || next_cycle) marked = 0;
        end
    // verilator lint_on BLKSEQ
`endif
endmodule

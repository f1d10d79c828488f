// Finds what a column would learn, as the words go by: a weight in the lane of the node that is on joins
// two nodes that are on. Each end of a connection finds its own copy. If the convergence cycle turns out
// quiet, the bank adds 1 to every weight that was marked.

`include "genet_tables.vh"

module genet_learner #(
    parameter PORTS = 1,
    parameter WIDTH = 2,
    parameter WEIGHT_BITS = 8,
    parameter LANE_BITS = `GENET_BITS(WIDTH - 1)
) (
    // The column takes a step in the pass that has the node that is on.
    input wire examines,
    input wire [LANE_BITS-1:0] on_lane,
    input wire [PORTS*WIDTH*WEIGHT_BITS-1:0] words,
    // The ports whose weight is violated. Learning reads and writes them all.
    output wire [PORTS-1:0] violations,
    // Those of them that are not yet saturated.
    output wire [PORTS-1:0] marks
);
    localparam WORD_BITS = WIDTH * WEIGHT_BITS;

    // {the violations, the marks}
    function [2*PORTS-1:0] examined(input enable, input [LANE_BITS-1:0] lane, input [PORTS*WORD_BITS-1:0] all);
        integer at, stage;
        reg [PORTS*WORD_BITS-1:0] lowered;
        reg [WEIGHT_BITS-1:0] weight;
        reg [PORTS-1:0] joined, saturated;
        begin
            // Only lane 0 of each word is read from this, so it is a tree of multiplexers for each port.
            lowered = all;
            `GENET_LOWER(lowered, lane, $clog2(WIDTH), WEIGHT_BITS)
            {joined, saturated} = 0;
            if (enable)
                for (at = 0; at < PORTS; at = at + 1) begin
                    weight = lowered[at*WORD_BITS+:WEIGHT_BITS];
                    {joined[at], saturated[at]} = {|weight, &weight};
                end
            examined = {joined, joined & ~saturated};
        end
    endfunction

    assign {violations, marks} = examined(examines, on_lane, words);
endmodule

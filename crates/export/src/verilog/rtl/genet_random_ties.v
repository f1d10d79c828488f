// Random ties: it notes the nodes that have the lowest inhibition, through all passes. A tree counts them, the
// noise source picks a number below that count, and a walk down the tree finds that node.

`include "genet_tables.vh"

module genet_random_ties #(
    parameter WIDTH = 2,
    parameter SUM_BITS = 9,
    parameter PLACES = 2,
    parameter MOST_PASSES = 1,
    parameter [0:0] HOLDS = 0,
    parameter PLACE_BITS = `GENET_BITS(PLACES)
) (
    input wire clk,
    input wire compares,
    input wire [`GENET_BITS(MOST_PASSES - 1)-1:0] pass,
    input wire [WIDTH-1:0] used_lanes,
    input wire [WIDTH*SUM_BITS-1:0] inhibitions,
    // From the comparator.
    input wire [SUM_BITS-1:0] lowest,
    input wire lowers,
    // To and from the noise source.
    output wire [PLACE_BITS-1:0] choices,
    input wire [PLACE_BITS-1:0] pick,
    output wire [PLACE_BITS-1:0] winner_place,
    // Whether there was a choice.
    output wire by_chance
);
    localparam DEPTH = $clog2(PLACES);

    wire [WIDTH-1:0] tied;
    wire [PLACES-1:0] leaders;

    function [PLACES-1:0] placed(input [WIDTH-1:0] of_pass, input [`GENET_BITS(MOST_PASSES - 1)-1:0] by);
        integer stage;
        reg unused;
        begin
            {placed, unused} = {PLACES'(of_pass), &{of_pass, by}};
            for (stage = 0; stage < $clog2(MOST_PASSES); stage = stage + 1)
                if (by[stage]) placed = placed << (WIDTH << stage);
        end
    endfunction

    wire [PLACES-1:0] found = placed(tied, pass);

    genvar level, i;
    generate
        for (i = 0; i < WIDTH; i = i + 1) begin : lanes
            assign tied[i] = used_lanes[i] && inhibitions[i*SUM_BITS+:SUM_BITS] == lowest;
        end

        if (HOLDS) begin : holding
            reg [PLACES-1:0] held;
            assign leaders = !compares ? held : found | (lowers ? 0 : held);
            always @(posedge clk) held <= leaders;
        end else begin : at_once
            assign leaders = found;
            wire unused_clock = &{clk, compares, lowers};
        end

        for (level = 0; level <= DEPTH; level = level + 1) begin : up
            localparam COUNT = (PLACES - 1 >> level) + 1;
            wire [COUNT*(level+1)-1:0] counts;
            if (level == 0) begin : leaves
                assign counts = leaders;
            end else begin : pairs
                function [COUNT*(level+1)-1:0] paired(input [2*COUNT*level-1:0] halves);
                    integer at;
                    for (at = 0; at < COUNT; at = at + 1)
                        paired[at*(level+1)+:level+1] =
                            {1'b0, halves[2*at*level+:level]} + {1'b0, halves[(2*at+1)*level+:level]};
                endfunction

                assign counts = paired((2 * COUNT * level)'({1'b0, up[level-1].counts}));
            end
        end

        // The walk is at `node` of a level, and wants the leader that has `nth` others before it there.
        for (i = 0; i <= DEPTH; i = i + 1) begin : down
            localparam LEVEL = DEPTH - i;
            localparam COUNT = (PLACES - 1 >> LEVEL) + 1;
            wire [PLACE_BITS-1:0] node;
            wire [LEVEL:0] nth;
            if (LEVEL > 0) begin : choice
                // The count of the node's earlier half.
                wire [2*LEVEL-1:0] both;
                wire [LEVEL-1:0] half = both[LEVEL-1:0];
                genet_window #(
                    .COUNT(COUNT), .BITS(2 * LEVEL), .TAKEN(1), .INDEX_BITS(`GENET_BITS(COUNT - 1))
                ) of_node (
                    .all((2 * COUNT * LEVEL)'({1'b0, up[LEVEL-1].counts})), .first(node[`GENET_BITS(COUNT - 1)-1:0]),
                    .taken(both)
                );
                wire later = nth >= {1'b0, half};
                wire [LEVEL-1:0] rest = later ? nth[LEVEL-1:0] - half : nth[LEVEL-1:0];
                wire unused = &both;
            end else begin : arrived
                wire unused = nth;
            end
            if (i == 0) begin : root
                assign node = 0;
                assign nth = (LEVEL + 1)'(pick);
            end else begin : below
                assign node = down[i-1].node << 1 | PLACE_BITS'(down[i-1].choice.later);
                assign nth = down[i-1].choice.rest;
            end
        end
    endgenerate

    assign choices = PLACE_BITS'(up[DEPTH].counts);
    wire unused_count = &{up[DEPTH].counts, pick};
    assign winner_place = down[DEPTH].node;
    assign by_chance = choices >> 1 != 0;
endmodule

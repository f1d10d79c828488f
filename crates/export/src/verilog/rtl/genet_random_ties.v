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
    wire [MOST_PASSES*WIDTH-1:0] found;
    wire [PLACES-1:0] leaders;
    wire [MOST_PASSES*WIDTH-1:0] unused = found;

    genvar level, i;
    generate
        for (i = 0; i < WIDTH; i = i + 1) begin : lanes
            assign tied[i] = used_lanes[i] && inhibitions[i*SUM_BITS+:SUM_BITS] == lowest;
        end
        for (i = 0; i < MOST_PASSES; i = i + 1) begin : passes
            assign found[i*WIDTH+:WIDTH] = 32'(pass) == i ? tied : 0;
        end

        if (HOLDS) begin : holding
            reg [PLACES-1:0] held;
            assign leaders = !compares ? held : found[PLACES-1:0] | (lowers ? 0 : held);
            always @(posedge clk) held <= leaders;
        end else begin : at_once
            assign leaders = found[PLACES-1:0];
            wire unused_clock = &{clk, compares, lowers};
        end

        for (level = 0; level <= DEPTH; level = level + 1) begin : up
            localparam COUNT = (PLACES - 1 >> level) + 1;
            // Each node's count, and that of the earlier of its two halves.
            wire [COUNT*(level+1)-1:0] halves;
            for (i = 0; i < COUNT; i = i + 1) begin : nodes
                wire [level:0] count, half;
                assign halves[i*(level+1)+:level+1] = half;
                if (level == 0) begin : leaf
                    assign {count, half} = {leaders[i], 1'b0};
                end else begin : inner
                    assign half = {1'b0, up[level-1].nodes[2*i].count};
                    if (2 * i + 1 << level - 1 < PLACES) begin : pair
                        assign count = half + {1'b0, up[level-1].nodes[2*i+1].count};
                    end else begin : single
                        assign count = half;
                    end
                end
            end
        end

        // The walk is at `node` of a level, and wants the leader that has `nth` others before it there.
        for (i = 0; i <= DEPTH; i = i + 1) begin : down
            localparam LEVEL = DEPTH - i;
            localparam COUNT = (PLACES - 1 >> LEVEL) + 1;
            wire [PLACE_BITS-1:0] node;
            wire [LEVEL:0] nth, half;
            genet_select #(.COUNT(COUNT), .BITS(LEVEL + 1)) of_node (
                .all(up[LEVEL].halves), .index(node[`GENET_BITS(COUNT - 1)-1:0]), .field(half)
            );
            wire later = nth >= half;
            wire [LEVEL:0] rest = later ? nth - half : nth;
            wire unused_rest = &rest;
            if (i == 0) begin : root
                assign node = 0;
                assign nth = (LEVEL + 1)'(pick);
            end else begin : below
                assign node = down[i-1].node << 1 | PLACE_BITS'(down[i-1].later);
                assign nth = down[i-1].rest[LEVEL:0];
            end
        end
    endgenerate

    assign choices = PLACE_BITS'(up[DEPTH].nodes[0].count);
    wire unused_count = up[DEPTH].nodes[0].count[DEPTH];
    assign winner_place = down[DEPTH].node;
    assign by_chance = choices >> 1 != 0;
endmodule

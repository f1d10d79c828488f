// What a column's change would add to each constraint node's count: for each node that its cluster feeds, the
// winner's coefficient less that of the node that is on.

`include "genet_tables.vh"

module genet_count_shares #(
    parameter WIDTH = 2,
    parameter MOST_PASSES = 1,
    parameter PLACE_BITS = 2,
    parameter CONSTRAINT_NODES = 1,
    parameter LINKS = 3,
    parameter MOST_FEEDS = 1,
    parameter COEFFICIENT_BITS = 1,
    parameter COUNT_BITS = 5,
    parameter LINK_BITS = `GENET_LINK_BITS,
    parameter INDEX_BITS = `GENET_BITS(LINKS),
    parameter FEED_BITS = `GENET_BITS(MOST_FEEDS)
) (
    // The cluster's links run by pass and then by constraint node.
    input wire [LINKS*LINK_BITS-1:0] links,
    input wire [INDEX_BITS-1:0] first_link,
    input wire [FEED_BITS-1:0] feeds,
    input wire [PLACE_BITS-1:0] on_place,
    input wire [PLACE_BITS-1:0] winner_place,
    input wire wants_change,
    // A link for each feed, whose lane 0 has the coefficient of the node that is on.
    output wire [MOST_FEEDS*LINK_BITS-1:0] on_links,
    // Both are 0 unless it wants to change.
    output wire [CONSTRAINT_NODES*COUNT_BITS-1:0] shares,
    output wire [CONSTRAINT_NODES-1:0] fed
);
    localparam CONSTRAINT_BITS = `GENET_BITS(CONSTRAINT_NODES - 1);
    localparam LANE_BITS = `GENET_BITS(WIDTH - 1);

    // Only lane 0 of each link is read from this, so it is a tree of multiplexers for each feed.
    function [MOST_FEEDS*LINK_BITS-1:0] lowered(input [MOST_FEEDS*LINK_BITS-1:0] rows, input [LANE_BITS-1:0] by);
        integer stage;
        begin
            lowered = rows;
            `GENET_LOWER(lowered, by, $clog2(WIDTH), COEFFICIENT_BITS)
        end
    endfunction

    genvar i;
    generate
        // The node that is on, and the winner.
        for (i = 0; i < 2; i = i + 1) begin : ends
            wire [PLACE_BITS-1:0] place = i == 0 ? on_place : winner_place;
            wire [INDEX_BITS-1:0] pass = MOST_PASSES == 1 ? 0 : INDEX_BITS'(32'(place) / WIDTH);
            wire [LANE_BITS-1:0] lane = MOST_PASSES == 1 ? LANE_BITS'(place) : LANE_BITS'(32'(place) % WIDTH);
            wire [MOST_FEEDS*LINK_BITS-1:0] of_pass;
            genet_window #(.COUNT(LINKS), .BITS(LINK_BITS), .TAKEN(MOST_FEEDS), .INDEX_BITS(INDEX_BITS)) window (
                .all(links), .first(first_link + pass * INDEX_BITS'(feeds)), .taken(of_pass)
            );
            wire [MOST_FEEDS*LINK_BITS-1:0] coefficients = lowered(of_pass, lane);
            wire unused = &place;
        end
    endgenerate
    assign on_links = ends[0].coefficients;

    // {fed, shares}. A tree of demultiplexers takes each feed's share to its node. No two feeds have the same node.
    function [CONSTRAINT_NODES*(1+COUNT_BITS)-1:0] routed(
        input enable, input [MOST_FEEDS-1:0] used, input [MOST_FEEDS*LINK_BITS-1:0] rows, from, to
    );
        integer feed, stage;
        reg [COEFFICIENT_BITS:0] change;
        reg [CONSTRAINT_BITS-1:0] node;
        reg [CONSTRAINT_NODES*COUNT_BITS-1:0] share;
        begin
            routed = 0;
            if (enable)
                for (feed = 0; feed < MOST_FEEDS; feed = feed + 1)
                    if (used[feed]) begin
                        node = rows[feed*LINK_BITS+:CONSTRAINT_BITS];
                        change = {1'b0, to[feed*LINK_BITS+CONSTRAINT_BITS+:COEFFICIENT_BITS]}
                            - {1'b0, from[feed*LINK_BITS+CONSTRAINT_BITS+:COEFFICIENT_BITS]};
                        share = (CONSTRAINT_NODES * COUNT_BITS)'(
                            {{COUNT_BITS - COEFFICIENT_BITS - 1{change[COEFFICIENT_BITS]}}, change}
                        );
                        for (stage = 0; stage < CONSTRAINT_BITS; stage = stage + 1)
                            if (node[stage]) share = share << (COUNT_BITS << stage);
                        routed = routed | {CONSTRAINT_NODES'(1) << node, share};
                    end
        end
    endfunction

    wire [MOST_FEEDS-1:0] used_feeds = ~({MOST_FEEDS{1'b1}} << feeds);
    assign {fed, shares} =
        routed(wants_change, used_feeds, ends[0].of_pass, ends[0].coefficients, ends[1].coefficients);
endmodule

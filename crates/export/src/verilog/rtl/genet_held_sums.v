// With incremental fetch, every node's inhibition, and the updates that keep it so.
//
// An update first adds the words that the row readers bring, and then the links of the constraint nodes that it
// touches. Each step takes up to COLUMNS * PORTS of one or the other.

`include "genet_tables.vh"

module genet_held_sums #(
    parameter [0:0] FIXED = 0,
    parameter CLUSTERS = 2,
    parameter NODES = 4,
    parameter NODE_BITS = 3,
    parameter COLUMNS = 1,
    parameter PORTS = 1,
    parameter WIDTH = 2,
    parameter WEIGHT_BITS = 8,
    parameter SUM_BITS = 9,
    // Both are at least 1: a chip without constraint nodes has one idle link.
    parameter CONSTRAINT_NODES = 1,
    parameter LINKS = 1,
    parameter COEFFICIENT_BITS = 1,
    parameter COUNT_BITS = 3
) (
    input wire clk,
    input wire reset,
    input wire [2:0] table_number,
    input wire [`GENET_ROW_BITS-1:0] table_row,
    input wire [`GENET_TABLE_BITS-1:0] table_data,

    // The update is for building the first sums, for following a group's changes, or for learning.
    input wire building,
    input wire following,
    input wire searching,
    input wire adds,
    input wire latch,
    input wire [31:0] first_cluster,
    input wire [31:0] clusters,
    input wire [CLUSTERS*NODE_BITS-1:0] on_nodes,
    input wire [CONSTRAINT_NODES*COUNT_BITS-1:0] counts,
    input wire [CONSTRAINT_NODES-1:0] violated_nodes,
    // The constraint nodes that the group's changes feed, as it latches.
    input wire [CONSTRAINT_NODES-1:0] latched_nodes,

    // To and from the row readers.
    output reg [CLUSTERS*NODE_BITS-1:0] held_nodes,
    output wire [CLUSTERS-1:0] flagged,
    output wire [2*CLUSTERS-1:0] wanted_rows,
    input wire [2*CLUSTERS-1:0] rows,
    output reg [96:0] cursor,
    input wire [96:0] next_cursor,
    input wire [COLUMNS*PORTS-1:0] ports,
    input wire [COLUMNS*PORTS*NODE_BITS-1:0] targets,
    input wire [COLUMNS*PORTS-1:0] subtracts,
    input wire [COLUMNS*PORTS*WIDTH*WEIGHT_BITS-1:0] addends,

    // A pass may reach past the last node, so there are WIDTH spare sums.
    output reg [(NODES+WIDTH)*SUM_BITS-1:0] sums,
    // Whether this is the update's first step, and whether another follows it.
    output reg starts,
    output wire has_more,
    // Whether learning strengthens a constraint node.
    output wire learns
);
    `include "genet_links.vh"

    localparam WORD_BITS = WIDTH * WEIGHT_BITS;
    localparam ALL_SUM_BITS = (NODES + WIDTH) * SUM_BITS;

    // The constraint nodes' weights, and the counts that the sums stand for.
    reg [CONSTRAINT_NODES*WEIGHT_BITS-1:0] weights;
    reg [CONSTRAINT_NODES*COUNT_BITS-1:0] held_counts;
    reg [CONSTRAINT_NODES-1:0] fed;
    reg [31:0] links_done;

    // {the rows to read, the clusters that signal a violation}
    function [3*CLUSTERS-1:0] wanted(
        input [2:0] cause, input [31:0] first, input [31:0] used, input [CLUSTERS*NODE_BITS-1:0] held,
        input [CLUSTERS*NODE_BITS-1:0] on, input [ALL_SUM_BITS-1:0] all
    );
        reg [31:0] c, node;
        reg [2*CLUSTERS-1:0] both;
        reg [CLUSTERS-1:0] flags;
        begin
            both = 0;
            flags = 0;
            if (cause != 0)
                for (c = 0; c < CLUSTERS; c = c + 1)
                    if (c < used) begin
                        node = 32'(on[c*NODE_BITS+:NODE_BITS]);
                        if (cause[0]) flags[c] = all[node*SUM_BITS+:SUM_BITS] != 0;
                        both[2*c] = cause[1] && node != 32'(held[c*NODE_BITS+:NODE_BITS]);
                        both[2*c+1] = flags[c] || both[2*c] || cause[2] && c - first < COLUMNS;
                    end
            wanted = {both, flags};
        end
    endfunction

    function is_touched(input [31:0] link, input [CONSTRAINT_NODES-1:0] nodes);
        is_touched = nodes[node_of(link)] ? size_of(link) != 0 : 0;
    endfunction

    function [31:0] links_of(input [CONSTRAINT_NODES-1:0] nodes);
        reg [31:0] link;
        begin
            links_of = 0;
            if (nodes != 0)
                for (link = 0; link < LINKS; link = link + 1) links_of = links_of + 32'(is_touched(link, nodes));
        end
    endfunction

    function [CONSTRAINT_NODES*WEIGHT_BITS-1:0] strengthened(
        input [CONSTRAINT_NODES-1:0] nodes, input [CONSTRAINT_NODES*WEIGHT_BITS-1:0] earlier
    );
        reg [31:0] node;
        begin
            strengthened = earlier;
            if (nodes != 0)
                for (node = 0; node < CONSTRAINT_NODES; node = node + 1)
                    if (nodes[node] && !(&earlier[node*WEIGHT_BITS+:WEIGHT_BITS]))
                        strengthened[node*WEIGHT_BITS+:WEIGHT_BITS] = earlier[node*WEIGHT_BITS+:WEIGHT_BITS] + 1'b1;
        end
    endfunction

    assign {wanted_rows, flagged} =
        wanted({building, following, searching}, first_cluster, clusters, held_nodes, on_nodes, searching ? sums : 0);
    wire [CONSTRAINT_NODES-1:0] touched =
        searching ? violated_nodes : following ? fed : building && first_cluster + COLUMNS >= clusters ? ~0 : 0;
    wire [31:0] links = links_of(touched);
    // Building gives every weight its start, by strengthening it from 0.
    wire [CONSTRAINT_NODES*WEIGHT_BITS-1:0] next_weights = strengthened(following ? 0 : touched, weights);
    assign learns = searching && next_weights != weights;

    wire takes_rows = ports != 0;
    wire rows_remain = next_cursor[96] || rows >> next_cursor[95:64] != 0;
    assign has_more = takes_rows ? rows_remain || links != 0 : links_done + COLUMNS * PORTS < links;

    function [ALL_SUM_BITS-1:0] with_words(input [ALL_SUM_BITS-1:0] earlier);
        reg [31:0] k, p, lane, at;
        reg [PORTS*WORD_BITS-1:0] of_column;
        reg [SUM_BITS-1:0] weight;
        begin
            with_words = earlier;
            for (k = 0; k < COLUMNS; k = k + 1)
                if (ports[k*PORTS]) begin
                    of_column = addends[k*PORTS*WORD_BITS+:PORTS*WORD_BITS];
                    for (p = 0; p < PORTS; p = p + 1)
                        // Most words are 0, and a simulator is much quicker for passing over them.
                        if (of_column[p*WORD_BITS+:WORD_BITS] != 0)
                            for (lane = 0; lane < WIDTH; lane = lane + 1) begin
                                weight = SUM_BITS'(of_column[p*WORD_BITS+lane*WEIGHT_BITS+:WEIGHT_BITS]);
                                at = 32'(targets[(k*PORTS+p)*NODE_BITS+:NODE_BITS]) + lane;
                                with_words[at*SUM_BITS+:SUM_BITS] =
                                    with_words[at*SUM_BITS+:SUM_BITS] + (subtracts[k*PORTS+p] ? -weight : weight);
                            end
                end
        end
    endfunction

    // What a constraint node gives the node at `place` of a feeder, while the one at `on` is on.
    function [SUM_BITS-1:0] given(
        input [WEIGHT_BITS-1:0] weight, input [COUNT_BITS-1:0] count, input [31:0] first, input [31:0] on,
        input [31:0] place
    );
        given = weight == 0 ? 0 :
            SUM_BITS'(weight) * SUM_BITS'(excess(count - coefficient(first, on) + coefficient(first, place)));
    endfunction

    // Each link replaces what its constraint node gave with what it gives now.
    function [ALL_SUM_BITS-1:0] with_links(input [ALL_SUM_BITS-1:0] earlier);
        reg [31:0] link, nth, node, cluster, first_node, first, lane, place, was_on, on, at;
        begin
            with_links = earlier;
            nth = 0;
            for (link = 0; link < LINKS; link = link + 1)
                if (is_touched(link, touched)) begin
                    {node, cluster, first_node} = {node_of(link), cluster_of(link), first_node_of(link)};
                    first = link - pass_of(link);
                    was_on = 32'(held_nodes[cluster*NODE_BITS+:NODE_BITS]) - first_node;
                    on = 32'(on_nodes[cluster*NODE_BITS+:NODE_BITS]) - first_node;
                    for (lane = 0; lane < WIDTH; lane = lane + 1) begin
                        place = pass_of(link) * WIDTH + lane;
                        at = first_node + place;
                        if (nth - links_done < COLUMNS * PORTS && place < size_of(link))
                            with_links[at*SUM_BITS+:SUM_BITS] = with_links[at*SUM_BITS+:SUM_BITS]
                                - given(weights[node*WEIGHT_BITS+:WEIGHT_BITS],
                                        held_counts[node*COUNT_BITS+:COUNT_BITS], first, was_on, place)
                                + given(next_weights[node*WEIGHT_BITS+:WEIGHT_BITS],
                                        counts[node*COUNT_BITS+:COUNT_BITS], first, on, place);
                    end
                    nth = nth + 1;
                end
        end
    endfunction

    always @(posedge clk) begin
        if (latch) fed <= latched_nodes;
        if (reset) begin
            sums <= 0;
            weights <= 0;
        end else if (adds) begin
            if (takes_rows) sums <= with_words(sums);
            else if (links != 0) sums <= with_links(sums);
            if (!has_more) weights <= next_weights;
        end
        if (reset || adds && !has_more) begin
            {cursor, links_done, starts} <= 1;
            held_nodes <= on_nodes;
            held_counts <= counts;
        end else if (adds) begin
            {cursor, starts} <= {next_cursor, 1'b0};
            if (!takes_rows) links_done <= links_done + COLUMNS * PORTS;
        end
    end
endmodule

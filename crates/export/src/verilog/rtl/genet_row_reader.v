// With incremental fetch, reads one column's share of an update's step: the next PORTS words of the rows that
// are wanted. A node's *row* has a word for each pass of each cluster that it is a source of.
//
// Row 2c belongs to the node of cluster c that went off, and row 2c + 1 to the one that is on. Learning reads only
// the words between flagged clusters, and finds the violated weights in them.

`include "genet_tables.vh"

module genet_row_reader #(
    parameter [0:0] FIXED = 0,
    parameter CLUSTERS = 2,
    parameter CLUSTER_ROWS = 2,
    parameter NODE_BITS = 3,
    parameter MOST_NEIGHBOURS = 1,
    parameter [0:0] SCAN_NEIGHBOURS = 0,
    parameter LIST_BITS = 64,
    parameter PORTS = 1,
    parameter WIDTH = 2,
    parameter LANE_BITS = 2,
    parameter WEIGHT_BITS = 8,
    parameter ADDRESS_BITS = 3,
    parameter [0:0] FREE_MEMORY = 1,
    // The first column's reader tells all of them which wanted rows have any word.
    parameter [0:0] IS_FIRST = 1
) (
    input wire clk,
    input wire reset,
    input wire [2:0] table_number,
    input wire [`GENET_ROW_BITS-1:0] table_row,
    input wire [`GENET_TABLE_BITS-1:0] table_data,
    input wire searching,
    input wire adds,
    input wire [CLUSTERS*NODE_BITS-1:0] held_nodes,
    input wire [CLUSTERS*NODE_BITS-1:0] on_nodes,
    input wire [CLUSTERS-1:0] flagged,
    input wire [2*CLUSTERS-1:0] wanted_rows,
    output wire [2*CLUSTERS-1:0] filled_rows,
    input wire [2*CLUSTERS-1:0] rows,

    // A chain through the columns: {whether within a row, the row or the first that may come next, the position
    // of the reader among the source's, the pass}.
    input wire [96:0] cursor_in,
    output wire [96:0] cursor_out,

    output wire [PORTS-1:0] requests,
    output wire [PORTS*ADDRESS_BITS-1:0] addresses,
    input wire [PORTS-1:0] valid,
    input wire [PORTS*WIDTH*WEIGHT_BITS-1:0] data,
    output wire [PORTS*WIDTH*WEIGHT_BITS-1:0] words,

    // For each port: the first node whose sum it changes, whether it subtracts, and by how much.
    output wire [PORTS*NODE_BITS-1:0] targets,
    output wire [PORTS-1:0] subtracts,
    output wire [PORTS*WIDTH*WEIGHT_BITS-1:0] addends,

    output wire [PORTS-1:0] marks,
    output wire [PORTS*LANE_BITS-1:0] mark_lanes,
    output wire [PORTS-1:0] violations
);
    `GENET_TABLE(cluster_table, `GENET_CLUSTER_BITS, CLUSTER_ROWS, `GENET_CLUSTER_TABLE, "clusters.hex")
    `GENET_TABLE(neighbour_table, LIST_BITS, CLUSTER_ROWS, `GENET_NEIGHBOUR_TABLE, "neighbours.hex")

    localparam WORD_BITS = WIDTH * WEIGHT_BITS;
    localparam SOURCE_BITS = `GENET_BITS(CLUSTERS - 1);
    localparam FIRST_ADDRESS = 0, ROW_WORDS = 1, READERS = 2, SIZE = 3, FIRST_NODE = 4;

    function [31:0] field(input [31:0] cluster, input [31:0] nth);
        reg [`GENET_CLUSTER_BITS-1:0] row;
        reg unused;
        begin
            row = cluster_table[cluster];
            unused = &{row, cluster};
            field = nth == FIRST_ADDRESS ? 32'(row[`GENET_FIRST_ADDRESS]) : nth == ROW_WORDS ? 32'(row[`GENET_SPAN]) :
                nth == READERS ? 32'(row[`GENET_NEIGHBOURS]) : nth == SIZE ? 32'(row[`GENET_SIZE]) : 32'(row[`GENET_FIRST_NODE]);
        end
    endfunction

    // {the words of a row that come before a reader's, the reader}
    // It does not call `field`, as Yosys takes a function that calls another with constants for a constant.
    function [63:0] reader(input [31:0] source, input [31:0] position);
        reg [LIST_BITS-1:0] list;
        if (SCAN_NEIGHBOURS) begin
            list = neighbour_table[source];
            reader = {32'(list[position*(NODE_BITS+SOURCE_BITS)+SOURCE_BITS+:NODE_BITS]), 32'(list[position*(NODE_BITS+SOURCE_BITS)+:SOURCE_BITS])};
        end else if (position < source) begin
            reader = {32'(cluster_table[position][`GENET_EARLIER]), position};
        end else begin
            reader[63:32] = 32'(cluster_table[position+1][`GENET_EARLIER])
                - (32'(cluster_table[source][`GENET_SIZE]) + WIDTH - 1) / WIDTH;
            reader[31:0] = position + 1;
        end
    endfunction

    // The first position from `from` on that has a word to read, or else the number of readers.
    function [31:0] next_position(input [31:0] source, input [31:0] from, input picks, input [CLUSTERS-1:0] among);
        reg [31:0] at, readers;
        begin
            readers = field(source, READERS);
            next_position = picks ? readers : from;
            if (picks)
                for (at = MOST_NEIGHBOURS; at > 0; at = at - 1)
                    if (at > from && at <= readers)
                        if (among[32'(reader(source, at - 1))]) next_position = at - 1;
        end
    endfunction

    function [2*CLUSTERS-1:0] with_words(input [2*CLUSTERS-1:0] wanted, input picks, input [CLUSTERS-1:0] among);
        reg [31:0] row;
        begin
            with_words = 0;
            if (wanted != 0)
                for (row = 0; row < 2 * CLUSTERS; row = row + 1)
                    if (wanted[row])
                        with_words[row] = next_position(row / 2, 0, picks, among) < field(row / 2, READERS);
        end
    endfunction

    localparam READ_BITS = 97 + 32 + PORTS * (1 + ADDRESS_BITS + NODE_BITS + LANE_BITS);

    // {the cursor, the ports in use, and for each: whether it subtracts, its address, its target, its lane}
    function [READ_BITS-1:0] read(
        input [96:0] cursor, input [2*CLUSTERS-1:0] to_read, input picks, input [CLUSTERS-1:0] among,
        input [CLUSTERS*NODE_BITS-1:0] went_off, input [CLUSTERS*NODE_BITS-1:0] on
    );
        reg is_within;
        reg [31:0] p, at, row, position, pass, used, source, target, words_before, from, place;
        reg [PORTS-1:0] signs;
        reg [PORTS*ADDRESS_BITS-1:0] words_at;
        reg [PORTS*NODE_BITS-1:0] nodes;
        reg [PORTS*LANE_BITS-1:0] lanes;
        begin
            {is_within, row, position, pass} = cursor;
            {used, signs} = 0;
            words_at = 0;
            nodes = 0;
            lanes = 0;
            if (is_within || to_read >> row != 0)
                for (p = 0; p < PORTS; p = p + 1) begin
                    if (!is_within && to_read >> row != 0) begin
                        from = row;
                        for (at = 2 * CLUSTERS; at > 0; at = at - 1) if (to_read[at-1] && at > from) row = at - 1;
                        {is_within, position} = {1'b1, next_position(row / 2, 0, picks, among)};
                    end
                    if (is_within) begin
                        source = row / 2;
                        {words_before, target} = reader(source, position);
                        if (row[0]) from = 32'(on[source*NODE_BITS+:NODE_BITS]);
                        else from = 32'(went_off[source*NODE_BITS+:NODE_BITS]);
                        place = 32'(on[target*NODE_BITS+:NODE_BITS]) - field(target, FIRST_NODE);
                        if (picks) pass = place / WIDTH;
                        used = used + 1;
                        signs[p] = !row[0];
                        words_at[p*ADDRESS_BITS+:ADDRESS_BITS] = ADDRESS_BITS'(
                            field(source, FIRST_ADDRESS) + (from - field(source, FIRST_NODE)) * field(source, ROW_WORDS)
                                + words_before + pass
                        );
                        nodes[p*NODE_BITS+:NODE_BITS] = NODE_BITS'(field(target, FIRST_NODE) + pass * WIDTH);
                        lanes[p*LANE_BITS+:LANE_BITS] = LANE_BITS'(place % WIDTH);
                        pass = pass + 1;
                        if (picks || pass * WIDTH >= field(target, SIZE)) begin
                            {position, pass} = {next_position(source, position + 1, picks, among), 32'd0};
                            if (position == field(source, READERS)) {is_within, row} = {1'b0, row + 32'd1};
                        end
                    end
                end
            read = {is_within, row, position, pass, used, signs, words_at, nodes, lanes};
        end
    endfunction

    // {the ports whose weight is violated, the marks, a word with a 1 in each marked lane}
    function [2*PORTS+PORTS*WORD_BITS-1:0] examined(
        input [PORTS-1:0] ports, input [PORTS*LANE_BITS-1:0] lanes, input [PORTS*WORD_BITS-1:0] weights
    );
        reg [31:0] p, at;
        reg [PORTS-1:0] joined, grows;
        reg [PORTS*WORD_BITS-1:0] ones;
        begin
            {joined, grows} = 0;
            ones = 0;
            if (ports != 0)
                for (p = 0; p < PORTS; p = p + 1) begin
                    at = p * WIDTH + 32'(lanes[p*LANE_BITS+:LANE_BITS]);
                    if (ports[p] && weights[at*WEIGHT_BITS+:WEIGHT_BITS] != 0) begin
                        joined[p] = 1;
                        grows[p] = !(&weights[at*WEIGHT_BITS+:WEIGHT_BITS]);
                        ones[at*WEIGHT_BITS] = grows[p];
                    end
                end
            examined = {joined, grows, ones};
        end
    endfunction

    wire [31:0] asks;
    assign filled_rows = with_words(IS_FIRST ? wanted_rows : 0, searching, flagged);
    assign {cursor_out, asks, subtracts, addresses, targets, mark_lanes} =
        read(cursor_in, rows, searching, flagged, held_nodes, on_nodes);
    assign requests = ~({PORTS{1'b1}} << asks);

    genet_word_buffer #(.PORTS(PORTS), .WORD_BITS(WORD_BITS), .FREE_MEMORY(FREE_MEMORY), .SLOTS(1)) buffer (
        .clk, .rewinds(reset), .steps(adds), .used_ports(requests), .valid, .data, .words
    );

    wire [PORTS*WORD_BITS-1:0] increments;
    assign {violations, marks, increments} = examined(searching && adds ? requests : 0, mark_lanes, words);
    assign addends = searching ? increments : words;
endmodule

// With incremental fetch, finds the words of an update's step: the next PORTS of the rows that are wanted, where
// PORTS counts those of all columns. A node's *row* has a word for each pass of each cluster that it is a source of.
//
// Row 2c belongs to the node of cluster c that went off, and row 2c + 1 to the one that is on. Learning reads only
// the words between flagged clusters.

`include "genet_tables.vh"

module genet_row_reader #(
    parameter CLUSTERS = 2,
    parameter NODE_BITS = 3,
    parameter LARGEST_CLUSTER = 2,
    parameter MOST_NEIGHBOURS = 1,
    parameter [0:0] SCAN_NEIGHBOURS = 0,
    parameter LIST_BITS = 4,
    parameter PORTS = 1,
    parameter WIDTH = 2,
    parameter ADDRESS_BITS = 3,
    parameter LANE_BITS = `GENET_BITS(WIDTH - 1)
) (
    input wire clk,
    // An update's last step, or the reset, and any other step.
    input wire rewinds,
    input wire adds,
    input wire searching,
    input wire [CLUSTERS*`GENET_CLUSTER_BITS-1:0] cluster_table,
    input wire [CLUSTERS*LIST_BITS-1:0] neighbour_table,
    input wire [CLUSTERS*NODE_BITS-1:0] held_nodes,
    input wire [CLUSTERS*NODE_BITS-1:0] on_nodes,
    input wire [CLUSTERS-1:0] flagged,
    input wire [2*CLUSTERS-1:0] wanted_rows,

    // For each port: whether it reads, where, the first node whose sum the word changes, whether it subtracts, and
    // the lane of the node that is on.
    output wire [PORTS-1:0] requests,
    output wire [PORTS*ADDRESS_BITS-1:0] addresses,
    output wire [PORTS*NODE_BITS-1:0] targets,
    output wire [PORTS-1:0] subtracts,
    output wire [PORTS*LANE_BITS-1:0] on_lanes,
    // Whether any word is left after this step's.
    output wire remains
);
    localparam MOST_PASSES = (LARGEST_CLUSTER + WIDTH - 1) / WIDTH;
    localparam SOURCE_BITS = `GENET_BITS(CLUSTERS - 1);
    localparam ENTRY_BITS = NODE_BITS + SOURCE_BITS;
    localparam PLACE_BITS = `GENET_BITS(LARGEST_CLUSTER);
    localparam ROW_BITS = `GENET_BITS(2 * CLUSTERS);
    localparam POSITION_BITS = `GENET_BITS(MOST_NEIGHBOURS);
    localparam PASS_BITS = `GENET_BITS(MOST_PASSES - 1);
    // {the first row that may have words left, the first of its readers that may, that reader's pass}
    localparam CURSOR_BITS = ROW_BITS + POSITION_BITS + PASS_BITS;
    localparam SEARCHED = 2 * CLUSTERS > MOST_NEIGHBOURS ? 2 * CLUSTERS : MOST_NEIGHBOURS;

    `GENET_LOWEST(lowest, SEARCHED)

    // The tables change only in the reset, so the functions may read them directly.
    wire [`GENET_CLUSTER_BITS-1:0] layouts[0:CLUSTERS-1];
    wire [LIST_BITS-1:0] lists[0:CLUSTERS-1];
    // For each cluster, the readers that this update has a word for, and then the rows that have any.
    wire [CLUSTERS*MOST_NEIGHBOURS-1:0] readers;
    wire [2*CLUSTERS-1:0] filled_rows;

    genvar i;
    generate
        for (i = 0; i < CLUSTERS; i = i + 1) begin : sources
            wire [`GENET_CLUSTER_BITS-1:0] own = cluster_table[i*`GENET_CLUSTER_BITS+:`GENET_CLUSTER_BITS];
            assign layouts[i] = own;
            assign lists[i] = neighbour_table[i*LIST_BITS+:LIST_BITS];

            wire [MOST_NEIGHBOURS-1:0] violating;
            if (SCAN_NEIGHBOURS) begin : listed
                function [MOST_NEIGHBOURS-1:0] of_list(input [LIST_BITS-1:0] entries, input [CLUSTERS-1:0] flags);
                    integer at;
                    for (at = 0; at < MOST_NEIGHBOURS; at = at + 1)
                        of_list[at] = flags[entries[at*ENTRY_BITS+:SOURCE_BITS]];
                endfunction

                assign violating = of_list(neighbour_table[i*LIST_BITS+:LIST_BITS], flagged);
            end else begin : counted
                localparam [CLUSTERS-1:0] LATER = {CLUSTERS{1'b1}} << i;
                assign violating = MOST_NEIGHBOURS'(flagged & ~LATER | flagged >> 1 & LATER);
            end
            wire [MOST_NEIGHBOURS-1:0] listens = ~({MOST_NEIGHBOURS{1'b1}} << own[`GENET_NEIGHBOURS]);
            wire [MOST_NEIGHBOURS-1:0] reading = searching ? listens & violating : listens;
            assign readers[i*MOST_NEIGHBOURS+:MOST_NEIGHBOURS] = reading;
            assign filled_rows[2*i+:2] = {2{reading != 0}};
        end
    endgenerate

    localparam READ_BITS = 1 + CURSOR_BITS + PORTS * (2 + ADDRESS_BITS + NODE_BITS + LANE_BITS);

    // Each port takes the word at the cursor, and hands the cursor on to the next.
    function [READ_BITS-1:0] read(
        input [CURSOR_BITS-1:0] start, input [2*CLUSTERS-1:0] to_read, input picks,
        input [CLUSTERS*MOST_NEIGHBOURS-1:0] all_readers, input [CLUSTERS*NODE_BITS-1:0] went_off, are_on
    );
        integer p, stage;
        `GENET_NO_RAM reg [NODE_BITS-1:0] off_in[0:CLUSTERS-1], on_in[0:CLUSTERS-1];
        `GENET_NO_RAM reg [MOST_NEIGHBOURS-1:0] readers_of[0:CLUSTERS-1];
        reg [2*CLUSTERS-1:0] rows_left;
        reg [MOST_NEIGHBOURS-1:0] readers_left;
        reg [ROW_BITS-1:0] row;
        reg [POSITION_BITS-1:0] position;
        reg [PASS_BITS-1:0] pass;
        reg [SOURCE_BITS-1:0] source, target;
        reg [`GENET_CLUSTER_BITS-1:0] from, to;
        reg [LIST_BITS-1:0] list;
        reg [ADDRESS_BITS-1:0] words_before;
        reg [PLACE_BITS-1:0] from_place, to_place;
        reg [PORTS-1:0] used, signs;
        reg [PORTS*ADDRESS_BITS-1:0] words_at;
        reg [PORTS*NODE_BITS-1:0] nodes;
        reg [PORTS*LANE_BITS-1:0] lanes;
        reg unused;
        begin
            for (p = 0; p < CLUSTERS; p = p + 1) begin
                {off_in[p], on_in[p]} = {went_off[p*NODE_BITS+:NODE_BITS], are_on[p*NODE_BITS+:NODE_BITS]};
                readers_of[p] = all_readers[p*MOST_NEIGHBOURS+:MOST_NEIGHBOURS];
            end
            {row, position, pass} = start;
            {used, signs} = 0;
            words_at = 0;
            nodes = 0;
            lanes = 0;
            rows_left = to_read & {2 * CLUSTERS{1'b1}} << row;
            for (p = 0; p < PORTS; p = p + 1)
                if (rows_left != 0) begin
                    row = ROW_BITS'(lowest(SEARCHED'(rows_left)));
                    source = SOURCE_BITS'(row >> 1);
                    readers_left = readers_of[source] & {MOST_NEIGHBOURS{1'b1}} << position;
                    position = POSITION_BITS'(lowest(SEARCHED'(readers_left)));
                    from = layouts[source];
                    if (SCAN_NEIGHBOURS) begin
                        list = lists[source];
                        `GENET_LOWER(list, position, POSITION_BITS, ENTRY_BITS)
                        target = list[SOURCE_BITS-1:0];
                        words_before = ADDRESS_BITS'(list[SOURCE_BITS+:NODE_BITS]);
                        to = layouts[target];
                    end else begin
                        target = SOURCE_BITS'(position) + SOURCE_BITS'(32'(position) >= 32'(source));
                        to = layouts[target];
                        words_before = to[`GENET_EARLIER];
                        if (target > source)
                            words_before = words_before
                                - (MOST_PASSES == 1 ? 1 : ADDRESS_BITS'((32'(from[`GENET_SIZE]) + WIDTH - 1) / WIDTH));
                    end
                    from_place = PLACE_BITS'((row[0] ? on_in[source] : off_in[source]) - from[`GENET_FIRST_NODE]);
                    to_place = PLACE_BITS'(on_in[target] - to[`GENET_FIRST_NODE]);
                    if (MOST_PASSES == 1) pass = 0;
                    else if (picks) pass = PASS_BITS'(32'(to_place) / WIDTH);

                    used[p] = 1;
                    signs[p] = !row[0];
                    words_at[p*ADDRESS_BITS+:ADDRESS_BITS] = from[`GENET_FIRST_ADDRESS]
                        + ADDRESS_BITS'(from_place) * ADDRESS_BITS'(from[`GENET_SPAN])
                            + words_before + ADDRESS_BITS'(pass);
                    nodes[p*NODE_BITS+:NODE_BITS] = to[`GENET_FIRST_NODE] + NODE_BITS'(32'(pass) * WIDTH);
                    lanes[p*LANE_BITS+:LANE_BITS] = LANE_BITS'(32'(to_place) - 32'(pass) * WIDTH);

                    if (MOST_PASSES > 1 && !picks && 32'(pass) * WIDTH + WIDTH < 32'(to[`GENET_SIZE])) begin
                        pass = pass + 1'b1;
                    end else if ((readers_left & readers_left - 1'b1) != 0) begin
                        {position, pass} = {position + 1'b1, PASS_BITS'(0)};
                    end else begin
                        {row, position, pass} = {row + 1'b1, (POSITION_BITS + PASS_BITS)'(0)};
                        rows_left = rows_left & rows_left - 1'b1;
                    end
                    unused = &{from, to};
                end
            read = {rows_left != 0, row, position, pass, used, signs, words_at, nodes, lanes};
        end
    endfunction

    reg [CURSOR_BITS-1:0] cursor;
    wire [CURSOR_BITS-1:0] next_cursor;
    assign {remains, next_cursor, requests, subtracts, addresses, targets, on_lanes} =
        read(cursor, wanted_rows & filled_rows, searching, readers, held_nodes, on_nodes);

    always @(posedge clk)
        if (rewinds) cursor <= 0;
        else if (adds) cursor <= next_cursor;
endmodule

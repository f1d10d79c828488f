// The single-bit state registers, one for each node. The number of each cluster's node that is on is latched
// beside them, to address the weight memory. Only column c % COLUMNS ever writes cluster c.

`include "genet_tables.vh"

module genet_registers #(
    parameter [0:0] FIXED = 0,
    parameter CLUSTERS = 2,
    parameter NODES = 4,
    parameter NODE_BITS = 3,
    parameter LARGEST_CLUSTER = 2,
    parameter COLUMNS = 1,
    parameter GROUP_BITS = 1,
    // Unless FIXED, each cluster's first node, and then NODES.
    parameter [(CLUSTERS+1)*NODE_BITS-1:0] FIRST_NODES = {3'd4, 3'd2, 3'd0}
) (
    input wire clk,
    input wire reset,
    input wire [NODES-1:0] start_state,
    input wire [CLUSTERS*NODE_BITS-1:0] start_nodes,
    input wire latch,
    input wire [GROUP_BITS-1:0] group,
    input wire [COLUMNS-1:0] granted,
    // For each column, the node that is on and the one that is to be.
    input wire [COLUMNS*NODE_BITS-1:0] losers,
    input wire [COLUMNS*NODE_BITS-1:0] winners,
    output reg [NODES-1:0] state,
    output wire [CLUSTERS*NODE_BITS-1:0] on_nodes
);
    // Where a cluster's nodes are known, the low bits of their numbers tell them apart.
    localparam LOW_BITS = FIXED ? NODE_BITS : `GENET_BITS(LARGEST_CLUSTER - 1);

    reg [CLUSTERS*LOW_BITS-1:0] low;
    always @(posedge clk) begin : numbers
        integer k, c;
        if (reset) begin
            for (c = 0; c < CLUSTERS; c = c + 1) low[c*LOW_BITS+:LOW_BITS] <= start_nodes[c*NODE_BITS+:LOW_BITS];
        end else if (latch) begin
            for (k = 0; k < COLUMNS; k = k + 1)
                if (granted[k])
                    for (c = k; c < CLUSTERS; c = c + COLUMNS)
                        if (group == GROUP_BITS'(c / COLUMNS))
                            low[c*LOW_BITS+:LOW_BITS] <= winners[k*NODE_BITS+:LOW_BITS];
        end
    end

    // A bit for each of the columns' nodes that is named.
    function [NODES-1:0] decoded(input [COLUMNS-1:0] columns, input [COLUMNS*NODE_BITS-1:0] nodes);
        integer k;
        begin
            decoded = 0;
            for (k = 0; k < COLUMNS; k = k + 1)
                if (columns[k]) decoded = decoded | NODES'(1) << nodes[k*NODE_BITS+:NODE_BITS];
        end
    endfunction

    genvar i;
    generate
        if (FIXED) begin : any_cluster
            assign on_nodes = low;
            always @(posedge clk)
                if (reset) state <= start_state;
                else if (latch) state <= state & ~decoded(granted, losers) | decoded(granted, winners);
        end else begin : known_clusters
            for (i = 0; i < CLUSTERS; i = i + 1) begin : clusters
                localparam [NODE_BITS-1:0] FIRST = FIRST_NODES[i*NODE_BITS+:NODE_BITS];
                localparam [NODE_BITS-1:0] LAST = FIRST_NODES[(i+1)*NODE_BITS+:NODE_BITS] - 1'b1;
                wire [LOW_BITS-1:0] own = low[i*LOW_BITS+:LOW_BITS];
                wire wraps = {own, 1'b1} < {FIRST[LOW_BITS-1:0], 1'b1};
                assign on_nodes[i*NODE_BITS+:NODE_BITS] =
                    (wraps ? LAST >> LOW_BITS : FIRST >> LOW_BITS) << LOW_BITS | NODE_BITS'(own);
            end

            always @(posedge clk) begin : nodes
                integer k, c, n;
                if (reset) state <= start_state;
                else if (latch)
                    for (k = 0; k < COLUMNS; k = k + 1)
                        if (granted[k])
                            for (c = k; c < CLUSTERS; c = c + COLUMNS)
                                if (group == GROUP_BITS'(c / COLUMNS))
                                    for (
                                        n = 32'(FIRST_NODES[c*NODE_BITS+:NODE_BITS]);
                                        n < 32'(FIRST_NODES[(c+1)*NODE_BITS+:NODE_BITS]);
                                        n = n + 1
                                    )
                                        state[n] <= winners[k*NODE_BITS+:LOW_BITS] == LOW_BITS'(n);
            end
            wire unused = &{start_nodes, losers, winners};
        end
    endgenerate
endmodule

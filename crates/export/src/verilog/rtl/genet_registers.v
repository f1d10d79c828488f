// The single-bit state registers, one for each node. The number of each cluster's node that is on is latched
// beside them, to address the weight memory.
module genet_registers #(
    parameter CLUSTERS = 2,
    parameter NODES = 4,
    parameter NODE_BITS = 3,
    parameter COLUMNS = 1
) (
    input wire clk,
    input wire reset,
    input wire [31:0] clusters,
    input wire [CLUSTERS*NODE_BITS-1:0] start_nodes,
    input wire latch,
    input wire [31:0] first_cluster,
    input wire [COLUMNS-1:0] granted,
    input wire [COLUMNS*NODE_BITS-1:0] winners,
    output reg [NODES-1:0] state,
    output reg [CLUSTERS*NODE_BITS-1:0] on_nodes
);
    integer c, k;
    always @(posedge clk)
        if (reset) begin
            on_nodes <= start_nodes;
            state <= 0;
            for (c = 0; c < CLUSTERS; c = c + 1)
                if (c < clusters) state[32'(start_nodes[c*NODE_BITS+:NODE_BITS])] <= 1;
        end else if (latch) begin
            for (k = 0; k < COLUMNS; k = k + 1)
                if (granted[k]) begin
                    state[32'(on_nodes[(first_cluster+k)*NODE_BITS+:NODE_BITS])] <= 0;
                    state[32'(winners[k*NODE_BITS+:NODE_BITS])] <= 1;
                    on_nodes[(first_cluster+k)*NODE_BITS+:NODE_BITS] <= winners[k*NODE_BITS+:NODE_BITS];
                end
        end
endmodule

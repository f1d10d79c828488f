// Asynchronous update: shows a column's decision to the next column before it is latched.
module genet_ripple #(
    parameter CLUSTERS = 2,
    parameter NODE_BITS = 2
) (
    input wire [CLUSTERS*NODE_BITS-1:0] nodes_in,
    input wire [31:0] cluster,
    input wire changes,
    input wire [NODE_BITS-1:0] winner,
    output wire [CLUSTERS*NODE_BITS-1:0] nodes_out
);
    function [CLUSTERS*NODE_BITS-1:0] replaced(
        input [CLUSTERS*NODE_BITS-1:0] nodes, input enable, input [31:0] at, input [NODE_BITS-1:0] node
    );
        begin
            replaced = nodes;
            if (enable) replaced[at*NODE_BITS+:NODE_BITS] = node;
        end
    endfunction

    assign nodes_out = replaced(nodes_in, changes, cluster, winner);
endmodule

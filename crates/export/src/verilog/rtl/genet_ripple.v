// Asynchronous update: shows a column's decision to the higher columns before it is latched. Only the column's own
// clusters have a multiplexer here, so each cluster has one in the whole chain.

module genet_ripple #(
    parameter CLUSTERS = 2,
    parameter COLUMNS = 2,
    parameter COLUMN = 0,
    parameter NODE_BITS = 2,
    parameter GROUP_BITS = 1
) (
    input wire [CLUSTERS*NODE_BITS-1:0] nodes_in,
    input wire [GROUP_BITS-1:0] group,
    input wire changes,
    input wire [NODE_BITS-1:0] winner,
    output wire [CLUSTERS*NODE_BITS-1:0] nodes_out
);
    function [CLUSTERS*NODE_BITS-1:0] replaced(
        input [CLUSTERS*NODE_BITS-1:0] nodes, input enable, input [GROUP_BITS-1:0] at, input [NODE_BITS-1:0] node
    );
        integer c;
        begin
            replaced = nodes;
            for (c = COLUMN; c < CLUSTERS; c = c + COLUMNS)
                if (enable && at == GROUP_BITS'(c / COLUMNS)) replaced[c*NODE_BITS+:NODE_BITS] = node;
        end
    endfunction

    assign nodes_out = replaced(nodes_in, changes, group, winner);
endmodule

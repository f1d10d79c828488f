// The constraint nodes' counts. Each column that latches a change adds its share on the way to `next_counts`.

`include "genet_tables.vh"

module genet_constraint_nodes #(
    parameter [0:0] FIXED = 0,
    parameter CLUSTERS = 3,
    parameter NODE_BITS = 3,
    parameter WIDTH = 2,
    parameter CONSTRAINT_NODES = 1,
    parameter LINKS = 3,
    parameter COEFFICIENT_BITS = 1,
    parameter COUNT_BITS = 5,
    parameter QUEUE_BITS = 4
) (
    input wire clk,
    input wire reset,
    input wire [2:0] table_number,
    input wire [`GENET_ROW_BITS-1:0] table_row,
    input wire [`GENET_TABLE_BITS-1:0] table_data,
    input wire [CLUSTERS*NODE_BITS-1:0] start_nodes,
    input wire latch,
    input wire [CONSTRAINT_NODES*COUNT_BITS-1:0] next_counts,
    output reg [CONSTRAINT_NODES*COUNT_BITS-1:0] counts,
    // The nodes with an excess, and how many they are.
    output wire [CONSTRAINT_NODES-1:0] violated,
    output wire [QUEUE_BITS-1:0] violations
);
    `include "genet_links.vh"
    `GENET_TABLE(bound_table, COUNT_BITS, CONSTRAINT_NODES, `GENET_BOUND_TABLE, "bounds.hex")

    function [CONSTRAINT_NODES*COUNT_BITS-1:0] counted(input [CLUSTERS*NODE_BITS-1:0] nodes);
        reg [31:0] node, link, place;
        begin
            for (node = 0; node < CONSTRAINT_NODES; node = node + 1)
                counted[node*COUNT_BITS+:COUNT_BITS] = -bound_table[node];
            for (link = 0; link < LINKS; link = link + 1)
                // A link that the problem leaves idle has a cluster of size 0.
                if (pass_of(link) == 0 && size_of(link) != 0) begin
                    node = node_of(link);
                    place = 32'(nodes[cluster_of(link)*NODE_BITS+:NODE_BITS]) - first_node_of(link);
                    counted[node*COUNT_BITS+:COUNT_BITS] =
                        counted[node*COUNT_BITS+:COUNT_BITS] + coefficient(link, place);
                end
        end
    endfunction

    genvar i;
    generate
        for (i = 0; i < CONSTRAINT_NODES; i = i + 1) begin : each
            assign violated[i] = excess(counts[i*COUNT_BITS+:COUNT_BITS]) != 0;
        end
    endgenerate
    genet_adder_tree #(.TERMS(CONSTRAINT_NODES), .SUM_BITS(QUEUE_BITS)) counter (.terms(violated), .sums(violations));

    always @(posedge clk)
        if (reset) begin
            // The tables are whole only in the last clock cycle of the reset.
            if (!FIXED || table_number == `GENET_NO_TABLE) counts <= counted(start_nodes);
        end else if (latch) begin
            counts <= next_counts;
        end
endmodule

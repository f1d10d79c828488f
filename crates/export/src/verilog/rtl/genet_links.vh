// Part of the body of each module that reads the links of the constraint nodes.
//
// A *link* joins one pass of one cluster to one constraint node, and has a coefficient for each of the pass's
// nodes. A constraint node's *count* is the sum of the coefficients of the nodes that are on, less its bound.

    localparam LINK_BITS = 160 + WIDTH * COEFFICIENT_BITS;
    `GENET_TABLE(link_table, LINK_BITS, LINKS, `GENET_LINK_TABLE, "links.hex")

    // A link's constraint node, its cluster, that cluster's first node and size, and its pass. Each reads the table
    // itself, as Yosys takes a function that calls another with constants for a constant.
`ifndef GENET_LINK_FIELD
`define GENET_LINK_FIELD(NAME, FIRST_BIT) \
    function [31:0] NAME(input [31:0] link); \
        reg unused; \
        {NAME, unused} = {32'(link_table[link] >> FIRST_BIT), &link}; \
    endfunction
`endif
    `GENET_LINK_FIELD(node_of, 0)
    `GENET_LINK_FIELD(cluster_of, 32)
    `GENET_LINK_FIELD(first_node_of, 64)
    `GENET_LINK_FIELD(size_of, 96)
    `GENET_LINK_FIELD(pass_of, 128)

    // The coefficient of a cluster's `nth` node, where `first` is the link of the cluster's first pass.
    function [COUNT_BITS-1:0] coefficient(input [31:0] first, input [31:0] nth);
        reg [31:0] link;
        reg unused;
        begin
            link = first + nth / WIDTH;
            unused = &link;
            coefficient = COUNT_BITS'(COEFFICIENT_BITS'(link_table[link] >> 160 + nth % WIDTH * COEFFICIENT_BITS));
        end
    endfunction

    // A count is signed, and only one above 0 is an excess.
    function [COUNT_BITS-1:0] excess(input [COUNT_BITS-1:0] count);
        excess = count[COUNT_BITS-1] ? 0 : count;
    endfunction

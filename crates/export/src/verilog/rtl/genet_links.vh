// Part of the body of each module that reads the links of the constraint nodes.
//
// A *link* joins one pass of one cluster to one constraint node, and has a coefficient for each of the pass's
// nodes. A constraint node's *count* is the sum of the coefficients of the nodes that are on, less its bound.

    localparam LINK_BITS = 160 + WIDTH * COEFFICIENT_BITS;
    `GENET_TABLE(link_table, LINK_BITS, LINKS, `GENET_LINK_TABLE, "links.hex")

    function [LINK_BITS-1:0] link_row(input [31:0] link);
        reg unused;
        {link_row, unused} = {link_table[link], &link};
    endfunction

    // A link's constraint node, its cluster, that cluster's first node and size, and its pass.
    function [31:0] node_of(input [31:0] link);
        node_of = 32'(link_row(link));
    endfunction
    function [31:0] cluster_of(input [31:0] link);
        cluster_of = 32'(link_row(link) >> 32);
    endfunction
    function [31:0] first_node_of(input [31:0] link);
        first_node_of = 32'(link_row(link) >> 64);
    endfunction
    function [31:0] size_of(input [31:0] link);
        size_of = 32'(link_row(link) >> 96);
    endfunction
    function [31:0] pass_of(input [31:0] link);
        pass_of = 32'(link_row(link) >> 128);
    endfunction

    // The coefficient of a cluster's `nth` node, where `first` is the link of the cluster's first pass.
    function [COUNT_BITS-1:0] coefficient(input [31:0] first, input [31:0] nth);
        coefficient =
            COUNT_BITS'(COEFFICIENT_BITS'(link_row(first + nth / WIDTH) >> 160 + nth % WIDTH * COEFFICIENT_BITS));
    endfunction

    // A count is signed, and only one above 0 is an excess.
    function [COUNT_BITS-1:0] excess(input [COUNT_BITS-1:0] count);
        excess = count[COUNT_BITS-1] ? 0 : count;
    endfunction

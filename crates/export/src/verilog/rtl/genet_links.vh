// Part of the body of each module that reads the links of the constraint nodes.
//
// A *link* joins one pass of one cluster to one constraint node, and has a coefficient for each of the pass's
// nodes. A constraint node's *count* is the sum of the coefficients of the nodes that are on, less its bound.

    // A count is signed, and only one above 0 is an excess.
    function [COUNT_BITS-2:0] excess(input [COUNT_BITS-1:0] signed_count);
        excess = signed_count[COUNT_BITS-1] ? 0 : signed_count[COUNT_BITS-2:0];
    endfunction

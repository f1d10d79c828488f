// Works out which words a column's step reads, and where they are.
//
// A pass has one word for each node of each source, in order. So a word's address is that of the pass, plus
// the number of the source's node that is on, less the *skipped* nodes before it that belong to no source. The
// constraint nodes' words follow those of all clusters.
module genet_addresser #(
    parameter CLUSTERS = 2,
    parameter NODE_BITS = 3,
    parameter PORTS = 1,
    parameter ADDRESS_BITS = 3,
    parameter [0:0] SCAN_NEIGHBOURS = 0,
    parameter LIST_BITS = 64,
    parameter CONSTRAINT_NODES = 1,
    parameter [0:0] CACHED = 0
) (
    input wire [31:0] cluster,
    input wire [31:0] size,
    input wire [LIST_BITS-1:0] neighbours,
    input wire [31:0] position,
    input wire [31:0] ports_used,
    input wire [31:0] pass_address,
    input wire [CLUSTERS*NODE_BITS-1:0] seen,
    // The ports that have a constraint node, and which.
    input wire [PORTS-1:0] node_ports,
    input wire [PORTS*32-1:0] nodes,
    input wire [31:0] node_address,
    input wire keeps_words,
    input wire [CLUSTERS-1:0] stale,
    input wire [CONSTRAINT_NODES-1:0] stale_nodes,
    // The cache's position of the source at port 0.
    input wire [31:0] cache_position,
    // The ports that read, and how many they are.
    output wire [PORTS-1:0] requests,
    output wire [31:0] asks,
    output wire [PORTS*ADDRESS_BITS-1:0] addresses,
    // For each port, {the node that is on, the cache's position}.
    output wire [PORTS*64-1:0] cache_keys
);
    // Every other cluster is a source, so only the cluster's own nodes are ever skipped.
    function [PORTS*64-1:0] others(input [31:0] first, input [31:0] own, input [31:0] own_nodes);
        reg [31:0] p;
        for (p = 0; p < PORTS; p = p + 1)
            others[p*64+:64] = first + p < own ? {32'd0, first + p} : {own_nodes, first + p + 32'd1};
    endfunction

    function [PORTS*ADDRESS_BITS-1:0] addressed(
        input [PORTS*64-1:0] wired, input [31:0] base, input [CLUSTERS*NODE_BITS-1:0] on
    );
        integer p;
        for (p = 0; p < PORTS; p = p + 1)
            addressed[p*ADDRESS_BITS+:ADDRESS_BITS] = ADDRESS_BITS'(
                base + 32'(on[wired[p*64+:32]*NODE_BITS+:NODE_BITS]) - wired[p*64+32+:32]
            );
    endfunction

    function [PORTS*ADDRESS_BITS-1:0] with_nodes(
        input [PORTS*ADDRESS_BITS-1:0] of_clusters, input [PORTS-1:0] ports, input [PORTS*32-1:0] which,
        input [31:0] base
    );
        integer p;
        begin
            with_nodes = of_clusters;
            if (ports != 0)
                for (p = 0; p < PORTS; p = p + 1)
                    if (ports[p]) with_nodes[p*ADDRESS_BITS+:ADDRESS_BITS] = ADDRESS_BITS'(base + which[p*32+:32]);
        end
    endfunction

    // {how many ports read, which}, in a column that keeps its words and reads only those of stale sources.
    function [PORTS+31:0] refreshed(
        input [PORTS*64-1:0] wired, input [31:0] used, input [CLUSTERS-1:0] again, input [PORTS-1:0] at_nodes,
        input [PORTS*32-1:0] which, input [CONSTRAINT_NODES-1:0] nodes_again
    );
        reg [31:0] p, count;
        reg [PORTS-1:0] ports;
        begin
            {count, ports} = 0;
            if (used != 0)
                for (p = 0; p < PORTS; p = p + 1)
                    if (p < used && (at_nodes[p] ? nodes_again[which[p*32+:32]] : again[wired[p*64+:32]]))
                        {count, ports[p]} = {count + 32'd1, 1'b1};
            refreshed = {count, ports};
        end
    endfunction

    // A constraint node has one position, which is its number, whichever cluster reads it.
    function [PORTS*64-1:0] keyed(
        input [PORTS*64-1:0] wired, input [31:0] first, input [CLUSTERS*NODE_BITS-1:0] on, input [PORTS-1:0] at_nodes,
        input [PORTS*32-1:0] which
    );
        reg [31:0] p;
        for (p = 0; p < PORTS; p = p + 1)
            keyed[p*64+:64] =
                at_nodes[p] ? 64'(which[p*32+:32]) : {32'(on[wired[p*64+:32]*NODE_BITS+:NODE_BITS]), first + p};
    endfunction

    // For each port, {skipped nodes, source}.
    wire [PORTS*64-1:0] sources;
    generate
        if (SCAN_NEIGHBOURS) begin : listed
            assign sources = neighbours[position*64+:PORTS*64];
            wire unused = &{cluster, size};
        end else begin : counted
            assign sources = others(position, cluster, size);
            wire unused = &neighbours;
        end
    endgenerate

`ifdef __ICARUS__
    // Letting a ripple run through the whole chain first spares every column a new sum for each glitch.
    reg [CLUSTERS*NODE_BITS-1:0] settled;
    always @* settled <= seen;
`else
    wire [CLUSTERS*NODE_BITS-1:0] settled = seen;
`endif

    assign addresses = with_nodes(addressed(sources, pass_address, settled), node_ports, nodes, node_address);
    assign {asks, requests} = keeps_words
        ? refreshed(sources, keeps_words ? ports_used : 0, stale, node_ports, nodes, stale_nodes)
        : {ports_used, ~({PORTS{1'b1}} << ports_used)};

    generate
        if (CACHED) begin : cached
            assign cache_keys = keyed(sources, cache_position, settled, node_ports, nodes);
        end else begin : uncached
            assign cache_keys = 0;
            wire unused = &cache_position;
        end
    endgenerate
endmodule

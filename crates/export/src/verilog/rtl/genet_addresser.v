// Works out which words a column's step reads, and where they are.
//
// A pass has one word for each node of each source, in order. So a word's address is that of the pass, plus
// the number of the source's node that is on, less the *skipped* nodes before it that belong to no source.
module genet_addresser #(
    parameter CLUSTERS = 2,
    parameter NODE_BITS = 3,
    parameter PORTS = 1,
    parameter ADDRESS_BITS = 3,
    parameter [0:0] SCAN_NEIGHBOURS = 0,
    parameter LIST_BITS = 1,
    parameter [0:0] KEEPS_WORDS = 0
) (
    input wire [31:0] cluster,
    input wire [31:0] size,
    input wire [LIST_BITS-1:0] neighbours,
    input wire [31:0] position,
    input wire [31:0] ports_used,
    input wire [31:0] pass_address,
    input wire [CLUSTERS*NODE_BITS-1:0] seen,
    input wire [CLUSTERS-1:0] stale,
    // The ports that read, and how many they are.
    output wire [PORTS-1:0] requests,
    output wire [31:0] asks,
    output wire [PORTS*ADDRESS_BITS-1:0] addresses
);
    // Every other cluster is a source, so only the cluster's own nodes are ever skipped.
    function [PORTS*64-1:0] others(input [31:0] first, input [31:0] own, input [31:0] own_nodes);
        reg [31:0] p;
        for (p = 0; p < PORTS; p = p + 1)
            others[p*64+:64] = first + p < own ? {32'd0, first + p} : {own_nodes, first + p + 32'd1};
    endfunction

    function [PORTS*ADDRESS_BITS-1:0] addressed(
        input [PORTS*64-1:0] wired, input [31:0] base, input [CLUSTERS*NODE_BITS-1:0] nodes
    );
        integer p;
        for (p = 0; p < PORTS; p = p + 1)
            addressed[p*ADDRESS_BITS+:ADDRESS_BITS] = ADDRESS_BITS'(
                base + 32'(nodes[wired[p*64+:32]*NODE_BITS+:NODE_BITS]) - wired[p*64+32+:32]
            );
    endfunction

    // {how many ports read, which}, in a column that keeps its words and reads only those of stale sources.
    function [PORTS+31:0] refreshed(input [PORTS*64-1:0] wired, input [31:0] used, input [CLUSTERS-1:0] again);
        reg [31:0] p, count;
        reg [PORTS-1:0] ports;
        begin
            {count, ports} = 0;
            for (p = 0; p < PORTS; p = p + 1)
                if (p < used && again[wired[p*64+:32]]) {count, ports[p]} = {count + 32'd1, 1'b1};
            refreshed = {count, ports};
        end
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

    assign addresses = addressed(sources, pass_address, settled);

    generate
        if (KEEPS_WORDS) begin : on_change
            assign {asks, requests} = refreshed(sources, ports_used, stale);
        end else begin : afresh
            assign asks = ports_used;
            assign requests = ~({PORTS{1'b1}} << ports_used);
            wire unused = &stale;
        end
    endgenerate
endmodule

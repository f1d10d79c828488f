// Works out which words a column's step reads, and where they are.
//
// A pass has one word for each node of each source, in order. So a word's address is that of the pass, plus
// the number of the source's node that is on, less the *skipped* nodes before it that belong to no source. The
// constraint nodes' words follow those of all clusters.

`include "genet_tables.vh"

module genet_addresser #(
    parameter CLUSTERS = 2,
    parameter CLUSTER_BITS = 2,
    parameter NODE_BITS = 3,
    parameter PORTS = 1,
    parameter MOST_STEPS = 1,
    parameter ADDRESS_BITS = 3,
    parameter [0:0] SCAN_NEIGHBOURS = 0,
    parameter LIST_BITS = 4,
    parameter [0:0] HAS_LINKS = 0,
    parameter CONSTRAINT_NODES = 1,
    parameter [0:0] CACHED = 0,
    parameter CONSTRAINT_BITS = `GENET_BITS(CONSTRAINT_NODES - 1)
) (
    input wire [`GENET_BITS(MOST_STEPS - 1)-1:0] step,
    // The clusters from port 0's source up to the column's own.
    input wire [CLUSTER_BITS-1:0] before_own,
    input wire [NODE_BITS-1:0] size,
    input wire [LIST_BITS-1:0] neighbours,
    input wire [PORTS-1:0] active_ports,
    input wire [ADDRESS_BITS-1:0] pass_address,
    input wire [CLUSTERS*NODE_BITS-1:0] seen,
    // The ports that have a constraint node, and which.
    input wire [PORTS-1:0] node_ports,
    input wire [PORTS*CONSTRAINT_BITS-1:0] nodes,
    input wire [ADDRESS_BITS-1:0] node_address,
    // A column that keeps its words reads only those of stale sources.
    input wire keeps_words,
    input wire [CLUSTERS-1:0] stale,
    input wire [CONSTRAINT_NODES-1:0] stale_nodes,
    // The cache's position of the source at port 0.
    input wire [ADDRESS_BITS-1:0] cache_position,
    output wire [PORTS-1:0] requests,
    output wire [PORTS*ADDRESS_BITS-1:0] addresses,
    // For each port, {the node that is on, the cache's position}.
    output wire [PORTS*(NODE_BITS+ADDRESS_BITS)-1:0] cache_keys
);
    localparam SOURCE_BITS = `GENET_BITS(CLUSTERS - 1);
    localparam ENTRY_BITS = NODE_BITS + SOURCE_BITS;
    localparam KEY_BITS = NODE_BITS + ADDRESS_BITS;

`ifdef __ICARUS__
    // Letting a ripple run through the whole chain first spares every column a new sum for each glitch.
    reg [CLUSTERS*NODE_BITS-1:0] settled;
    always @* settled <= seen;
`else
    wire [CLUSTERS*NODE_BITS-1:0] settled = seen;
`endif

    // For each port: its cluster's node that is on, that node's word, and whether the cluster is stale.
    wire [PORTS*NODE_BITS-1:0] froms;
    wire [PORTS*ADDRESS_BITS-1:0] of_clusters;
    wire [PORTS-1:0] stale_clusters, stale_ports;

    // {froms, of_clusters} where every other cluster is a source. A step reads from a window of PORTS + 1 clusters.
    // The ports from the column's own cluster on take the next one, and skip the cluster's nodes.
    function [PORTS*KEY_BITS-1:0] addressed(
        input [(PORTS+1)*NODE_BITS-1:0] window, input [PORTS-1:0] past, input [ADDRESS_BITS-1:0] base, past_base
    );
        integer p;
        reg [NODE_BITS-1:0] from;
        begin
            addressed = 0;
            for (p = 0; p < PORTS; p = p + 1) begin
                from = past[p] ? window[(p+1)*NODE_BITS+:NODE_BITS] : window[p*NODE_BITS+:NODE_BITS];
                addressed[p*ADDRESS_BITS+:ADDRESS_BITS] = (past[p] ? past_base : base) + ADDRESS_BITS'(from);
                if (CACHED) addressed[PORTS*ADDRESS_BITS+p*NODE_BITS+:NODE_BITS] = from;
            end
        end
    endfunction

    genvar i;
    generate
        if (SCAN_NEIGHBOURS) begin : listed
            // For each port, {skipped nodes, source}.
            wire [PORTS*ENTRY_BITS-1:0] entries;
            genet_select #(.COUNT(MOST_STEPS), .BITS(PORTS * ENTRY_BITS), .ALL_BITS(LIST_BITS)) of_step (
                .all(neighbours), .index(step), .field(entries)
            );
            wire [NODE_BITS-1:0] on[0:CLUSTERS-1];
            for (i = 0; i < CLUSTERS; i = i + 1) begin : clusters
                assign on[i] = settled[i*NODE_BITS+:NODE_BITS];
            end
            for (i = 0; i < PORTS; i = i + 1) begin : ports
                wire [SOURCE_BITS-1:0] source = entries[i*ENTRY_BITS+:SOURCE_BITS];
                wire [NODE_BITS-1:0] from = on[source];
                wire [NODE_BITS-1:0] offset = from - entries[i*ENTRY_BITS+SOURCE_BITS+:NODE_BITS];
                assign froms[i*NODE_BITS+:NODE_BITS] = from;
                assign of_clusters[i*ADDRESS_BITS+:ADDRESS_BITS] = pass_address + ADDRESS_BITS'(offset);
                assign stale_clusters[i] = stale[source];
                wire [NODE_BITS-1:0] unused = offset;
            end
            wire unused = &{before_own, size};
        end else begin : counted
            wire [(PORTS+1)*NODE_BITS-1:0] window;
            wire [PORTS:0] stale_window;
            genet_select #(
                .COUNT(MOST_STEPS), .BITS((PORTS + 1) * NODE_BITS), .STRIDE(PORTS * NODE_BITS),
                .ALL_BITS(CLUSTERS * NODE_BITS)
            ) of_step (.all(settled), .index(step), .field(window));
            genet_select #(.COUNT(MOST_STEPS), .BITS(PORTS + 1), .STRIDE(PORTS), .ALL_BITS(CLUSTERS)) stale_of_step (
                .all(stale), .index(step), .field(stale_window)
            );
            wire [PORTS-1:0] past = {PORTS{1'b1}} << before_own;
            assign {froms, of_clusters} = addressed(window, past, pass_address, pass_address - ADDRESS_BITS'(size));
            assign stale_clusters = past & stale_window[PORTS:1] | ~past & stale_window[PORTS-1:0];
            wire unused = &{neighbours, size};
        end

        if (HAS_LINKS) begin : linked
            for (i = 0; i < PORTS; i = i + 1) begin : ports
                wire [CONSTRAINT_BITS-1:0] node = nodes[i*CONSTRAINT_BITS+:CONSTRAINT_BITS];
                assign addresses[i*ADDRESS_BITS+:ADDRESS_BITS] =
                    node_ports[i] ? node_address + ADDRESS_BITS'(node) : of_clusters[i*ADDRESS_BITS+:ADDRESS_BITS];
                assign stale_ports[i] = node_ports[i] ? stale_nodes[node] : stale_clusters[i];
            end
        end else begin : unlinked
            assign addresses = of_clusters;
            assign stale_ports = stale_clusters;
            wire unused = &{node_ports, nodes, node_address, stale_nodes};
        end

        // A constraint node has one position, which is its number, whichever cluster reads it.
        if (CACHED) begin : cached
            for (i = 0; i < PORTS; i = i + 1) begin : ports
                assign cache_keys[i*KEY_BITS+:KEY_BITS] = node_ports[i]
                    ? KEY_BITS'(nodes[i*CONSTRAINT_BITS+:CONSTRAINT_BITS])
                    : {froms[i*NODE_BITS+:NODE_BITS], cache_position + ADDRESS_BITS'(i)};
            end
        end else begin : uncached
            assign cache_keys = 0;
            wire [PORTS*NODE_BITS-1:0] unused_froms = froms;
            wire unused = &cache_position;
        end
    endgenerate

    assign requests = keeps_words ? active_ports & stale_ports : active_ports;
endmodule

// The GENET chip (Tsang and Wang, 1992), wired to its off-chip weight memory.
//
// Weights and inputs are never above 0, so only their magnitudes are carried. An input's magnitude is the
// node's *inhibition*, and the lowest inhibition is the highest level. Nodes are numbered through all
// clusters in order.

`include "genet_settings.vh"

module genet_chip #(
    parameter CLUSTERS = `GENET_CLUSTERS,
    parameter NODES = `GENET_NODES,
    parameter LARGEST_CLUSTER = `GENET_LARGEST_CLUSTER,
    parameter MOST_SOURCES = `GENET_MOST_SOURCES,
    parameter MEMORY_WORDS = `GENET_MEMORY_WORDS,
    parameter BANK_WORDS = `GENET_BANK_WORDS,

    parameter COLUMNS = `GENET_COLUMNS,
    parameter PORTS = `GENET_PORTS,
    parameter CHANNELS = `GENET_CHANNELS,
    parameter ROWS = `GENET_ROWS,
    parameter [63:0] CHIPS_ACROSS = `GENET_CHIPS_ACROSS,
    parameter [0:0] SCAN_NEIGHBOURS = `GENET_SCAN_NEIGHBOURS,
    parameter [0:0] ASYNCHRONOUS = `GENET_ASYNCHRONOUS,
    parameter [0:0] ARBITRATED = `GENET_ARBITRATED,

    parameter [63:0] CYCLE_PS = `GENET_CYCLE_PS,
    parameter [63:0] LEARN_CLOCKS = `GENET_LEARN_CLOCKS,
    parameter [63:0] VERTICAL_CASCADE_PS = `GENET_VERTICAL_CASCADE_PS,
    parameter [63:0] HORIZONTAL_CASCADE_PS = `GENET_HORIZONTAL_CASCADE_PS,

    parameter WEIGHT_BITS = `GENET_WEIGHT_BITS,
    parameter [63:0] LATENCY_PS = `GENET_LATENCY_PS,
    parameter [0:0] BUS_LIMITED = `GENET_BUS_LIMITED,
    parameter [63:0] BUS_BITS = `GENET_BUS_BITS,
    parameter [0:0] PIPELINED = `GENET_PIPELINED,
    parameter [0:0] FETCH_ON_CHANGE = `GENET_FETCH_ON_CHANGE,
    parameter [0:0] COUNT_LOAD = `GENET_COUNT_LOAD,

    parameter [63:0] MAX_CONVERGENCE_CYCLES = `GENET_MAX_CONVERGENCE_CYCLES,

    // Follows from NODES.
    parameter NODE_BITS = $clog2(NODES + 1)
) (
    input wire clk,
    // Synchronous. It turns on the node of each cluster that `start_nodes` names.
    input wire reset,
    input wire [CLUSTERS*NODE_BITS-1:0] start_nodes,
    // The words of the image that have crossed the bus by the end of a clock cycle of loading.
    output wire [31:0] loaded,

    // One bit for each node, and the number of each cluster's node that is on.
    output wire [NODES-1:0] state,
    output wire [CLUSTERS*NODE_BITS-1:0] on_nodes,
    // What this clock cycle is spent on. One is high until the run ends.
    output wire loading,
    output wire summing,
    output wire stalling,
    output wire cascading,
    output wire learning,
    // A convergence cycle ends with this clock cycle, and no cluster wanted to change in it.
    output wire cycle_ends,
    output wire quiet,
    output wire [63:0] convergence_cycles,
    output wire [63:0] learning_cycles,
    // One rises when the run ends.
    output wire solved,
    output wire stalled,
    output wire limit
);
    function [63:0] in_clocks(input [63:0] picoseconds);
        in_clocks = picoseconds / CYCLE_PS + 64'(picoseconds % CYCLE_PS != 0);
    endfunction

    localparam [63:0] LATENCY_CLOCKS = in_clocks(LATENCY_PS);
    localparam [63:0] VERTICAL_CLOCKS = in_clocks(VERTICAL_CASCADE_PS * (ROWS - 1));
    localparam [63:0] HORIZONTAL_CLOCKS = in_clocks(HORIZONTAL_CASCADE_PS * (CHIPS_ACROSS - 1));
    localparam [0:0] FREE_MEMORY = LATENCY_CLOCKS == 0 && !BUS_LIMITED;

    localparam WIDTH = ROWS * CHANNELS;
    localparam WORD_BITS = WIDTH * WEIGHT_BITS;
    localparam GROUPS = (CLUSTERS + COLUMNS - 1) / COLUMNS;
    localparam MOST_STEPS = (MOST_SOURCES + PORTS - 1) / PORTS;
    localparam MOST_PASSES = (LARGEST_CLUSTER + WIDTH - 1) / WIDTH;
    localparam ADDRESS_BITS = $clog2(BANK_WORDS + 1);
    localparam LIST_BITS = SCAN_NEIGHBOURS ? MOST_STEPS * PORTS * 64 : 1;

    // Read-only tables. Each file says what its rows hold.
    reg [159:0] cluster_table[0:GROUPS*COLUMNS-1];
    reg [LIST_BITS-1:0] neighbour_table[0:GROUPS*COLUMNS-1];
    reg [COLUMNS-1:0] rival_table[0:GROUPS*COLUMNS-1];
    reg [WIDTH*32-1:0] deviation_table[0:COLUMNS-1];
    initial begin
        $readmemh("clusters.hex", cluster_table);
        $readmemh("neighbours.hex", neighbour_table);
        $readmemh("rivals.hex", rival_table);
        $readmemh("deviations.hex", deviation_table);
    end

    wire converging, fetching, primed, latch, bursting, learn, next_cycle, bus_done;
    wire [31:0] first_cluster, moved_before, moved;
    wire [CLUSTERS-1:0] stale;
    wire [COLUMNS-1:0] starts_pass, ends_pass, has_more, wants_change, violated, learns, granted;
    wire [COLUMNS*NODE_BITS-1:0] winners;

    genvar k;
    generate
        for (k = 0; k < COLUMNS; k = k + 1) begin : columns
            wire [31:0] cluster = first_cluster + k;

            // Three chains run from the first column to the last: the nodes that a column sees on, the words
            // that this step asks the bus for, and the words that learning would change.
            wire [CLUSTERS*NODE_BITS-1:0] seen;
            wire [31:0] asked_before, asks, violated_before, violated_words;
            wire [31:0] asked_so_far = asked_before + asks;
            wire [31:0] violated_so_far = violated_before + violated_words;
            if (k == 0) begin : head
                assign {asked_before, violated_before} = 0;
            end else begin : link
                assign asked_before = columns[k-1].asked_so_far;
                assign violated_before = columns[k-1].violated_so_far;
            end
            if (ASYNCHRONOUS && k > 0) begin : rippled
                genet_ripple #(.CLUSTERS(CLUSTERS), .NODE_BITS(NODE_BITS)) ripple (
                    .nodes_in(columns[k-1].seen), .cluster(columns[k-1].cluster),
                    .changes(columns[k-1].wants), .winner(columns[k-1].winner), .nodes_out(seen)
                );
            end else begin : latched
                assign seen = on_nodes;
            end

            wire [PORTS-1:0] requests, valid, marks;
            wire [PORTS*ADDRESS_BITS-1:0] addresses;
            wire [PORTS*WORD_BITS-1:0] data;
            wire [31:0] on_lane;
            wire wants;
            wire [NODE_BITS-1:0] winner;
            assign wants_change[k] = wants;
            assign winners[k*NODE_BITS+:NODE_BITS] = winner;

            genet_column #(
                .CLUSTERS(CLUSTERS), .NODES(NODES), .NODE_BITS(NODE_BITS), .MOST_SOURCES(MOST_SOURCES),
                .PORTS(PORTS), .WIDTH(WIDTH), .WEIGHT_BITS(WEIGHT_BITS), .ADDRESS_BITS(ADDRESS_BITS),
                .SCAN_NEIGHBOURS(SCAN_NEIGHBOURS), .LIST_BITS(LIST_BITS), .FREE_MEMORY(FREE_MEMORY),
                .MOST_PASSES(MOST_PASSES), .MOST_STEPS(MOST_STEPS),
                // A free memory leaves nothing to gain by keeping words.
                .KEEPS_WORDS(FETCH_ON_CHANGE && !FREE_MEMORY && k + COLUMNS >= CLUSTERS)
            ) column (
                .clk, .reset, .fetching, .summing, .latch, .next_cycle,
                .cluster, .layout(cluster_table[cluster]), .neighbours(neighbour_table[cluster]),
                .deviations(deviation_table[k]), .state, .on_nodes, .seen, .stale,
                .requests, .asks, .addresses, .valid, .data, .marks, .on_lane, .violated_words,
                .starts_pass(starts_pass[k]), .ends_pass(ends_pass[k]), .has_more(has_more[k]),
                .wants_change(wants), .winner, .violated(violated[k]), .learns(learns[k])
            );

            genet_arbiter #(.COLUMNS(COLUMNS), .ARBITRATED(ARBITRATED)) arbiter (
                .asks(wants), .all_asking(wants_change), .rivals(rival_table[cluster]), .granted(granted[k])
            );

            genet_weight_bank #(
                .WORDS(BANK_WORDS), .ADDRESS_BITS(ADDRESS_BITS), .PORTS(PORTS), .WIDTH(WIDTH),
                .WEIGHT_BITS(WEIGHT_BITS), .MOST_MARKS(GROUPS * MOST_SOURCES), .FREE_MEMORY(FREE_MEMORY)
            ) bank (
                .clk, .reset, .requests, .addresses, .valid, .data,
                .asked_before, .asked_so_far, .moved_before, .moved, .marks, .on_lane, .learn, .next_cycle
            );
        end
    endgenerate

    wire [31:0] step_words = columns[COLUMNS-1].asked_so_far;
    wire [31:0] burst_words = loading ? MEMORY_WORDS : columns[COLUMNS-1].violated_so_far;
    assign loaded = loading ? moved : 0;

    genet_memory_bus #(
        .WORD_BITS(WORD_BITS), .MEMORY_WORDS(MEMORY_WORDS), .LATENCY_CLOCKS(LATENCY_CLOCKS),
        .LIMITED(BUS_LIMITED), .BUS_BITS(BUS_BITS)
    ) bus (
        .clk, .reset, .request(fetching || bursting), .burst(bursting), .primed,
        .words(bursting ? burst_words : step_words), .moved_before, .moved, .done(bus_done)
    );

    genet_sequencer #(
        .CLUSTERS(CLUSTERS), .COLUMNS(COLUMNS), .PIPELINED(PIPELINED),
        .VERTICAL_CLOCKS(VERTICAL_CLOCKS), .HORIZONTAL_CLOCKS(HORIZONTAL_CLOCKS)
    ) sequencer (
        .clk, .reset, .converging, .bus_done, .reads(step_words != 0),
        .starts_pass(|starts_pass), .ends_pass(|ends_pass), .has_more(|has_more),
        .first_cluster, .fetching, .primed, .summing, .stalling, .cascading, .latch, .cycle_ends
    );

    genet_registers #(
        .CLUSTERS(CLUSTERS), .NODES(NODES), .NODE_BITS(NODE_BITS), .COLUMNS(COLUMNS)
    ) registers (
        .clk, .reset, .start_nodes, .latch, .first_cluster, .granted, .winners, .state, .on_nodes
    );

    genet_stale_sources #(.CLUSTERS(CLUSTERS), .COLUMNS(COLUMNS)) stale_sources (
        .clk, .reset, .latch, .first_cluster, .granted, .learns, .stale
    );

    genet_controller #(
        .LOADS(COUNT_LOAD && !FREE_MEMORY && MEMORY_WORDS > 0), .FREE_MEMORY(FREE_MEMORY),
        .LEARN_CLOCKS(LEARN_CLOCKS), .MAX_CONVERGENCE_CYCLES(MAX_CONVERGENCE_CYCLES)
    ) controller (
        .clk, .reset, .bus_done, .latch, .cycle_ends,
        .wants_change(|wants_change), .violated(|violated), .learns(|learns),
        .loading, .converging, .learning, .bursting, .quiet, .learn, .next_cycle,
        .convergence_cycles, .learning_cycles, .solved, .stalled, .limit
    );
endmodule

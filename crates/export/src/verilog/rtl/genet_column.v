// One column: the amplifiers and the comparator that serve one cluster of each group.
//
// A *pass* handles WIDTH of the cluster's nodes, one in each *lane*. It is made of *steps*, in each of which
// every port takes the word of one source. With incremental fetch a pass is one step, which takes the held sums.

`include "genet_tables.vh"

module genet_column #(
    parameter [0:0] FIXED = 0,
    parameter TABLE_BITS = 256,
    parameter CLUSTERS = 2,
    parameter NODES = 4,
    parameter NODE_BITS = 3,
    parameter MOST_SOURCES = 1,
    parameter PORTS = 1,
    parameter WIDTH = 2,
    parameter LANE_BITS = 2,
    parameter WEIGHT_BITS = 8,
    parameter SUM_BITS = 9,
    parameter ADDRESS_BITS = 3,
    parameter [0:0] SCAN_NEIGHBOURS = 0,
    parameter LIST_BITS = 64,
    parameter [0:0] RANDOM_TIES = 0,
    parameter [0:0] FREE_MEMORY = 1,
    parameter [0:0] INCREMENTAL = 0,
    parameter [0:0] CACHED = 0,
    parameter MOST_PASSES = 1,
    parameter MOST_STEPS = 1,
    // Whether it has room for all the words of a cluster.
    parameter [0:0] MAY_KEEP_WORDS = 0,
    parameter [0:0] HAS_LINKS = 0,
    parameter CONSTRAINT_NODES = 1,
    parameter LINKS = 1,
    parameter MOST_FEEDS = 1,
    parameter COEFFICIENT_BITS = 1,
    parameter COUNT_BITS = 3
) (
    input wire clk,
    input wire reset,
    input wire [2:0] table_number,
    input wire [31:0] table_row,
    input wire [TABLE_BITS-1:0] table_data,
    input wire fetching,
    // The step's words have all arrived.
    input wire summing,
    input wire latch,
    input wire next_cycle,
    input wire [63:0] seed,
    input wire [63:0] convergence_cycles,

    // The cluster to serve, and the rows of the chip's tables.
    input wire [31:0] cluster,
    input wire [`GENET_CLUSTER_BITS-1:0] layout,
    input wire [LIST_BITS-1:0] neighbours,
    input wire [WIDTH*32-1:0] deviations,
    input wire [NODES-1:0] state,
    input wire [CLUSTERS*NODE_BITS-1:0] on_nodes,
    // As `on_nodes`, with the changes that have rippled in from lower columns.
    input wire [CLUSTERS*NODE_BITS-1:0] seen,
    input wire [(INCREMENTAL ? NODES + WIDTH : 1)*SUM_BITS-1:0] held_sums,
    // Whether it serves no other cluster.
    input wire is_alone,
    input wire [CLUSTERS-1:0] stale,
    input wire [CONSTRAINT_NODES-1:0] stale_nodes,

    // To and from the cache and its bank of the weight memory.
    input wire [31:0] node_address,
    output wire [PORTS-1:0] active_ports,
    output wire [PORTS-1:0] requests,
    output wire [31:0] asks,
    output wire [PORTS*ADDRESS_BITS-1:0] addresses,
    output wire [PORTS*64-1:0] cache_keys,
    input wire [PORTS-1:0] valid,
    input wire [PORTS*WIDTH*WEIGHT_BITS-1:0] data,
    output wire [PORTS*WIDTH*WEIGHT_BITS-1:0] words,
    output wire [PORTS-1:0] marks,
    output wire [PORTS*LANE_BITS-1:0] mark_lanes,
    output wire [31:0] violated_words,

    // To and from the constraint nodes. genet_constraint_ports says what each is.
    input wire ripples,
    input wire [CONSTRAINT_NODES*COUNT_BITS-1:0] rippled_in,
    output wire [CONSTRAINT_NODES*COUNT_BITS-1:0] rippled_out,
    input wire changes,
    input wire [CONSTRAINT_NODES*COUNT_BITS-1:0] latched_in,
    output wire [CONSTRAINT_NODES*COUNT_BITS-1:0] latched_out,
    output wire [CONSTRAINT_NODES-1:0] touched,
    output wire [CONSTRAINT_NODES-1:0] marked,

    output wire starts_pass,
    output wire ends_pass,
    output wire has_more,
    // These hold from its last step until the group latches.
    output wire wants_change,
    output wire [NODE_BITS-1:0] winner,
    output wire by_chance,
    output wire violated,
    output wire learns
);
    localparam WORD_BITS = WIDTH * WEIGHT_BITS;
    localparam POSITION_BITS = $clog2(MOST_SOURCES + 1);

    wire [31:0] first_position, first_link, feeds, first_node, size, cluster_sources, pass_words, first_address;
    assign {first_position, first_link, feeds, first_node, size, cluster_sources, pass_words, first_address} = layout;
    wire [31:0] sources = INCREMENTAL ? 0 : cluster_sources + (HAS_LINKS ? feeds : 0);

    // Where it is: the place in the cluster of lane 0's node, the position among the sources of port 0's,
    // and the words that the earlier passes span.
    reg [NODE_BITS-1:0] nodes_done;
    reg [POSITION_BITS-1:0] sources_done;
    reg [ADDRESS_BITS-1:0] words_done;
    reg finished;
    wire [31:0] place = MOST_PASSES == 1 ? 0 : 32'(nodes_done);
    wire [31:0] position = MOST_STEPS == 1 ? 0 : 32'(sources_done);
    wire [31:0] pass_offset = MOST_PASSES == 1 ? 0 : 32'(words_done);

    // The last group may have no cluster for this column.
    wire serving = size != 0;
    wire busy = serving && !finished;
    wire steps = busy && summing;
    wire last_step = position + PORTS >= sources;
    wire last_pass = place + WIDTH >= size;
    wire [31:0] ports_used = !(busy && fetching) ? 0 : last_step ? sources - position : PORTS;
    wire [31:0] lanes_used = last_pass ? size - place : WIDTH;
    wire [31:0] pass_node = first_node + place;
    wire [31:0] on_place = 32'(on_nodes[cluster*NODE_BITS+:NODE_BITS]) - first_node;
    // WIDTH or more if the node that is on belongs to another pass.
    wire [31:0] on_lane = on_place - place;
    assign starts_pass = busy && position == 0;
    assign ends_pass = busy && last_step;
    assign has_more = busy && !(summing && last_step && last_pass);
    assign active_ports = ~({PORTS{1'b1}} << ports_used);

    wire rewinds = reset || latch;
    always @(posedge clk)
        if (rewinds) begin
            {nodes_done, sources_done, words_done, finished} <= 0;
        end else if (steps) begin
            sources_done <= last_step ? 0 : POSITION_BITS'(position + PORTS);
            if (last_step) begin
                nodes_done <= NODE_BITS'(place + WIDTH);
                words_done <= ADDRESS_BITS'(pass_offset + pass_words);
                finished <= last_pass;
            end
        end

    // The ports after those of the clusters have constraint nodes.
    wire [31:0] cluster_ports = !HAS_LINKS ? PORTS : position < cluster_sources ? cluster_sources - position : 0;
    wire [PORTS-1:0] node_ports = active_ports >> cluster_ports << cluster_ports;
    wire [PORTS*32-1:0] nodes;
    wire [PORTS-1:0] node_marks, connection_marks;
    wire [WIDTH*SUM_BITS-1:0] of_nodes;
    generate
        if (HAS_LINKS) begin : linked
            genet_constraint_ports #(
                .FIXED(FIXED), .TABLE_BITS(TABLE_BITS), .PORTS(PORTS), .WIDTH(WIDTH), .WEIGHT_BITS(WEIGHT_BITS),
                .SUM_BITS(SUM_BITS), .CONSTRAINT_NODES(CONSTRAINT_NODES), .LINKS(LINKS), .MOST_FEEDS(MOST_FEEDS),
                .COEFFICIENT_BITS(COEFFICIENT_BITS), .COUNT_BITS(COUNT_BITS)
            ) constraint_ports (
                .clk, .table_number, .table_row, .table_data,
                .first_link, .feeds, .passes(32'((size + WIDTH - 1) / WIDTH)), .on_place,
                .winner_place(32'(winner) - first_node), .ports(node_ports),
                .feed_at_first_port(position - cluster_sources), .place, .lanes_used, .steps, .words,
                .seen_counts(rippled_in), .nodes, .inhibitions(of_nodes), .marks(node_marks), .marked,
                .ripples(ripples && wants_change), .rippled_in, .rippled_out,
                .changes, .latched_in, .latched_out, .touched
            );
        end else begin : unlinked
            assign nodes = 0;
            assign {of_nodes, node_marks, marked, touched} = 0;
            assign {rippled_out, latched_out} = {rippled_in, latched_in};
            wire unused = &{table_number, table_row, table_data, first_link, ripples, changes};
        end
    endgenerate

    genet_addresser #(
        .CLUSTERS(CLUSTERS), .NODE_BITS(NODE_BITS), .PORTS(PORTS), .ADDRESS_BITS(ADDRESS_BITS),
        .SCAN_NEIGHBOURS(SCAN_NEIGHBOURS), .LIST_BITS(LIST_BITS), .CONSTRAINT_NODES(CONSTRAINT_NODES),
        .CACHED(CACHED)
    ) addresser (
        .cluster, .size, .neighbours, .position, .ports_used, .pass_address(first_address + pass_offset), .seen,
        .node_ports, .nodes, .node_address, .keeps_words(MAY_KEEP_WORDS && is_alone), .stale, .stale_nodes,
        .cache_position(32'(first_position + place / WIDTH * cluster_sources + position)),
        .requests, .asks, .addresses, .cache_keys
    );

    genet_word_buffer #(
        .PORTS(PORTS), .WORD_BITS(WORD_BITS), .FREE_MEMORY(FREE_MEMORY),
        .SLOTS(MAY_KEEP_WORDS ? MOST_PASSES * MOST_STEPS : 1)
    ) buffer (
        .clk, .rewinds, .steps, .ports_used, .valid, .data, .words
    );
    wire [PORTS*WORD_BITS-1:0] cluster_words = !HAS_LINKS ? words : words & ~(~0 << cluster_ports * WORD_BITS);

    wire [WIDTH*SUM_BITS-1:0] extra, inhibitions;
    generate
        if (INCREMENTAL) begin : of_held_sums
            assign extra = steps ? held_sums[pass_node*SUM_BITS+:WIDTH*SUM_BITS] : 0;
            wire unused = &of_nodes;
        end else begin : afresh
            assign extra = of_nodes;
            wire unused = &held_sums;
        end
    endgenerate
    genet_amplifiers #(
        .PORTS(PORTS), .WIDTH(WIDTH), .WEIGHT_BITS(WEIGHT_BITS), .SUM_BITS(SUM_BITS)
    ) amplifiers (
        .clk, .reset, .steps, .last_step, .words(cluster_words), .others(extra), .inhibitions
    );

    wire [WIDTH-1:0] feedback;
    genvar channel;
    generate
        for (channel = 0; channel < WIDTH; channel = channel + 1) begin : channels
            assign feedback[channel] = state[pass_node+channel];
        end
    endgenerate

    wire no_change, no_violation;
    wire compares = steps && last_step;
    wire [NODE_BITS-1:0] leader;
    wire [SUM_BITS-1:0] lowest;
    genet_comparator #(.WIDTH(WIDTH), .SUM_BITS(SUM_BITS), .NODE_BITS(NODE_BITS)) comparator (
        .clk, .rewinds, .compares, .pass_node(NODE_BITS'(pass_node)), .lanes_used,
        .inhibitions, .feedback, .deviations, .winner(leader), .lowest, .no_change, .no_violation
    );
    assign wants_change = serving && !no_change;
    assign violated = serving && !no_violation;

    generate
        if (RANDOM_TIES) begin : drawn
            wire [63:0] draw;
            wire [31:0] winner_place;
            genet_noise_source #(.PURPOSE(3)) noise (.seed, .convergence_cycles, .cluster, .draw);
            genet_random_ties #(.WIDTH(WIDTH), .SUM_BITS(SUM_BITS), .MOST_PASSES(MOST_PASSES)) ties (
                .clk, .rewinds, .compares, .place, .lanes_used, .inhibitions, .lowest, .wants_change, .draw,
                .winner_place, .by_chance
            );
            assign winner = NODE_BITS'(first_node + winner_place);
            wire unused = &leader;
        end else begin : ranked
            assign {winner, by_chance} = {leader, 1'b0};
            wire unused = &{seed, convergence_cycles, lowest};
        end
    endgenerate

    genet_learner #(
        .PORTS(PORTS), .WIDTH(WIDTH), .WEIGHT_BITS(WEIGHT_BITS), .SUM_BITS(SUM_BITS), .COUNT_BITS(ADDRESS_BITS)
    ) learner (
        .clk, .rewinds, .forgets(reset || next_cycle), .steps, .on_lane, .words(cluster_words), .inhibitions,
        .marks(connection_marks), .violated_words, .learns
    );
    // A constraint node's weight is in lane 0.
    assign marks = connection_marks | node_marks;
    assign mark_lanes = {PORTS{LANE_BITS'(on_lane)}} & ~(~0 << cluster_ports * LANE_BITS);
endmodule

// The GENET chip (Tsang and Wang, 1992), wired to its off-chip weight memory.
//
// Weights and inputs are never above 0, so only their magnitudes are carried. An input's magnitude is the
// node's *inhibition*, and the lowest inhibition is the highest level. Nodes are numbered through all
// clusters in order.

`include "genet_settings.vh"
`include "genet_tables.vh"

module genet_chip #(
    parameter [0:0] FIXED = `GENET_FIXED,
    parameter CLUSTERS = `GENET_CLUSTERS,
    parameter NODES = `GENET_NODES,
    parameter LARGEST_CLUSTER = `GENET_LARGEST_CLUSTER,
    parameter MOST_SOURCES = `GENET_MOST_SOURCES,
    parameter MOST_NEIGHBOURS = `GENET_MOST_NEIGHBOURS,
    parameter MEMORY_WORDS = `GENET_MEMORY_WORDS,
    parameter [0:0] HAS_LINKS = `GENET_HAS_LINKS,
    parameter CONSTRAINT_NODES = `GENET_CONSTRAINT_NODES,
    parameter LINKS = `GENET_LINKS,
    parameter MOST_FEEDS = `GENET_MOST_FEEDS,
    parameter COEFFICIENT_BITS = `GENET_COEFFICIENT_BITS,
    parameter COUNT_BITS = `GENET_COUNT_BITS,

    parameter COLUMNS = `GENET_COLUMNS,
    parameter PORTS = `GENET_PORTS,
    parameter CHANNELS = `GENET_CHANNELS,
    parameter ROWS = `GENET_ROWS,
    parameter [63:0] CHIPS_ACROSS = `GENET_CHIPS_ACROSS,
    parameter [0:0] SCAN_NEIGHBOURS = `GENET_SCAN_NEIGHBOURS,
    parameter [0:0] ASYNCHRONOUS = `GENET_ASYNCHRONOUS,
    parameter [0:0] ARBITRATED = `GENET_ARBITRATED,
    parameter [52:0] LATCH_CHANCE = `GENET_LATCH_CHANCE,
    parameter [0:0] RANDOM_TIES = `GENET_RANDOM_TIES,
    parameter [0:0] DEVIATION_TIES = `GENET_DEVIATION_TIES,

    parameter [63:0] CYCLE_PS = `GENET_CYCLE_PS,
    parameter [63:0] LEARN_CLOCKS = `GENET_LEARN_CLOCKS,
    parameter [63:0] VERTICAL_CASCADE_PS = `GENET_VERTICAL_CASCADE_PS,
    parameter [63:0] HORIZONTAL_CASCADE_PS = `GENET_HORIZONTAL_CASCADE_PS,

    parameter WEIGHT_BITS = `GENET_WEIGHT_BITS,
    parameter [63:0] LATENCY_PS = `GENET_LATENCY_PS,
    parameter [0:0] BUS_LIMITED = `GENET_BUS_LIMITED,
    parameter [63:0] BUS_BITS = `GENET_BUS_BITS,
    parameter [63:0] MEGABYTES_PER_SECOND = `GENET_MEGABYTES_PER_SECOND,
    parameter [0:0] HANDSHAKE = `GENET_HANDSHAKE,
    parameter [0:0] PIPELINED = `GENET_PIPELINED,
    parameter [0:0] FETCH_ON_CHANGE = `GENET_FETCH_ON_CHANGE,
    parameter [0:0] INCREMENTAL = `GENET_INCREMENTAL,
    parameter CACHE_LINES = `GENET_CACHE_LINES,
    parameter [0:0] COUNT_LOAD = `GENET_COUNT_LOAD,

    parameter [63:0] MAX_CONVERGENCE_CYCLES = `GENET_MAX_CONVERGENCE_CYCLES,

    // These follow from the others: a node's number, a count of cycles, the words of a request, and a row of
    // neighbours.
    parameter NODE_BITS = `GENET_NODE_BITS,
    parameter CYCLE_BITS = `GENET_BITS(65'(MAX_CONVERGENCE_CYCLES)),
    parameter QUEUE_BITS = `GENET_BITS(MEMORY_WORDS + COLUMNS * PORTS),
    parameter LIST_BITS = `GENET_LIST_BITS
) (
    input wire clk,
    // Synchronous. It turns on the node of each cluster that `start_nodes` names, and `start_state` has a bit for.
    input wire reset,
    input wire [NODES-1:0] start_state,
    input wire [CLUSTERS*NODE_BITS-1:0] start_nodes,
    // The words of the image that have crossed the bus by the end of a clock cycle of loading.
    output wire [QUEUE_BITS-1:0] loaded,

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
    output wire [CYCLE_BITS-1:0] convergence_cycles,
    output wire [CYCLE_BITS-1:0] learning_cycles,
    // One rises when the run ends.
    output wire solved,
    output wire stalled,
    output wire limit,
    // Chance decided something in the group that latches.
    output wire by_chance,

    // How the host of a fixed part writes its tables: see genet_tables.vh.
    input wire [2:0] table_number,
    input wire [`GENET_ROW_BITS-1:0] table_row,
    input wire [`GENET_TABLE_BITS-1:0] table_data,

    // With HANDSHAKE, a request for some words holds until the device is ready, in the same clock cycle or later.
    output wire memory_request,
    output wire [QUEUE_BITS-1:0] memory_words,
    input wire memory_ready
);
    function [63:0] in_clocks(input [63:0] picoseconds);
        in_clocks = picoseconds / CYCLE_PS + 64'(picoseconds % CYCLE_PS != 0);
    endfunction

    localparam [63:0] LATENCY_CLOCKS = in_clocks(LATENCY_PS);
    localparam [63:0] VERTICAL_CLOCKS = in_clocks(VERTICAL_CASCADE_PS * (ROWS - 1));
    localparam [63:0] HORIZONTAL_CLOCKS = in_clocks(HORIZONTAL_CASCADE_PS * (CHIPS_ACROSS - 1));
    localparam [0:0] LIMITED = BUS_LIMITED || MEGABYTES_PER_SECOND != 0;
    localparam [0:0] FREE_MEMORY = LATENCY_CLOCKS == 0 && !LIMITED && !HANDSHAKE;

    localparam WIDTH = ROWS * CHANNELS;
    localparam WORD_BITS = WIDTH * WEIGHT_BITS;
    localparam LANE_BITS = `GENET_BITS(WIDTH - 1);
    // Wide enough that no sum overflows.
    localparam SUM_BITS = WEIGHT_BITS + $clog2(MOST_SOURCES) + (HAS_LINKS ? COUNT_BITS - 1 : 0);
    localparam GROUPS = (CLUSTERS + COLUMNS - 1) / COLUMNS;
    localparam MOST_STEPS = INCREMENTAL ? 1 : (MOST_SOURCES + PORTS - 1) / PORTS;
    localparam MOST_PASSES = (LARGEST_CLUSTER + WIDTH - 1) / WIDTH;
    localparam ADDRESS_BITS = `GENET_ADDRESS_BITS;
    localparam GROUP_BITS = `GENET_BITS(GROUPS - 1);
    localparam CLUSTER_BITS = `GENET_BITS(GROUPS * COLUMNS);
    localparam BANK_BITS = COLUMNS + LIST_BITS + `GENET_CLUSTER_BITS;
    localparam PORT_BITS = `GENET_BITS(PORTS);
    // A column holds its decision unless every group latches in the clock cycle in which all its columns compare.
    localparam [0:0] HOLDS = MOST_PASSES > 1 || VERTICAL_CLOCKS != 0 || HORIZONTAL_CLOCKS != 0
        || COLUMNS > 1 && MOST_STEPS > 1 && (SCAN_NEIGHBOURS || HAS_LINKS);
    localparam ALL_COUNT_BITS = CONSTRAINT_NODES * COUNT_BITS;
    // A free memory leaves nothing to gain by keeping words, in a column or in the cache.
    localparam [0:0] KEEPS_WORDS = FETCH_ON_CHANGE && !FREE_MEMORY && !INCREMENTAL;
    localparam [0:0] CACHED = CACHE_LINES > 0 && !FREE_MEMORY;
    localparam LINE_BITS = `GENET_BITS(CACHE_LINES);
    // In a convergence cycle a column marks a word for each source at most. Learning's search may give it any.
    localparam MOST_MARKS = INCREMENTAL ? CLUSTERS * MOST_NEIGHBOURS / COLUMNS + PORTS : GROUPS * MOST_SOURCES;

    `GENET_TABLE(cluster_table, `GENET_CLUSTER_BITS, GROUPS * COLUMNS, `GENET_CLUSTER_TABLE, "clusters.hex")
    `GENET_TABLE(neighbour_table, LIST_BITS, GROUPS * COLUMNS, `GENET_NEIGHBOUR_TABLE, "neighbours.hex")
    `GENET_TABLE(rival_table, COLUMNS, GROUPS * COLUMNS, `GENET_RIVAL_TABLE, "rivals.hex")
    `GENET_TABLE(deviation_table, WIDTH * LANE_BITS, COLUMNS, `GENET_DEVIATION_TABLE, "deviations.hex")

`define GENET_PROBLEM_ROW(NAME, NUMBER, WIDE) \
    wire [(WIDE)-1:0] NAME; \
    genet_problem_row #(.FIXED(FIXED), .ROW(NUMBER), .BITS(WIDE)) NAME``_row ( \
        .clk, .table_number, .table_row, .table_data, .value(NAME) \
    );
    `GENET_PROBLEM_ROW(clusters, 1, CLUSTER_BITS)
    `GENET_PROBLEM_ROW(image_words, 2, ADDRESS_BITS)
    `GENET_PROBLEM_ROW(node_address, 3, ADDRESS_BITS)
    `GENET_PROBLEM_ROW(may_ripple, 4, 1)
    wire ripples = ASYNCHRONOUS && (!FIXED || may_ripple);

    wire converging, fetching, steps, primed, latch, bursting, learn, next_cycle, bus_done;
    wire building, following, searching, updating, adds, update_starts, update_has_more, update_ends, nodes_learn;
    wire [GROUP_BITS-1:0] group;
    wire [CLUSTER_BITS-1:0] first_cluster;
    wire [QUEUE_BITS-1:0] moved_before, moved, node_violations;
    wire [COLUMNS*PORT_BITS-1:0] all_asks, all_found;
    wire [CLUSTERS-1:0] stale;
    wire [COLUMNS-1:0] starts_pass, ends_pass, has_more, wants_change, violated, learns, granted, drawn;
    wire [COLUMNS-1:0] has_marks, finds, reads;
    wire [COLUMNS*NODE_BITS-1:0] losers, winners;
    wire [ALL_COUNT_BITS-1:0] counts;
    wire [CONSTRAINT_NODES-1:0] violated_nodes, stale_nodes, touched, marked;
    wire [(INCREMENTAL ? NODES + WIDTH : WIDTH)*SUM_BITS-1:0] held_sums;

    genvar k, g;
    generate
        if (INCREMENTAL) begin : updater
            wire [CLUSTERS*NODE_BITS-1:0] nodes;
            wire [CLUSTERS-1:0] flagged;
            wire [2*CLUSTERS-1:0] wanted_rows, rows;
            wire [96:0] cursor, next_cursor;
            wire [COLUMNS*PORTS-1:0] ports, subtracts;
            wire [COLUMNS*PORTS*NODE_BITS-1:0] targets;
            wire [COLUMNS*PORTS*WORD_BITS-1:0] addends;
            genet_held_sums #(
                .FIXED(FIXED), .CLUSTERS(CLUSTERS), .NODES(NODES), .NODE_BITS(NODE_BITS),
                .COLUMNS(COLUMNS), .PORTS(PORTS), .WIDTH(WIDTH), .WEIGHT_BITS(WEIGHT_BITS), .SUM_BITS(SUM_BITS),
                .CONSTRAINT_NODES(CONSTRAINT_NODES), .LINKS(LINKS), .COEFFICIENT_BITS(COEFFICIENT_BITS),
                .COUNT_BITS(COUNT_BITS)
            ) holder (
                .clk, .reset, .table_number, .table_row, .table_data,
                .building, .following, .searching, .adds, .latch, .first_cluster(32'(first_cluster)), .clusters(32'(clusters)), .on_nodes, .counts,
                .violated_nodes, .latched_nodes(touched), .held_nodes(nodes), .flagged, .wanted_rows, .rows,
                .cursor, .next_cursor, .ports, .targets, .subtracts, .addends,
                .sums(held_sums), .starts(update_starts), .has_more(update_has_more), .learns(nodes_learn)
            );
        end else begin : afresh
            assign {held_sums, update_starts, update_has_more} = 0;
            // A constraint node may be marked steps before its group latches.
            reg has_marked;
            always @(posedge clk) has_marked <= !reset && !next_cycle && nodes_learn;
            assign nodes_learn = HAS_LINKS && has_marked || marked != 0;
            wire unused = &{building, following, adds, violated_nodes, held_sums};
        end

        if (CACHED) begin : cached
            wire [COLUMNS*PORTS-1:0] requests, hits, marks;
            wire [COLUMNS*PORTS*ADDRESS_BITS-1:0] addresses;
            wire [COLUMNS*PORTS*LINE_BITS-1:0] lines;
            wire [COLUMNS*PORTS*WORD_BITS-1:0] data, words;
            wire [COLUMNS*PORTS*LANE_BITS-1:0] mark_lanes;
            `GENET_PROBLEM_ROW(in_use, 5, LINE_BITS)
            `GENET_PROBLEM_ROW(positions, 6, ADDRESS_BITS)
            `GENET_PROBLEM_ROW(ways, 7, LINE_BITS)
            `GENET_PROBLEM_ROW(wider, 8, LINE_BITS)
            genet_cache #(
                .LINES(CACHE_LINES), .COLUMNS(COLUMNS), .PORTS(PORTS), .ADDRESS_BITS(ADDRESS_BITS),
                .LINE_BITS(LINE_BITS), .WIDTH(WIDTH), .LANE_BITS(LANE_BITS), .WEIGHT_BITS(WEIGHT_BITS)
            ) cache (
                .clk, .reset, .bypassed(searching), .steps(steps || adds), .learn, .next_cycle,
                .requests, .addresses, .lines, .hits, .data, .words, .marks, .mark_lanes
            );
        end

        for (k = 0; k < COLUMNS; k = k + 1) begin : columns
            wire [CLUSTER_BITS-1:0] cluster = first_cluster + CLUSTER_BITS'(k);

            // The rows of the clusters that it serves are a bank of its own, which the group addresses.
            wire [`GENET_CLUSTER_BITS-1:0] layout;
            wire [LIST_BITS-1:0] neighbours;
            wire [COLUMNS-1:0] rivals;
            wire [BANK_BITS-1:0] own_rows[0:GROUPS-1];
            for (g = 0; g < GROUPS; g = g + 1) begin : rows
                localparam ROW = g * COLUMNS + k;
                assign own_rows[g] = {rival_table[ROW], neighbour_table[ROW], cluster_table[ROW]};
            end
            assign {rivals, neighbours, layout} = own_rows[group];
            wire [NODE_BITS-1:0] on_node, pass_node;
            assign losers[k*NODE_BITS+:NODE_BITS] = on_node;
            genet_select #(
                .COUNT(GROUPS), .BITS(NODE_BITS), .FIRST(k * NODE_BITS), .STRIDE(COLUMNS * NODE_BITS),
                .ALL_BITS(CLUSTERS * NODE_BITS)
            ) own_node (.all(on_nodes), .index(group), .field(on_node));

            // Chains run from the first column to the last: the nodes and the counts that a column sees, the
            // counts after the latch, the constraint nodes that change or learn, and the banks' queue for the bus.
            wire [CLUSTERS*NODE_BITS-1:0] seen;
            wire [ALL_COUNT_BITS-1:0] rippled_in, rippled_out, latched_in, latched_out;
            wire [CONSTRAINT_NODES-1:0] touched_before, touches, marked_before, marks_nodes;
            wire [CONSTRAINT_NODES-1:0] touched_so_far = touched_before | touches;
            wire [CONSTRAINT_NODES-1:0] marked_so_far = marked_before | marks_nodes;
            wire [QUEUE_BITS-1:0] asked_before, asked_so_far;
            if (k == 0) begin : head
                assign {asked_before, touched_before, marked_before} = 0;
                assign latched_in = counts;
            end else begin : link
                assign asked_before = columns[k-1].asked_so_far;
                assign touched_before = columns[k-1].touched_so_far;
                assign marked_before = columns[k-1].marked_so_far;
                assign latched_in = columns[k-1].latched_out;
            end
            if (ASYNCHRONOUS && k > 0) begin : rippled
                genet_ripple #(
                    .CLUSTERS(CLUSTERS), .COLUMNS(COLUMNS), .COLUMN(k - 1), .NODE_BITS(NODE_BITS), .GROUP_BITS(GROUP_BITS)
                ) ripple (
                    .nodes_in(columns[k-1].seen), .group,
                    .changes(ripples && columns[k-1].wants), .winner(columns[k-1].winner), .nodes_out(seen)
                );
                assign rippled_in = columns[k-1].rippled_out;
            end else begin : latched
                assign seen = on_nodes;
                assign rippled_in = counts;
            end

            // The column's own words, and those that it takes from the memory: the same, or its share of the rows.
            wire [PORTS-1:0] own_ports, own_requests, own_marks, active_ports, requests, marks, hits, valid;
            wire [PORTS-1:0] own_violations, violations;
            wire [PORTS*ADDRESS_BITS-1:0] own_addresses, addresses;
            wire [PORTS*LANE_BITS-1:0] own_mark_lanes, mark_lanes;
            wire [PORTS*WORD_BITS-1:0] own_words, words, cached_data, data;
            wire [PORTS*(NODE_BITS+ADDRESS_BITS)-1:0] cache_keys;
            wire wants;
            wire [NODE_BITS-1:0] winner;
            assign wants_change[k] = wants;
            assign winners[k*NODE_BITS+:NODE_BITS] = winner;

            genet_column #(
                .FIXED(FIXED), .CLUSTERS(CLUSTERS), .CLUSTER_BITS(CLUSTER_BITS), .NODE_BITS(NODE_BITS),
                .LARGEST_CLUSTER(LARGEST_CLUSTER), .MOST_SOURCES(MOST_SOURCES), .PORTS(PORTS), .WIDTH(WIDTH),
                .WEIGHT_BITS(WEIGHT_BITS), .SUM_BITS(SUM_BITS), .ADDRESS_BITS(ADDRESS_BITS),
                .SCAN_NEIGHBOURS(SCAN_NEIGHBOURS), .LIST_BITS(LIST_BITS), .RANDOM_TIES(RANDOM_TIES),
                .FREE_MEMORY(FREE_MEMORY), .INCREMENTAL(INCREMENTAL), .CACHED(CACHED && !INCREMENTAL),
                .MOST_PASSES(MOST_PASSES), .MOST_STEPS(MOST_STEPS), .HOLDS(HOLDS), .CYCLE_BITS(CYCLE_BITS),
                .MAY_KEEP_WORDS(KEEPS_WORDS && (FIXED || k + COLUMNS >= CLUSTERS)),
                .HAS_LINKS(HAS_LINKS), .CONSTRAINT_NODES(CONSTRAINT_NODES), .LINKS(LINKS), .MOST_FEEDS(MOST_FEEDS),
                .COEFFICIENT_BITS(COEFFICIENT_BITS), .COUNT_BITS(COUNT_BITS)
            ) column (
                .clk, .reset, .table_number, .table_row, .table_data,
                .fetching, .summing(steps), .latch, .convergence_cycles,
                .cluster, .layout, .neighbours,
                .deviations(DEVIATION_TIES ? deviation_table[k] : (WIDTH * LANE_BITS)'(0)), .on_node, .seen,
                .pass_node, .held_sums(INCREMENTAL ? (WIDTH * SUM_BITS)'(held_sums >> pass_node * SUM_BITS) : (WIDTH * SUM_BITS)'(0)),
                .is_alone(k + COLUMNS >= 32'(clusters)), .stale, .stale_nodes,
                .node_address, .active_ports(own_ports), .requests(own_requests),
                .addresses(own_addresses), .cache_keys,
                .valid(INCREMENTAL ? PORTS'(0) : valid), .data(INCREMENTAL ? (PORTS * WORD_BITS)'(0) : data),
                .words(own_words), .marks(own_marks), .mark_lanes(own_mark_lanes), .violations(own_violations),
                .ripples, .rippled_in, .rippled_out, .changes(latch && granted[k]), .latched_in, .latched_out,
                .touched(touches), .marked(marks_nodes),
                .starts_pass(starts_pass[k]), .ends_pass(ends_pass[k]), .has_more(has_more[k]),
                .wants_change(wants), .winner, .by_chance(drawn[k]), .violated(violated[k]), .learns(learns[k])
            );

            genet_arbiter #(
                .COLUMNS(COLUMNS), .COLUMN(k), .ARBITRATED(ARBITRATED), .LATCH_CHANCE(LATCH_CHANCE),
                .CYCLE_BITS(CYCLE_BITS), .CLUSTER_BITS(CLUSTER_BITS)
            ) arbiter (
                .asks(wants), .all_asking(wants_change), .rivals,
                .convergence_cycles, .cluster, .granted(granted[k])
            );

            if (INCREMENTAL) begin : of_rows
                wire [96:0] cursor_in, cursor_out;
                wire [2*CLUSTERS-1:0] filled_rows;
                if (k == 0) begin : head
                    assign cursor_in = updater.cursor;
                    assign updater.rows = filled_rows;
                end else begin : link
                    assign cursor_in = columns[k-1].of_rows.cursor_out;
                end
                if (k == COLUMNS - 1) begin : tail
                    assign updater.next_cursor = cursor_out;
                end
                genet_row_reader #(
                    .FIXED(FIXED), .CLUSTERS(CLUSTERS), .CLUSTER_ROWS(GROUPS * COLUMNS),
                    .NODE_BITS(NODE_BITS), .MOST_NEIGHBOURS(MOST_NEIGHBOURS), .SCAN_NEIGHBOURS(SCAN_NEIGHBOURS),
                    .LIST_BITS(LIST_BITS), .PORTS(PORTS), .WIDTH(WIDTH), .LANE_BITS(LANE_BITS),
                    .WEIGHT_BITS(WEIGHT_BITS), .ADDRESS_BITS(ADDRESS_BITS), .FREE_MEMORY(FREE_MEMORY), .IS_FIRST(k == 0)
                ) reader (
                    .clk, .reset, .table_number, .table_row, .table_data, .searching, .adds,
                    .held_nodes(updater.nodes), .on_nodes, .flagged(updater.flagged), .wanted_rows(updater.wanted_rows),
                    .filled_rows, .rows(updater.rows), .cursor_in, .cursor_out,
                    .requests, .addresses, .valid, .data, .words,
                    .targets(updater.targets[k*PORTS*NODE_BITS+:PORTS*NODE_BITS]),
                    .subtracts(updater.subtracts[k*PORTS+:PORTS]),
                    .addends(updater.addends[k*PORTS*WORD_BITS+:PORTS*WORD_BITS]),
                    .marks, .mark_lanes, .violations
                );
                assign {active_ports, updater.ports[k*PORTS+:PORTS], has_marks[k]} = {requests, requests, marks != 0};
                wire unused = &{
                    filled_rows, own_ports, own_requests, own_addresses, own_words, own_marks,
                    own_mark_lanes, own_violations
                };
            end else begin : of_sources
                assign {active_ports, requests, violations} = {own_ports, own_requests, own_violations};
                assign addresses = own_addresses;
                assign words = own_words;
                assign marks = own_marks;
                assign mark_lanes = own_mark_lanes;
                assign has_marks[k] = 0;
            end
            assign finds[k] = violations != 0;
            if (FREE_MEMORY) begin : uncounted
                assign all_found[k*PORT_BITS+:PORT_BITS] = 0;
            end else begin : counted
                genet_adder_tree #(.TERMS(PORTS), .SUM_BITS(PORT_BITS)) counter (
                    .terms(violations), .sums(all_found[k*PORT_BITS+:PORT_BITS])
                );
            end

            if (CACHED) begin : through_cache
                genet_cache_lines #(
                    .LINES(CACHE_LINES), .PORTS(PORTS), .ADDRESS_BITS(ADDRESS_BITS), .LINE_BITS(LINE_BITS),
                    .NODE_BITS(NODE_BITS), .BY_ADDRESS(INCREMENTAL)
                ) picker (
                    .in_use(cached.in_use), .positions(cached.positions), .ways(cached.ways), .wider(cached.wider),
                    .ports(active_ports), .addresses, .keys(cache_keys),
                    .lines(cached.lines[k*PORTS*LINE_BITS+:PORTS*LINE_BITS])
                );
                assign cached.requests[k*PORTS+:PORTS] = requests;
                assign cached.addresses[k*PORTS*ADDRESS_BITS+:PORTS*ADDRESS_BITS] = addresses;
                assign cached.words[k*PORTS*WORD_BITS+:PORTS*WORD_BITS] = words;
                assign cached.marks[k*PORTS+:PORTS] = marks;
                assign cached.mark_lanes[k*PORTS*LANE_BITS+:PORTS*LANE_BITS] = mark_lanes;
                assign hits = cached.hits[k*PORTS+:PORTS];
                assign cached_data = cached.data[k*PORTS*WORD_BITS+:PORTS*WORD_BITS];
            end else begin : past_cache
                assign hits = 0;
                assign cached_data = 0;
                wire unused = &{active_ports, cache_keys};
            end
            wire unused = &rippled_out;

            genet_memory_port #(
                .ADDRESS_BITS(ADDRESS_BITS), .PORTS(PORTS), .WIDTH(WIDTH), .LANE_BITS(LANE_BITS),
                .WEIGHT_BITS(WEIGHT_BITS), .MOST_MARKS(MOST_MARKS), .QUEUE_BITS(QUEUE_BITS),
                .FREE_MEMORY(FREE_MEMORY), .CACHED(CACHED)
            ) port (
                .clk, .reset, .requests, .addresses, .hits, .cached_data,
                .asks(all_asks[k*PORT_BITS+:PORT_BITS]), .reads(reads[k]), .valid, .data,
                .asked_before, .asked_so_far, .moved_before, .moved, .words, .marks, .mark_lanes, .learn, .next_cycle
            );
        end

        if (HAS_LINKS) begin : linked
            genet_constraint_nodes #(
                .FIXED(FIXED), .CLUSTERS(CLUSTERS), .NODE_BITS(NODE_BITS), .WIDTH(WIDTH),
                .CONSTRAINT_NODES(CONSTRAINT_NODES), .LINKS(LINKS), .COEFFICIENT_BITS(COEFFICIENT_BITS),
                .COUNT_BITS(COUNT_BITS), .QUEUE_BITS(QUEUE_BITS)
            ) constraint_nodes (
                .clk, .reset, .table_number, .table_row, .table_data, .start_nodes, .latch,
                .next_counts(columns[COLUMNS-1].latched_out), .counts,
                .violated(violated_nodes), .violations(node_violations)
            );
        end else begin : unlinked
            assign {counts, violated_nodes, node_violations} = 0;
            wire unused = &columns[COLUMNS-1].latched_out;
        end

        if (KEEPS_WORDS) begin : keeping
            genet_stale_sources #(
                .CLUSTERS(CLUSTERS), .COLUMNS(COLUMNS), .GROUP_BITS(GROUP_BITS), .HAS_LINKS(HAS_LINKS),
                .CONSTRAINT_NODES(CONSTRAINT_NODES)
            ) stale_sources (
                .clk, .reset, .latch, .learn, .next_cycle, .loading, .group, .granted, .learns, .touched, .marked,
                .stale, .stale_nodes
            );
        end else begin : rereading
            assign {stale, stale_nodes} = 0;
            wire unused = &{touched, marked};
        end
    endgenerate

    assign touched = columns[COLUMNS-1].touched_so_far;
    assign marked = columns[COLUMNS-1].marked_so_far;
    assign by_chance = latch && ((granted & drawn) != 0 || !LATCH_CHANCE[52] && wants_change != 0);

    // The words that this step asks the bus for, and the violated words that it finds.
    wire [QUEUE_BITS-1:0] step_words, found_words;
    genet_adder_tree #(.TERMS(COLUMNS), .BITS(PORT_BITS), .SUM_BITS(QUEUE_BITS)) ask_counter (
        .terms(all_asks), .sums(step_words)
    );
    genet_adder_tree #(.TERMS(COLUMNS), .BITS(PORT_BITS), .SUM_BITS(QUEUE_BITS)) found_counter (
        .terms(all_found), .sums(found_words)
    );
    wire unused = &columns[COLUMNS-1].asked_so_far;

    // Those of this convergence cycle's earlier steps. Nothing reads them if the memory is free.
    reg [ADDRESS_BITS-1:0] violated_words;
    always @(posedge clk) violated_words <= reset || next_cycle ? 0 : violated_words + ADDRESS_BITS'(found_words);
    wire [QUEUE_BITS-1:0] unused_words = found_words;

    // With incremental fetch, the constraint nodes' weights are on chip.
    wire [QUEUE_BITS-1:0] learnt_words =
        FREE_MEMORY ? 0 : QUEUE_BITS'(violated_words) + (INCREMENTAL ? 0 : node_violations);
    wire requesting = fetching || updating || bursting;
    wire [QUEUE_BITS-1:0] burst_words = COUNT_LOAD && loading ? QUEUE_BITS'(image_words) : learnt_words;
    wire is_empty = bursting ? burst_words == 0 : reads == 0;
    // A free memory needs no count of words, and gets none.
    assign memory_words = FREE_MEMORY ? 0 : bursting ? burst_words : step_words;
    assign memory_request = !FREE_MEMORY && requesting && !is_empty;
    assign loaded = COUNT_LOAD && loading ? moved : 0;

    genet_weight_memory #(.WORDS(MEMORY_WORDS + 1), .WORD_BITS(WORD_BITS)) memory (.clk, .reset, .learn);

    // One MB/s moves a bit in 125,000 ps.
    genet_memory_bus #(
        .BITS(QUEUE_BITS), .LATENCY_CLOCKS(LATENCY_CLOCKS), .LIMITED(LIMITED),
        .PER_CLOCK(MEGABYTES_PER_SECOND != 0 ? 128'(MEGABYTES_PER_SECOND) * 128'(CYCLE_PS) : 128'(BUS_BITS)),
        .PER_WORD(64'(WORD_BITS) * (MEGABYTES_PER_SECOND != 0 ? 125000 : 1)), .HANDSHAKE(HANDSHAKE)
    ) bus (
        .clk, .reset, .request(requesting), .burst(bursting), .primed, .words(memory_words), .is_empty,
        .ready(memory_ready), .moved_before, .moved, .done(bus_done)
    );

    genet_sequencer #(
        .GROUPS(GROUPS), .CLUSTER_BITS(CLUSTER_BITS), .COLUMNS(COLUMNS), .PIPELINED(PIPELINED),
        .INCREMENTAL(INCREMENTAL), .VERTICAL_CLOCKS(VERTICAL_CLOCKS), .HORIZONTAL_CLOCKS(HORIZONTAL_CLOCKS)
    ) sequencer (
        .clk, .reset, .clusters, .converging, .searching, .bus_done, .reads(|reads),
        .starts_pass(|starts_pass), .ends_pass(|ends_pass), .has_more(|has_more), .changes(|granted),
        .update_starts, .update_has_more, .group, .first_cluster, .fetching, .primed, .summing, .stalling,
        .steps, .adds, .building, .following, .updating, .update_ends, .cascading, .latch, .cycle_ends
    );

    genet_registers #(
        .FIXED(FIXED), .CLUSTERS(CLUSTERS), .NODES(NODES), .NODE_BITS(NODE_BITS), .LARGEST_CLUSTER(LARGEST_CLUSTER),
        .COLUMNS(COLUMNS), .GROUP_BITS(GROUP_BITS), .FIRST_NODES(`GENET_FIRST_NODES)
    ) registers (
        .clk, .reset, .start_state, .start_nodes, .latch, .group, .granted, .losers, .winners, .state, .on_nodes
    );

    genet_controller #(
        .FREE_MEMORY(FREE_MEMORY), .INCREMENTAL(INCREMENTAL), .LEARN_CLOCKS(LEARN_CLOCKS),
        .MAX_CONVERGENCE_CYCLES(MAX_CONVERGENCE_CYCLES), .CYCLE_BITS(CYCLE_BITS)
    ) controller (
        .clk, .reset, .loads(COUNT_LOAD && !FREE_MEMORY && image_words != 0), .bus_done, .update_ends, .latch,
        .cycle_ends, .wants_change(|wants_change), .violated(|violated), .learns(|{learns, has_marks, nodes_learn}),
        .finds(!FREE_MEMORY && (violated_words != 0 || finds != 0)), .loading, .converging, .learning, .bursting,
        .searching, .quiet, .learn, .next_cycle, .convergence_cycles, .learning_cycles, .solved, .stalled, .limit
    );
endmodule

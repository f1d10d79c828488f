// One column: the amplifiers and the comparator that serve one cluster of each group.
//
// A *pass* handles WIDTH of the cluster's nodes, one in each *lane*. It is made of *steps*, in each of which
// every port takes the word of one source.
module genet_column #(
    parameter CLUSTERS = 2,
    parameter NODES = 4,
    parameter NODE_BITS = 3,
    parameter MOST_SOURCES = 1,
    parameter PORTS = 1,
    parameter WIDTH = 2,
    parameter WEIGHT_BITS = 8,
    parameter ADDRESS_BITS = 3,
    parameter [0:0] SCAN_NEIGHBOURS = 0,
    parameter LIST_BITS = 1,
    parameter [0:0] FREE_MEMORY = 1,
    parameter MOST_PASSES = 1,
    parameter MOST_STEPS = 1,
    parameter [0:0] KEEPS_WORDS = 0
) (
    input wire clk,
    input wire reset,
    input wire fetching,
    input wire summing,
    input wire latch,
    input wire next_cycle,

    // The cluster to serve, and the rows of the chip's tables.
    input wire [31:0] cluster,
    input wire [159:0] layout,
    input wire [LIST_BITS-1:0] neighbours,
    input wire [WIDTH*32-1:0] deviations,
    input wire [NODES-1:0] state,
    input wire [CLUSTERS*NODE_BITS-1:0] on_nodes,
    // As `on_nodes`, with the changes that have rippled in from lower columns.
    input wire [CLUSTERS*NODE_BITS-1:0] seen,
    input wire [CLUSTERS-1:0] stale,

    // To and from its bank of the weight memory.
    output wire [PORTS-1:0] requests,
    output wire [31:0] asks,
    output wire [PORTS*ADDRESS_BITS-1:0] addresses,
    input wire [PORTS-1:0] valid,
    input wire [PORTS*WIDTH*WEIGHT_BITS-1:0] data,
    output wire [PORTS-1:0] marks,
    output wire [31:0] on_lane,
    output wire [31:0] violated_words,

    output wire starts_pass,
    output wire ends_pass,
    output wire has_more,
    // These hold from its last step until the group latches.
    output wire wants_change,
    output wire [NODE_BITS-1:0] winner,
    output wire violated,
    output wire learns
);
    localparam WORD_BITS = WIDTH * WEIGHT_BITS;
    localparam POSITION_BITS = $clog2(MOST_SOURCES + 1);
    // Wide enough that no sum overflows.
    localparam SUM_BITS = WEIGHT_BITS + $clog2(MOST_SOURCES);

    wire [31:0] first_node, size, sources, pass_words, first_address;
    assign {first_node, size, sources, pass_words, first_address} = layout;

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
    assign starts_pass = busy && position == 0;
    assign ends_pass = busy && last_step;
    assign has_more = busy && !(summing && last_step && last_pass);
    assign on_lane = 32'(on_nodes[cluster*NODE_BITS+:NODE_BITS]) - pass_node;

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

    genet_addresser #(
        .CLUSTERS(CLUSTERS), .NODE_BITS(NODE_BITS), .PORTS(PORTS), .ADDRESS_BITS(ADDRESS_BITS),
        .SCAN_NEIGHBOURS(SCAN_NEIGHBOURS), .LIST_BITS(LIST_BITS), .KEEPS_WORDS(KEEPS_WORDS)
    ) addresser (
        .cluster, .size, .neighbours, .position, .ports_used, .pass_address(first_address + pass_offset),
        .seen, .stale, .requests, .asks, .addresses
    );

    wire [PORTS*WORD_BITS-1:0] words;
    genet_word_buffer #(
        .PORTS(PORTS), .WORD_BITS(WORD_BITS), .FREE_MEMORY(FREE_MEMORY),
        .SLOTS(KEEPS_WORDS ? MOST_PASSES * MOST_STEPS : 1)
    ) buffer (
        .clk, .rewinds, .steps, .ports_used, .valid, .data, .words
    );

    wire [WIDTH*SUM_BITS-1:0] inhibitions;
    genet_amplifiers #(
        .PORTS(PORTS), .WIDTH(WIDTH), .WEIGHT_BITS(WEIGHT_BITS), .SUM_BITS(SUM_BITS)
    ) amplifiers (
        .clk, .reset, .steps, .last_step, .words, .inhibitions
    );

    wire [WIDTH-1:0] feedback;
    genvar channel;
    generate
        for (channel = 0; channel < WIDTH; channel = channel + 1) begin : channels
            assign feedback[channel] = state[pass_node+channel];
        end
    endgenerate

    wire no_change, no_violation;
    genet_comparator #(.WIDTH(WIDTH), .SUM_BITS(SUM_BITS), .NODE_BITS(NODE_BITS)) comparator (
        .clk, .rewinds, .compares(steps && last_step), .pass_node(NODE_BITS'(pass_node)), .lanes_used,
        .inhibitions, .feedback, .deviations, .winner, .no_change, .no_violation
    );
    assign wants_change = serving && !no_change;
    assign violated = serving && !no_violation;

    genet_learner #(
        .PORTS(PORTS), .WIDTH(WIDTH), .WEIGHT_BITS(WEIGHT_BITS), .SUM_BITS(SUM_BITS), .COUNT_BITS(ADDRESS_BITS)
    ) learner (
        .clk, .rewinds, .forgets(reset || next_cycle), .steps, .on_lane, .words, .inhibitions,
        .marks, .violated_words, .learns
    );
endmodule

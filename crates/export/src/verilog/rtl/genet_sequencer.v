// Takes the columns through one convergence cycle: the steps of a group, its cascades, its latch, and then
// the next group. A stage that takes no time ends in the last clock cycle of the stage before it.
module genet_sequencer #(
    parameter CLUSTERS = 2,
    parameter COLUMNS = 1,
    parameter [0:0] PIPELINED = 0,
    parameter [63:0] VERTICAL_CLOCKS = 0,
    parameter [63:0] HORIZONTAL_CLOCKS = 0
) (
    input wire clk,
    input wire reset,
    input wire converging,
    input wire bus_done,
    // Whether this step reads any word, and whether in any column it starts or ends a pass.
    input wire reads,
    input wire starts_pass,
    input wire ends_pass,
    // Whether any column has a step left after this clock cycle.
    input wire has_more,

    output wire [31:0] first_cluster,
    // The columns ask for a step's words. They stall until the last arrives, and sum in that clock cycle.
    output wire fetching,
    output wire stalling,
    output wire summing,
    // A pipelined memory has paid its latency in this pass.
    output wire primed,
    output wire cascading,
    // The group latches at the end of this clock cycle.
    output wire latch,
    output wire cycle_ends
);
    localparam CLUSTER_BITS = $clog2(CLUSTERS + 1);
    localparam LAST_GROUP = (CLUSTERS - 1) / COLUMNS * COLUMNS;

    reg [CLUSTER_BITS-1:0] group;
    reg vertical, horizontal, has_read;
    wire vertical_ends, horizontal_ends;
    genet_timer #(.CLOCKS(VERTICAL_CLOCKS)) vertical_timer (.clk, .run(vertical), .last(vertical_ends));
    genet_timer #(.CLOCKS(HORIZONTAL_CLOCKS)) horizontal_timer (.clk, .run(horizontal), .last(horizontal_ends));

    assign first_cluster = LAST_GROUP == 0 ? 0 : 32'(group);
    assign cascading = vertical || horizontal;
    assign fetching = converging && !cascading;
    assign stalling = fetching && !bus_done;
    assign summing = fetching && bus_done;
    assign primed = PIPELINED && fetching && has_read && !starts_pass;

    wire vertical_begins = VERTICAL_CLOCKS != 0 && summing && ends_pass;
    wire group_summed = (summing && !vertical_begins || vertical_ends) && !has_more;
    wire horizontal_begins = HORIZONTAL_CLOCKS != 0 && group_summed;
    assign latch = group_summed && !horizontal_begins || horizontal_ends;
    assign cycle_ends = latch && first_cluster == LAST_GROUP;

    wire [1:0] next_cascade = {
        vertical_begins || vertical && !vertical_ends, horizontal_begins || horizontal && !horizontal_ends
    };

    always @(posedge clk)
        if (reset) begin
            {group, vertical, horizontal, has_read} <= 0;
        end else begin
            {vertical, horizontal} <= next_cascade;
            if (PIPELINED && summing) has_read <= primed || reads;
            if (latch) group <= cycle_ends ? 0 : group + CLUSTER_BITS'(COLUMNS);
        end
endmodule

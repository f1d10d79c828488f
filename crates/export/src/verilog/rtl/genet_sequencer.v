// Takes the columns through one convergence cycle: the steps of a group, its cascades, its latch, and then
// the next group. A stage that takes no time ends in the last clock cycle of the stage before it.
//
// With incremental fetch, an update of the held sums follows each group that changed, and one for every group
// builds them before the first convergence cycle.

`include "genet_tables.vh"

module genet_sequencer #(
    parameter GROUPS = 2,
    parameter CLUSTER_BITS = 2,
    parameter COLUMNS = 1,
    parameter [0:0] PIPELINED = 0,
    parameter [0:0] INCREMENTAL = 0,
    parameter [63:0] VERTICAL_CLOCKS = 0,
    parameter [63:0] HORIZONTAL_CLOCKS = 0
) (
    input wire clk,
    input wire reset,
    input wire [CLUSTER_BITS-1:0] clusters,
    input wire converging,
    input wire searching,
    input wire bus_done,
    // Whether this step reads any word, and whether in any column it starts or ends a pass.
    input wire reads,
    input wire starts_pass,
    input wire ends_pass,
    // Whether any column has a step left after this clock cycle.
    input wire has_more,
    // Whether any cluster of the group changes as it latches.
    input wire changes,
    input wire update_starts,
    input wire update_has_more,

    output wire [`GENET_BITS(GROUPS - 1)-1:0] group,
    output wire [CLUSTER_BITS-1:0] first_cluster,
    output wire last_group,
    // The columns ask for a step's words. They stall until the last arrives, and sum in that clock cycle.
    output wire fetching,
    output wire stalling,
    output wire summing,
    // The columns take a step in this clock cycle, or the held sums do.
    output wire steps,
    output wire adds,
    output wire building,
    output wire following,
    output wire updating,
    output wire update_ends,
    // A pipelined memory has paid its latency in this pass.
    output wire primed,
    output wire cascading,
    // The group latches at the end of this clock cycle.
    output wire latch,
    output wire cycle_ends
);
    // A flag that the design has no use for is never read, and so never built.
    reg in_vertical, in_horizontal, has_read, is_blank, is_behind;
    wire vertical = VERTICAL_CLOCKS != 0 && in_vertical, horizontal = HORIZONTAL_CLOCKS != 0 && in_horizontal;
    wire vertical_ends, horizontal_ends;
    genet_timer #(.CLOCKS(VERTICAL_CLOCKS)) vertical_timer (.clk, .run(vertical), .last(vertical_ends));
    genet_timer #(.CLOCKS(HORIZONTAL_CLOCKS)) horizontal_timer (.clk, .run(horizontal), .last(horizontal_ends));

    assign last_group = GROUPS == 1 || 32'(first_cluster) + COLUMNS >= 32'(clusters);
    assign cascading = vertical || horizontal;
    assign {building, following} = INCREMENTAL && converging ? {is_blank, is_behind} : 0;
    assign updating = building || following || searching;
    assign fetching = converging && !cascading && !updating;
    assign stalling = converging && !cascading && !bus_done;
    assign summing = converging && !cascading && bus_done;
    assign steps = fetching && bus_done;
    assign adds = updating && bus_done;
    assign update_ends = adds && !update_has_more;
    assign primed = PIPELINED && has_read && (fetching && !starts_pass || updating && !update_starts);

    wire vertical_begins = VERTICAL_CLOCKS != 0 && steps && ends_pass;
    wire group_summed = (steps && !vertical_begins || vertical_ends) && !has_more;
    wire horizontal_begins = HORIZONTAL_CLOCKS != 0 && group_summed;
    assign latch = group_summed && !horizontal_begins || horizontal_ends;
    wire falls_behind = INCREMENTAL && latch && changes;
    wire group_ends = latch && !falls_behind || following && update_ends;
    assign cycle_ends = group_ends && last_group;

    wire next_group = group_ends || building && update_ends;
    genet_counter #(.COUNT(GROUPS), .STRIDE(COLUMNS), .COVERED_BITS(CLUSTER_BITS)) group_counter (
        .clk, .clears(reset || next_group && last_group), .advances(next_group), .index(group), .covered(first_cluster)
    );

    wire [1:0] next_cascade = {
        vertical_begins || vertical && !vertical_ends, horizontal_begins || horizontal && !horizontal_ends
    };

    always @(posedge clk)
        if (reset) begin
            {in_vertical, in_horizontal, has_read, is_behind, is_blank} <= 1;
        end else begin
            {in_vertical, in_horizontal} <= next_cascade;
            if (PIPELINED && (steps || adds)) has_read <= primed || reads;
            if (falls_behind || update_ends) is_behind <= falls_behind;
            if (update_ends && last_group) is_blank <= 0;
        end
endmodule

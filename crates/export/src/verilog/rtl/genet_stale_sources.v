// The sources whose words must be read again by a column that keeps its words: those that changed in the
// last convergence cycle, or those that learnt after it. A constraint node changes with any of its feeders.
//
// Such columns work in the first group alone, so `stale` need hold only until that group latches.
module genet_stale_sources #(
    parameter CLUSTERS = 2,
    parameter COLUMNS = 1,
    parameter CONSTRAINT_NODES = 1
) (
    input wire clk,
    input wire reset,
    input wire latch,
    input wire learn,
    input wire next_cycle,
    input wire loading,
    input wire [31:0] first_cluster,
    input wire [COLUMNS-1:0] granted,
    input wire [COLUMNS-1:0] learns,
    // In this clock cycle.
    input wire [CONSTRAINT_NODES-1:0] touched,
    input wire [CONSTRAINT_NODES-1:0] marked,
    output wire [CLUSTERS-1:0] stale,
    output reg [CONSTRAINT_NODES-1:0] stale_nodes
);
    reg has_learnt;
    reg [CLUSTERS-1:0] changed, learnt;
    reg [CONSTRAINT_NODES-1:0] touched_before, marked_before;
    assign stale = has_learnt ? learnt : changed;

    integer k;
    always @(posedge clk)
        if (reset) begin
            // Nothing is on chip yet.
            changed <= ~0;
            stale_nodes <= ~0;
            has_learnt <= 0;
            touched_before <= 0;
            marked_before <= 0;
        end else if (!loading) begin
            if (latch)
                for (k = 0; k < COLUMNS; k = k + 1)
                    if (first_cluster + k < CLUSTERS) begin
                        changed[first_cluster+k] <= granted[k];
                        learnt[first_cluster+k] <= learns[k];
                    end
            if (next_cycle) begin
                has_learnt <= learn;
                stale_nodes <= learn ? marked_before | marked : touched_before | touched;
            end
            touched_before <= next_cycle ? 0 : touched_before | touched;
            marked_before <= next_cycle ? 0 : marked_before | marked;
        end
endmodule

// The sources whose words must be read again by a column that keeps its words: those that changed in the
// last convergence cycle or, if none did, those that learnt after it.
//
// Such columns work in the first group alone, so `stale` need hold only until that group latches.
module genet_stale_sources #(
    parameter CLUSTERS = 2,
    parameter COLUMNS = 1
) (
    input wire clk,
    input wire reset,
    input wire latch,
    input wire [31:0] first_cluster,
    input wire [COLUMNS-1:0] granted,
    input wire [COLUMNS-1:0] learns,
    output wire [CLUSTERS-1:0] stale
);
    reg [CLUSTERS-1:0] changed, learnt;
    assign stale = changed != 0 ? changed : learnt;

    integer k;
    always @(posedge clk)
        if (reset) begin
            // Nothing is on chip yet.
            changed <= ~0;
        end else if (latch) begin
            for (k = 0; k < COLUMNS; k = k + 1)
                if (first_cluster + k < CLUSTERS) begin
                    changed[first_cluster+k] <= granted[k];
                    learnt[first_cluster+k] <= learns[k];
                end
        end
endmodule

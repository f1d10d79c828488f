// Whether a column that wants to change may latch. Under the arbitrated update it holds still if a rival
// wants to change too, whether or not that rival may. Under the random update a draw decides.
module genet_arbiter #(
    parameter COLUMNS = 2,
    parameter COLUMN = 1,
    parameter [0:0] ARBITRATED = 1,
    // The chance of latching, in 2^52 parts.
    parameter [52:0] LATCH_CHANCE = 1 << 52,
    parameter CYCLE_BITS = 17,
    parameter CLUSTER_BITS = 2
) (
    input wire asks,
    input wire [COLUMNS-1:0] all_asking,
    // The lower columns whose clusters share a connection or a constraint node with this column's.
    input wire [COLUMNS-1:0] rivals,
    input wire [CYCLE_BITS-1:0] convergence_cycles,
    input wire [CLUSTER_BITS-1:0] cluster,
    output wire granted
);
    localparam [COLUMNS-1:0] LOWER = ~({COLUMNS{1'b1}} << COLUMN);

    wire lucky;
    generate
        if (LATCH_CHANCE[52] || LATCH_CHANCE == 0) begin : certain
            assign lucky = LATCH_CHANCE[52];
            wire unused = &{convergence_cycles, cluster};
        end else begin : drawn
            wire unused_pick;
            genet_noise_source #(
                .PURPOSE(4), .CHANCE(LATCH_CHANCE[51:0]), .CYCLE_BITS(CYCLE_BITS), .CLUSTER_BITS(CLUSTER_BITS)
            ) noise (
                .convergence_cycles, .cluster, .choices(1'b1), .pick(unused_pick), .lucky
            );
        end
    endgenerate

    assign granted = asks && lucky && !(ARBITRATED && (all_asking & rivals & LOWER) != 0);
endmodule

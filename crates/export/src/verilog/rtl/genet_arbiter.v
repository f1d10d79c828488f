// Whether a column that wants to change may latch. Under the arbitrated update it holds still if a rival
// wants to change too, whether or not that rival may. Under the random update a draw decides.
module genet_arbiter #(
    parameter COLUMNS = 2,
    parameter [0:0] ARBITRATED = 1,
    // The chance of latching, in 2^52 parts.
    parameter [52:0] LATCH_CHANCE = 1 << 52
) (
    input wire asks,
    input wire [COLUMNS-1:0] all_asking,
    // The lower columns whose clusters share a connection or a constraint node with this column's.
    input wire [COLUMNS-1:0] rivals,
    input wire [63:0] seed,
    input wire [63:0] convergence_cycles,
    input wire [31:0] cluster,
    output wire granted
);
    wire lucky;
    generate
        if (LATCH_CHANCE[52]) begin : certain
            assign lucky = 1;
            wire unused = &{seed, convergence_cycles, cluster};
        end else begin : drawn
            wire [63:0] draw;
            genet_noise_source #(.PURPOSE(4)) noise (.seed, .convergence_cycles, .cluster, .draw);
            assign lucky = draw < {LATCH_CHANCE[51:0], 12'd0};
        end
    endgenerate

    assign granted = asks && lucky && !(ARBITRATED && (all_asking & rivals) != 0);
endmodule

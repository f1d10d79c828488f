// A model of a column's source of noise. It draws what `genet run` draws for the seed in problem.hex, by looking
// each draw up from the convergence cycle and the cluster with SplitMix64 (Steele, Lea and Flood, 2014).
//
// A chip would sample real noise, so synthesis sees a black box.

`include "genet_tables.vh"

module genet_noise_source #(
    // What the draws are for: 3 is ties, and 4 is latching.
    parameter [63:0] PURPOSE = 3,
    // How often it is `lucky`, in 2^52 parts.
    parameter [51:0] CHANCE = 1 << 51,
    parameter CYCLE_BITS = 17,
    parameter CLUSTER_BITS = 2,
    parameter CHOICE_BITS = 1
) (
    input wire [CYCLE_BITS-1:0] convergence_cycles,
    input wire [CLUSTER_BITS-1:0] cluster,
    input wire [CHOICE_BITS-1:0] choices,
    // Any number below `choices`, each as likely as another.
    output wire [CHOICE_BITS-1:0] pick,
    output wire lucky
);
`ifndef SYNTHESIS
    localparam [63:0] GOLDEN = 64'h9e3779b97f4a7c15;

    function [63:0] mix(input [63:0] bits);
        begin
            mix = (bits ^ bits >> 30) * 64'hbf58476d1ce4e5b9;
            mix = (mix ^ mix >> 27) * 64'h94d049bb133111eb;
            mix = mix ^ mix >> 31;
        end
    endfunction

    reg [63:0] problem[0:`GENET_PROBLEM_ROWS-1];
    initial $readmemh("problem.hex", problem);

    wire [63:0] key = mix(mix(problem[0]) + PURPOSE * GOLDEN);
    wire [63:0] of_cycle = mix(key + 64'(convergence_cycles) * GOLDEN);
    wire [63:0] draw = mix(of_cycle + (64'(cluster) + 1) * GOLDEN);
    assign pick = CHOICE_BITS'(96'(draw) * 96'(choices) >> 64);
    assign lucky = draw < {CHANCE, 12'd0};
`endif
endmodule

// A model of a column's source of noise. It draws what `genet run` draws for the same seed, by looking each draw
// up from the convergence cycle and the cluster with SplitMix64 (Steele, Lea and Flood, 2014).
//
// A chip would sample real noise, so synthesis sees a black box.
module genet_noise_source #(
    // What the draws are for: 3 is ties, and 4 is latching.
    parameter [63:0] PURPOSE = 3
) (
    input wire [63:0] seed,
    input wire [63:0] convergence_cycles,
    input wire [31:0] cluster,
    output wire [63:0] draw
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

    wire [63:0] key = mix(mix(seed) + PURPOSE * GOLDEN);
    wire [63:0] of_cycle = mix(key + convergence_cycles * GOLDEN);
    assign draw = mix(of_cycle + (64'(cluster) + 1) * GOLDEN);
`endif
endmodule

// A column's summing amplifiers, one for each lane, with integer sums in place of the analogue ones. With
// fewer ports than sources they accumulate over the steps of a pass.
module genet_amplifiers #(
    parameter PORTS = 1,
    parameter WIDTH = 2,
    parameter WEIGHT_BITS = 8,
    parameter SUM_BITS = 9,
    parameter [0:0] ACCUMULATES = 1
) (
    input wire clk,
    input wire reset,
    input wire steps,
    input wire last_step,
    input wire [PORTS*WIDTH*WEIGHT_BITS-1:0] words,
    // What the constraint nodes add in this step.
    input wire [WIDTH*SUM_BITS-1:0] others,
    // The sums of this pass so far, with this clock cycle's step.
    output wire [WIDTH*SUM_BITS-1:0] inhibitions
);
    wire [WIDTH*SUM_BITS-1:0] of_words, earlier;
    genet_adder_tree #(.TERMS(PORTS), .LANES(WIDTH), .BITS(WEIGHT_BITS), .SUM_BITS(SUM_BITS)) tree (
        .terms(words), .sums(of_words)
    );

    genvar lane;
    generate
        for (lane = 0; lane < WIDTH; lane = lane + 1) begin : lanes
            localparam AT = lane * SUM_BITS;
            assign inhibitions[AT+:SUM_BITS] = of_words[AT+:SUM_BITS] + others[AT+:SUM_BITS] + earlier[AT+:SUM_BITS];
        end

        if (ACCUMULATES) begin : accumulator
            reg [WIDTH*SUM_BITS-1:0] held;
            assign earlier = held;
            always @(posedge clk)
                if (reset || steps && last_step) held <= 0;
                else if (steps) held <= inhibitions;
        end else begin : one_step
            assign earlier = 0;
            wire unused = &{clk, reset, steps, last_step};
        end
    endgenerate
endmodule

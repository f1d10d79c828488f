// A column's summing amplifiers, one for each lane, with integer sums in place of the analogue ones. With
// fewer ports than sources they accumulate over the steps of a pass.
module genet_amplifiers #(
    parameter PORTS = 1,
    parameter WIDTH = 2,
    parameter WEIGHT_BITS = 8,
    parameter SUM_BITS = 9
) (
    input wire clk,
    input wire reset,
    input wire steps,
    input wire last_step,
    input wire [PORTS*WIDTH*WEIGHT_BITS-1:0] words,
    // What the constraint nodes or the held sums add in this step.
    input wire [WIDTH*SUM_BITS-1:0] others,
    // The sums of this pass so far, with this clock cycle's step.
    output wire [WIDTH*SUM_BITS-1:0] inhibitions
);
    localparam WORD_BITS = WIDTH * WEIGHT_BITS;

    function [WIDTH*SUM_BITS-1:0] added(
        input enable, input [WIDTH*SUM_BITS-1:0] sums, input [PORTS*WORD_BITS-1:0] addends
    );
        integer p, lane;
        reg [WORD_BITS-1:0] word;
        begin
            added = sums;
            if (enable)
                for (p = 0; p < PORTS; p = p + 1) begin
                    word = addends[p*WORD_BITS+:WORD_BITS];
                    // Most words are 0, and a simulator is much quicker for passing over them.
                    if (word != 0)
                        for (lane = 0; lane < WIDTH; lane = lane + 1)
                            added[lane*SUM_BITS+:SUM_BITS] =
                                added[lane*SUM_BITS+:SUM_BITS] + SUM_BITS'(word[lane*WEIGHT_BITS+:WEIGHT_BITS]);
                end
        end
    endfunction

    reg [WIDTH*SUM_BITS-1:0] held;
    // No lane overflows, so one addition serves them all.
    assign inhibitions = added(steps, held + others, words);

    always @(posedge clk)
        if (reset) held <= 0;
        else if (steps) held <= last_step ? 0 : inhibitions;
endmodule

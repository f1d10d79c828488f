// A model of the off-chip weight memory: its words, which each column's genet_weight_bank reads and writes.
//
// It is no part of the chip, so synthesis sees a black box.
module genet_weight_memory #(
    parameter WORDS = 4,
    parameter WORD_BITS = 16
) (
    input wire clk,
    input wire reset,
    input wire learn
);
`ifndef SYNTHESIS
    reg [WORD_BITS-1:0] words[0:WORDS-1];
    // Counts the writes. A simulator calls a function again only when an argument changes.
    reg [63:0] version;

    always @(posedge clk)
        if (reset) version <= 0;
        else if (learn) version <= version + 1;
`endif
endmodule

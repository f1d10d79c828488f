// The one bus that all banks of the weight memory share. A request waits for the latency, and then its
// words cross back to back. `request` and `words` must hold until `done`. A device with a clock of its own
// instead says when it is `ready`.

`include "genet_tables.vh"

module genet_memory_bus #(
    // The bits that count the words of any request.
    parameter BITS = 4,
    parameter [63:0] LATENCY_CLOCKS = 0,
    parameter [0:0] LIMITED = 0,
    // What a clock cycle moves and what a word takes, in bits or in equal parts of one.
    parameter [127:0] PER_CLOCK = 64,
    parameter [63:0] PER_WORD = 16,
    parameter [0:0] HANDSHAKE = 0
) (
    input wire clk,
    input wire reset,
    input wire request,
    // Loading or learning. Unlike a step, it needs no clock cycle in which to sum what arrives.
    input wire burst,
    // The request follows another in a pipeline, and pays no latency.
    input wire primed,
    input wire [BITS-1:0] words,
    input wire is_empty,
    input wire ready,
    // The whole words that have crossed before this clock cycle, and by its end.
    output wire [BITS-1:0] moved_before,
    output wire [BITS-1:0] moved,
    output wire done
);
    // A clock cycle moves some whole words and a part of one.
    localparam [127:0] WORDS_PER_CLOCK = PER_CLOCK / 128'(PER_WORD);
    localparam [BITS-1:0] WHOLE_WORDS = WORDS_PER_CLOCK >> BITS != 0 ? {BITS{1'b1}} : BITS'(WORDS_PER_CLOCK);
    localparam [63:0] PART = 64'(PER_CLOCK % 128'(PER_WORD));

    wire waiting, ends_with_latency, all_cross;
    wire [BITS-1:0] crossing;
    wire restarts = reset || done;
    wire moves = request && !waiting;

    generate
        if (LATENCY_CLOCKS != 0 && !HANDSHAKE) begin : delayed
            localparam WAIT_BITS = `GENET_BITS(LATENCY_CLOCKS);
            reg [WAIT_BITS-1:0] latency_left;
            assign waiting = !primed && latency_left != 0;
            assign ends_with_latency = burst && !LIMITED && latency_left == 1;
            always @(posedge clk)
                if (restarts) latency_left <= WAIT_BITS'(LATENCY_CLOCKS);
                else if (request && waiting) latency_left <= latency_left - 1'b1;
        end else begin : prompt
            assign {waiting, ends_with_latency} = 0;
            wire unused = &{clk, restarts, burst, primed};
        end

        if (LIMITED && !HANDSHAKE) begin : limited
            wire completes_word;
            if (PART != 0) begin : in_parts
                localparam PART_BITS = $clog2(PER_WORD);
                localparam [PART_BITS-1:0] REST = PART_BITS'(PER_WORD - PART);
                reg [PART_BITS-1:0] bits_done;
                assign completes_word = bits_done >= REST;
                always @(posedge clk)
                    if (restarts) bits_done <= 0;
                    else if (moves) bits_done <= bits_done + (completes_word ? -REST : PART_BITS'(PART));
            end else begin : in_words
                assign completes_word = 0;
            end

            reg [BITS-1:0] words_done;
            wire [BITS:0] reach = {1'b0, words_done} + {1'b0, WHOLE_WORDS} + (BITS + 1)'(completes_word);
            assign {moved_before, crossing, all_cross} = {words_done, reach[BITS-1:0], reach >= {1'b0, words}};
            always @(posedge clk)
                if (restarts) words_done <= 0;
                else if (moves) words_done <= crossing;
        end else begin : unlimited
            assign {moved_before, crossing, all_cross} = 1;
        end
    endgenerate

    assign done = request && (is_empty || (HANDSHAKE ? ready : waiting ? ends_with_latency : all_cross));
    assign moved = done ? words : moves ? crossing : 0;
endmodule

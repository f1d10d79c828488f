// The one bus that all banks of the weight memory share. A request waits for the latency, and then its
// words cross back to back. `request` and `words` must hold until `done`. A device with a clock of its own
// instead says when it is `ready`.
module genet_memory_bus #(
    parameter MEMORY_WORDS = 8,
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
    input wire [31:0] words,
    input wire ready,
    // The whole words that have crossed before this clock cycle, and by its end.
    output wire [31:0] moved_before,
    output wire [31:0] moved,
    output wire done
);
    localparam WAIT_BITS = LATENCY_CLOCKS > 0 ? $clog2(LATENCY_CLOCKS + 1) : 1;
    localparam COUNT_BITS = $clog2(MEMORY_WORDS + 2);
    localparam OFFSET_BITS = $clog2(PER_WORD + 1);
    // A clock cycle moves some whole words and a part of one. No request is longer than the memory.
    localparam [127:0] WORDS_PER_CLOCK = PER_CLOCK / 128'(PER_WORD);
    localparam [31:0] WHOLE_WORDS = WORDS_PER_CLOCK > 128'(MEMORY_WORDS) ? MEMORY_WORDS : 32'(WORDS_PER_CLOCK);
    localparam [63:0] PART = 64'(PER_CLOCK % 128'(PER_WORD));

    reg [WAIT_BITS-1:0] latency_left;
    reg [COUNT_BITS-1:0] words_done;
    reg [OFFSET_BITS-1:0] bits_done;
    assign moved_before = LIMITED ? 32'(words_done) : 0;
    wire [63:0] part = 64'(bits_done) + PART;
    wire completes_word = part >= PER_WORD;
    wire [31:0] reach = moved_before + WHOLE_WORDS + 32'(completes_word);

    wire waiting = !primed && latency_left != 0;
    wire ends_with_latency = burst && !LIMITED && latency_left == 1;
    wire crossed = HANDSHAKE ? ready : waiting ? ends_with_latency : !LIMITED || reach >= words;
    assign done = request && (words == 0 || crossed);
    assign moved = done ? words : request && !waiting && !HANDSHAKE ? reach : 0;

    always @(posedge clk)
        if (reset || done) begin
            latency_left <= WAIT_BITS'(LATENCY_CLOCKS);
            {words_done, bits_done} <= 0;
        end else if (request && waiting) begin
            latency_left <= latency_left - 1'b1;
        end else if (request) begin
            words_done <= COUNT_BITS'(reach);
            bits_done <= OFFSET_BITS'(completes_word ? part - PER_WORD : part);
        end
endmodule

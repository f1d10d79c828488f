// The cache, which every port of every column reads. A step's words are all looked up as the cache was when the
// step began, and those that missed are kept as it ends. Learning writes through it.
module genet_cache #(
    parameter LINES = 4,
    parameter COLUMNS = 1,
    parameter PORTS = 1,
    parameter ADDRESS_BITS = 3,
    parameter LINE_BITS = 3,
    parameter WIDTH = 2,
    parameter LANE_BITS = 2,
    parameter WEIGHT_BITS = 8
) (
    input wire clk,
    input wire reset,
    // Learning's reads pass the cache.
    input wire bypassed,
    input wire steps,
    input wire learn,
    input wire next_cycle,

    // For each port of each column. A word that has no line is given line LINES.
    input wire [COLUMNS*PORTS-1:0] requests,
    input wire [COLUMNS*PORTS*ADDRESS_BITS-1:0] addresses,
    input wire [COLUMNS*PORTS*LINE_BITS-1:0] lines,
    output wire [COLUMNS*PORTS-1:0] hits,
    output wire [COLUMNS*PORTS*WIDTH*WEIGHT_BITS-1:0] data,
    // The words that the step takes, and the weights in them that learning would strengthen.
    input wire [COLUMNS*PORTS*WIDTH*WEIGHT_BITS-1:0] words,
    input wire [COLUMNS*PORTS-1:0] marks,
    input wire [COLUMNS*PORTS*LANE_BITS-1:0] mark_lanes
);
    localparam WORD_BITS = WIDTH * WEIGHT_BITS;

    reg [LINES-1:0] valid, marked;
    reg [LINES*ADDRESS_BITS-1:0] tags;
    reg [LINES*WORD_BITS-1:0] kept;
    reg [LINES*LANE_BITS-1:0] marked_lanes;

    // {the hits, their words} of one column
    function [PORTS+PORTS*WORD_BITS-1:0] found(
        input [PORTS-1:0] ports, input [PORTS*ADDRESS_BITS-1:0] at, input [PORTS*LINE_BITS-1:0] within_lines,
        input [LINES-1:0] filled, input [LINES*ADDRESS_BITS-1:0] names, input [LINES*WORD_BITS-1:0] contents
    );
        reg [31:0] p, line;
        begin
            found = 0;
            for (p = 0; p < PORTS; p = p + 1) begin
                line = 32'(within_lines[p*LINE_BITS+:LINE_BITS]);
                if (ports[p] && line < LINES && filled[line])
                    if (names[line*ADDRESS_BITS+:ADDRESS_BITS] == at[p*ADDRESS_BITS+:ADDRESS_BITS]) begin
                        found[PORTS*WORD_BITS+p] = 1;
                        found[p*WORD_BITS+:WORD_BITS] = contents[line*WORD_BITS+:WORD_BITS];
                    end
            end
        end
    endfunction

    genvar k;
    generate
        for (k = 0; k < COLUMNS; k = k + 1) begin : columns
            assign {hits[k*PORTS+:PORTS], data[k*PORTS*WORD_BITS+:PORTS*WORD_BITS]} = found(
                bypassed ? 0 : requests[k*PORTS+:PORTS], addresses[k*PORTS*ADDRESS_BITS+:PORTS*ADDRESS_BITS],
                lines[k*PORTS*LINE_BITS+:PORTS*LINE_BITS], valid, tags, kept
            );
        end
    endgenerate

    wire [COLUMNS*PORTS-1:0] fills = bypassed ? 0 : requests & ~hits;

    always @(posedge clk) begin : update
        reg [31:0] p, line;
        reg [ADDRESS_BITS-1:0] address;
        if (!reset && steps && (fills | marks) != 0)
            for (p = 0; p < COLUMNS * PORTS; p = p + 1)
                if (fills[p] || marks[p]) begin
                    line = 32'(lines[p*LINE_BITS+:LINE_BITS]);
                    address = addresses[p*ADDRESS_BITS+:ADDRESS_BITS];
                    if (line < LINES && fills[p]) begin
                        valid[line] <= 1;
                        tags[line*ADDRESS_BITS+:ADDRESS_BITS] <= address;
                        kept[line*WORD_BITS+:WORD_BITS] <= words[p*WORD_BITS+:WORD_BITS];
                    end
                    if (line < LINES && marks[p])
                        if (fills[p] || valid[line] && tags[line*ADDRESS_BITS+:ADDRESS_BITS] == address) begin
                            marked[line] <= 1;
                            marked_lanes[line*LANE_BITS+:LANE_BITS] <= mark_lanes[p*LANE_BITS+:LANE_BITS];
                        end
                end
        if (!reset && learn && marked != 0)
            for (line = 0; line < LINES; line = line + 1)
                if (marked[line])
                    kept[line*WORD_BITS+:WORD_BITS] <= kept[line*WORD_BITS+:WORD_BITS]
                        + (WORD_BITS'(1) << 32'(marked_lanes[line*LANE_BITS+:LANE_BITS]) * WEIGHT_BITS);
        if (reset || next_cycle) marked <= 0;
        if (reset) valid <= 0;
    end
endmodule

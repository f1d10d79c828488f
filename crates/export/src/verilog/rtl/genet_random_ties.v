// Random ties: it notes the nodes that have the lowest inhibition, through all passes, and a draw picks one.
module genet_random_ties #(
    parameter WIDTH = 2,
    parameter SUM_BITS = 9,
    parameter MOST_PASSES = 1
) (
    input wire clk,
    input wire rewinds,
    input wire compares,
    // The place in its cluster of the node in lane 0.
    input wire [31:0] place,
    input wire [31:0] lanes_used,
    input wire [WIDTH*SUM_BITS-1:0] inhibitions,
    // The comparator's lowest, with this pass.
    input wire [SUM_BITS-1:0] lowest,
    input wire wants_change,
    input wire [63:0] draw,
    output wire [31:0] winner_place,
    // Whether there was a choice.
    output wire by_chance
);
    localparam PLACES = MOST_PASSES * WIDTH;

    function [PLACES-1:0] noted(
        input enable, input [PLACES-1:0] earlier, input is_lower, input [31:0] first, input [31:0] used,
        input [WIDTH*SUM_BITS-1:0] sums, input [SUM_BITS-1:0] least
    );
        reg [31:0] lane;
        begin
            noted = enable && is_lower ? 0 : earlier;
            if (enable)
                for (lane = 0; lane < WIDTH; lane = lane + 1)
                    if (lane < used && sums[lane*SUM_BITS+:SUM_BITS] == least) noted[first+lane] = 1;
        end
    endfunction

    // {whether there are several, the one that is drawn}. The draw is a fraction of their number.
    function [32:0] picked(input [PLACES-1:0] tied, input [63:0] fraction);
        reg [31:0] at, count, nth;
        begin
            {picked, count, nth} = 0;
            if (tied != 0) begin
                for (at = 0; at < PLACES; at = at + 1) if (tied[at]) count = count + 1;
                picked[32] = count > 1;
                nth = 32'(96'(fraction) * 96'(count) >> 64);
                for (at = 0; at < PLACES; at = at + 1)
                    if (tied[at]) begin
                        if (nth == 0) picked[31:0] = at;
                        nth = nth - 1;
                    end
            end
        end
    endfunction

    reg [PLACES-1:0] held;
    reg [SUM_BITS-1:0] held_lowest;
    wire [PLACES-1:0] leaders = noted(compares, held, lowest != held_lowest, place, lanes_used, inhibitions, lowest);
    assign {by_chance, winner_place} = picked(wants_change ? leaders : 0, draw);

    always @(posedge clk)
        if (rewinds) begin
            held <= 0;
            held_lowest <= 0;
        end else if (compares) begin
            held <= leaders;
            held_lowest <= lowest;
        end
endmodule

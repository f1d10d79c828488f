// The channel comparator: the lowest inhibition wins, and the node that is on keeps a tie. Other ties go to
// the channel with the highest deviation, and then to the earlier node. A comparator that is narrower than
// its cluster holds the best of its earlier passes.
module genet_comparator #(
    parameter WIDTH = 2,
    parameter SUM_BITS = 9,
    parameter NODE_BITS = 3
) (
    input wire clk,
    input wire rewinds,
    input wire compares,
    // The node in lane 0.
    input wire [NODE_BITS-1:0] pass_node,
    input wire [31:0] lanes_used,
    input wire [WIDTH*SUM_BITS-1:0] inhibitions,
    // The state registers of the pass's nodes.
    input wire [WIDTH-1:0] feedback,
    input wire [WIDTH*32-1:0] deviations,
    output wire [NODE_BITS-1:0] winner,
    output wire [SUM_BITS-1:0] lowest,
    output wire no_change,
    output wire no_violation
);
    // A channel's key is {inhibition, inverted deviation}, and the lowest wins. One more bit lets the key
    // that is held before the first pass lose to all.
    localparam RANK_BITS = WIDTH > 1 ? $clog2(WIDTH) : 1;
    localparam KEY_BITS = 1 + SUM_BITS + RANK_BITS;
    // {the best key, its node, the inhibition of the node that is on}
    localparam HELD_BITS = KEY_BITS + NODE_BITS + SUM_BITS;

    function [HELD_BITS-1:0] compared(
        input enable, input [HELD_BITS-1:0] earlier, input [NODE_BITS-1:0] first, input [31:0] used,
        input [WIDTH*SUM_BITS-1:0] sums, input [WIDTH-1:0] on, input [WIDTH*32-1:0] ranks
    );
        reg [31:0] lane;
        reg [KEY_BITS-1:0] key, best;
        reg [NODE_BITS-1:0] node;
        reg [SUM_BITS-1:0] own;
        begin
            {best, node, own} = earlier;
            if (enable)
                for (lane = 0; lane < WIDTH; lane = lane + 1)
                    if (lane < used) begin
                        key = {1'b0, sums[lane*SUM_BITS+:SUM_BITS], ~ranks[lane*32+:RANK_BITS]};
                        if (key < best) {best, node} = {key, first + NODE_BITS'(lane)};
                        if (on[lane]) own = sums[lane*SUM_BITS+:SUM_BITS];
                    end
            compared = {best, node, own};
        end
    endfunction

    reg [HELD_BITS-1:0] held;
    wire [HELD_BITS-1:0] result =
        compared(compares, held, pass_node, lanes_used, inhibitions, feedback, deviations);
    assign lowest = result[HELD_BITS-2-:SUM_BITS];
    wire [SUM_BITS-1:0] on_inhibition = result[SUM_BITS-1:0];

    assign winner = result[SUM_BITS+:NODE_BITS];
    assign no_change = on_inhibition == lowest;
    assign no_violation = on_inhibition == 0;

    always @(posedge clk)
        if (rewinds) held <= HELD_BITS'(1) << HELD_BITS - 1;
        else if (compares) held <= result;
endmodule

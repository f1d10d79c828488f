// Finds what a column would learn, as the words go by: a weight in the lane of the node that is on joins
// two nodes that are on. Each end of a connection finds its own copy. If the convergence cycle turns out
// quiet, the bank adds 1 to every weight that was marked.
module genet_learner #(
    parameter PORTS = 1,
    parameter WIDTH = 2,
    parameter WEIGHT_BITS = 8,
    parameter SUM_BITS = 9,
    // Enough to count the words of its bank.
    parameter COUNT_BITS = 3
) (
    input wire clk,
    // At the end of a group, and of a convergence cycle with its learning.
    input wire rewinds,
    input wire forgets,
    input wire steps,
    // WIDTH or more if the node that is on belongs to another pass.
    input wire [31:0] on_lane,
    input wire [PORTS*WIDTH*WEIGHT_BITS-1:0] words,
    input wire [WIDTH*SUM_BITS-1:0] inhibitions,
    // The ports whose weight is violated and not yet saturated.
    output wire [PORTS-1:0] marks,
    // In this convergence cycle's earlier steps. Learning reads and writes them all, saturated or not.
    output wire [31:0] violated_words,
    // Whether any weight of this cluster has been marked.
    output wire learns
);
    // {how many weights are violated, the marks}
    function [COUNT_BITS+PORTS-1:0] examined(
        input enable, input [31:0] lane, input [PORTS*WIDTH*WEIGHT_BITS-1:0] weights
    );
        integer p;
        reg [COUNT_BITS-1:0] violations;
        reg [PORTS-1:0] ports;
        reg [WIDTH*WEIGHT_BITS-1:0] word;
        reg [WEIGHT_BITS-1:0] weight;
        begin
            violations = 0;
            ports = 0;
            if (enable && lane < WIDTH)
                for (p = 0; p < PORTS; p = p + 1) begin
                    word = weights[p*WIDTH*WEIGHT_BITS+:WIDTH*WEIGHT_BITS];
                    weight = word[lane*WEIGHT_BITS+:WEIGHT_BITS];
                    if (weight != 0) begin
                        violations = violations + 1'b1;
                        ports[p] = !(&weight);
                    end
                end
            examined = {violations, ports};
        end
    endfunction

    wire inhibited = steps && on_lane < WIDTH && inhibitions[on_lane*SUM_BITS+:SUM_BITS] != 0;
    wire [COUNT_BITS-1:0] found;
    assign {found, marks} = examined(inhibited, on_lane, words);

    reg marked;
    reg [COUNT_BITS-1:0] count;
    assign violated_words = 32'(count);
    assign learns = marked || marks != 0;

    always @(posedge clk) begin
        if (rewinds) marked <= 0;
        else if (inhibited) marked <= learns;
        if (forgets) count <= 0;
        else if (inhibited) count <= count + found;
    end
endmodule

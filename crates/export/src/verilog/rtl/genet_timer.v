// Counts the clock cycles for which `run` stays high, and marks the last of CLOCKS.
module genet_timer #(
    parameter [63:0] CLOCKS = 1
) (
    input wire clk,
    input wire run,
    output wire last
);
    localparam BITS = CLOCKS > 1 ? $clog2(CLOCKS) : 1;

    reg [BITS-1:0] elapsed;
    assign last = run && elapsed == BITS'(CLOCKS - 1);

    always @(posedge clk)
        if (run) elapsed <= elapsed + 1'b1;
        else elapsed <= 0;
endmodule

// Counts the clock cycles for which `run` stays high, and marks the last of CLOCKS.
module genet_timer #(
    parameter [63:0] CLOCKS = 1
) (
    input wire clk,
    input wire run,
    output wire last
);
    generate
        if (CLOCKS > 1) begin : counted
            localparam BITS = $clog2(CLOCKS);
            reg [BITS-1:0] elapsed;
            assign last = run && elapsed == BITS'(CLOCKS - 1);
            always @(posedge clk) elapsed <= run ? elapsed + 1'b1 : 0;
        end else begin : at_once
            assign last = run;
            wire unused = clk;
        end
    endgenerate
endmodule

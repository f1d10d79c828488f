// Counts groups, passes or steps, and with them the clusters, nodes or sources that they have covered.

`include "genet_tables.vh"

module genet_counter #(
    // The index stays below this for as long as anything reads it.
    parameter COUNT = 2,
    parameter STRIDE = 1,
    parameter COVERED_BITS = 2,
    parameter BITS = `GENET_BITS(COUNT - 1)
) (
    input wire clk,
    input wire clears,
    input wire advances,
    output wire [BITS-1:0] index,
    // index * STRIDE
    output wire [COVERED_BITS-1:0] covered
);
    generate
        if (COUNT == 1) begin : constant
            assign {index, covered} = 0;
            wire unused = &{clk, clears, advances};
        end else begin : counted
            reg [BITS-1:0] count;
            assign index = count;
            always @(posedge clk)
                if (clears) count <= 0;
                else if (advances) count <= count + 1'b1;

            if (STRIDE == 1 << $clog2(STRIDE)) begin : shifted
                assign covered = COVERED_BITS'(count) << $clog2(STRIDE);
            end else begin : added
                reg [COVERED_BITS-1:0] total;
                assign covered = total;
                always @(posedge clk)
                    if (clears) total <= 0;
                    else if (advances) total <= total + COVERED_BITS'(STRIDE);
            end
        end
    endgenerate
endmodule

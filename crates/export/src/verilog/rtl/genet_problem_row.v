// One row of problem.hex: a register on a fixed part, and otherwise a constant.

`include "genet_tables.vh"

module genet_problem_row #(
    parameter [0:0] FIXED = 0,
    parameter ROW = 1,
    parameter BITS = 1
) (
    input wire clk,
    input wire [2:0] table_number,
    input wire [`GENET_ROW_BITS-1:0] table_row,
    input wire [`GENET_TABLE_BITS-1:0] table_data,
    output wire [BITS-1:0] value
);
    generate
        if (FIXED) begin : written
            reg [BITS-1:0] held;
            always @(posedge clk)
                if (table_number == `GENET_PROBLEM_TABLE && 32'(table_row) == ROW) held <= BITS'(table_data);
            assign value = held;
        end else begin : read_only
            `GENET_NO_RAM reg [63:0] rows[0:`GENET_PROBLEM_ROWS-1];
            initial $readmemh("problem.hex", rows);
            assign value = BITS'(rows[ROW]);
        end
    endgenerate
    wire unused = &{clk, table_number, table_row};
    wire [`GENET_TABLE_BITS-1:0] unused_data = table_data;
endmodule

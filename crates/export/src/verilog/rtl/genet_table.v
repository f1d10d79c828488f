// The chip's one copy of a table: registers that the host writes on a fixed part, and otherwise constants.

`include "genet_tables.vh"

module genet_table #(
    parameter [0:0] FIXED = 0,
    parameter [2:0] NUMBER = `GENET_CLUSTER_TABLE,
    parameter FILE = "clusters.hex",
    parameter ROWS = 1,
    parameter BITS = `GENET_CLUSTER_BITS
) (
    input wire clk,
    input wire [2:0] table_number,
    input wire [`GENET_ROW_BITS-1:0] table_row,
    input wire [`GENET_TABLE_BITS-1:0] table_data,
    output wire [ROWS*BITS-1:0] rows
);
    // The row's number is decoded in two halves.
    localparam LOW_BITS = $clog2(ROWS) / 2;
    localparam BLOCK = 1 << LOW_BITS;

    generate
        if (FIXED) begin : written
            reg [ROWS*BITS-1:0] held;
`ifdef __ICARUS__
            // Showing the rows only once all are written spares their readers a new result for each.
            reg [ROWS*BITS-1:0] settled;
            always @* if (table_number != NUMBER) settled <= held;
            assign rows = settled;
`else
            assign rows = held;
`endif
            always @(posedge clk) begin : write
                integer first, row;
                if (table_number == NUMBER)
                    for (first = 0; first < ROWS; first = first + BLOCK)
                        if (32'(table_row) >> LOW_BITS == first >> LOW_BITS)
                            for (row = first; row < first + BLOCK && row < ROWS; row = row + 1)
                                if ((32'(table_row) & BLOCK - 1) == row - first)
                                    held[row*BITS+:BITS] <= BITS'(table_data);
            end
        end else begin : read_only
            `GENET_NO_RAM reg [BITS-1:0] lines[0:ROWS-1];
            reg [ROWS*BITS-1:0] joined, whole;
            assign rows = whole;
            initial begin : read
                integer row;
                $readmemh(FILE, lines);
                for (row = 0; row < ROWS; row = row + 1) joined[row*BITS+:BITS] = lines[row];
                whole = joined;
            end
        end
    endgenerate
    wire unused = &{clk, table_number, table_row};
    wire [`GENET_TABLE_BITS-1:0] unused_data = table_data;
endmodule

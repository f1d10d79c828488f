// A multiplexer of COUNT fields, which lie STRIDE bits apart from bit FIRST on. Bits past the end are 0.

`include "genet_tables.vh"

module genet_select #(
    parameter COUNT = 2,
    parameter BITS = 1,
    parameter FIRST = 0,
    parameter STRIDE = BITS,
    parameter ALL_BITS = COUNT * STRIDE
) (
    input wire [ALL_BITS-1:0] all,
    input wire [`GENET_BITS(COUNT - 1)-1:0] index,
    output wire [BITS-1:0] field
);
    localparam END = FIRST + (COUNT - 1) * STRIDE + BITS;
    wire [END-1:0] padded = END'({1'b0, all});

    genvar i;
    generate
        if (COUNT == 1) begin : only
            wire [BITS-1:0] first = padded[FIRST+:BITS];
            assign field = first;
            wire unused_index = index;
        end else begin : several
            wire [BITS-1:0] fields[0:COUNT-1];
            for (i = 0; i < COUNT; i = i + 1) begin : inputs
                assign fields[i] = padded[FIRST+i*STRIDE+:BITS];
            end
            assign field = fields[index];
        end
    endgenerate
`ifdef VERILATOR
    // Icarus Verilog would take seconds to load these copies of a large table.
    wire [END+ALL_BITS-1:0] unused = {padded, all};
`endif
endmodule

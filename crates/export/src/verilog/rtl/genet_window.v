// A shifter that reads TAKEN fields in a row, from field `first` on. Fields past the end are 0. It is much
// smaller than a multiplexer for each.

`include "genet_tables.vh"

module genet_window #(
    parameter COUNT = 2,
    parameter BITS = 1,
    parameter TAKEN = 1,
    parameter INDEX_BITS = 1
) (
    input wire [COUNT*BITS-1:0] all,
    input wire [INDEX_BITS-1:0] first,
    output wire [TAKEN*BITS-1:0] taken
);
    function [TAKEN*BITS-1:0] shifted(input [COUNT*BITS-1:0] fields, input [INDEX_BITS-1:0] by);
        integer stage;
        reg [COUNT*BITS-1:0] lowered;
        begin
            lowered = fields;
            `GENET_LOWER(lowered, by, INDEX_BITS, BITS)
            shifted = (TAKEN * BITS)'(lowered);
        end
    endfunction

    assign taken = shifted(all, first);
endmodule

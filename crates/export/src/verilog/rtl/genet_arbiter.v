// Whether a column that wants to change may latch. Under the arbitrated update it holds still if a rival
// wants to change too, whether or not that rival may.
module genet_arbiter #(
    parameter COLUMNS = 2,
    parameter [0:0] ARBITRATED = 1
) (
    input wire asks,
    input wire [COLUMNS-1:0] all_asking,
    // The lower columns whose clusters share a connection with this column's.
    input wire [COLUMNS-1:0] rivals,
    output wire granted
);
    assign granted = asks && !(ARBITRATED && (all_asking & rivals) != 0);
endmodule

// How a module keeps one of the tables that describe the problem. Each table's file says what its rows hold.
//
// A chip that is built for one problem has them as read-only memory. On a fixed part they are writable, and the
// host fills them during reset: in each clock cycle, row `table_row` of table `table_number` takes `table_data`.
// Every module that reads a table has a copy of its own, which stands for one more read port.
`ifndef GENET_TABLES
`define GENET_TABLES

`define GENET_NO_TABLE 3'd0
`define GENET_PROBLEM_TABLE 3'd1
`define GENET_CLUSTER_TABLE 3'd2
`define GENET_NEIGHBOUR_TABLE 3'd3
`define GENET_RIVAL_TABLE 3'd4
`define GENET_DEVIATION_TABLE 3'd5
`define GENET_BOUND_TABLE 3'd6
`define GENET_LINK_TABLE 3'd7

`define GENET_PROBLEM_ROWS 9
`define GENET_CLUSTER_BITS 256

`define GENET_TABLE(NAME, BITS, DEPTH, NUMBER, FILE) \
    reg [(BITS)-1:0] NAME[0:(DEPTH)-1]; \
    generate \
        if (FIXED) begin : NAME``_written \
            always @(posedge clk) if (table_number == NUMBER) NAME[table_row] <= table_data[(BITS)-1:0]; \
        end else begin : NAME``_read_only \
            initial $readmemh(FILE, NAME); \
        end \
    endgenerate \
    wire NAME``_unused = &{clk, table_number, table_row, table_data};

`endif

// One column's way to the weights. Words that the cache has come from there at once, and the others over the
// bus, after those of the columns before it.
module genet_memory_port #(
    parameter ADDRESS_BITS = 3,
    parameter PORTS = 1,
    parameter WIDTH = 2,
    parameter LANE_BITS = 2,
    parameter WEIGHT_BITS = 8,
    parameter MOST_MARKS = 2,
    parameter QUEUE_BITS = 4,
    parameter [0:0] FREE_MEMORY = 1,
    parameter [0:0] CACHED = 0
) (
    input wire clk,
    input wire reset,
    input wire [PORTS-1:0] requests,
    input wire [PORTS*ADDRESS_BITS-1:0] addresses,
    input wire [PORTS-1:0] hits,
    input wire [PORTS*WIDTH*WEIGHT_BITS-1:0] cached_data,
    // How many of the words must cross the bus, and whether any.
    output wire [$clog2(PORTS+1)-1:0] asks,
    output wire reads,
    output wire [PORTS-1:0] valid,
    output wire [PORTS*WIDTH*WEIGHT_BITS-1:0] data,

    // genet_weight_bank says what these are.
    input wire [QUEUE_BITS-1:0] asked_before,
    output wire [QUEUE_BITS-1:0] asked_so_far,
    input wire [QUEUE_BITS-1:0] moved_before,
    input wire [QUEUE_BITS-1:0] moved,
    input wire [PORTS*WIDTH*WEIGHT_BITS-1:0] words,
    input wire [PORTS-1:0] marks,
    input wire [PORTS*LANE_BITS-1:0] mark_lanes,
    input wire learn,
    input wire next_cycle
);
    wire [PORTS-1:0] misses = CACHED ? requests & ~hits : requests;
    assign reads = misses != 0;
    generate
        if (FREE_MEMORY) begin : uncounted
            assign asks = 0;
        end else begin : counted
            genet_adder_tree #(.TERMS(PORTS), .SUM_BITS($clog2(PORTS + 1))) counter (.terms(misses), .sums(asks));
        end
    endgenerate

    wire [PORTS-1:0] arrived;
    wire [PORTS*WIDTH*WEIGHT_BITS-1:0] fetched;
    assign valid = CACHED ? arrived | hits : arrived;
    assign data = CACHED ? fetched | cached_data : fetched;

    genet_weight_bank #(
        .ADDRESS_BITS(ADDRESS_BITS), .PORTS(PORTS), .WIDTH(WIDTH), .LANE_BITS(LANE_BITS),
        .WEIGHT_BITS(WEIGHT_BITS), .MOST_MARKS(MOST_MARKS), .QUEUE_BITS(QUEUE_BITS), .FREE_MEMORY(FREE_MEMORY)
    ) bank (
        .clk, .reset, .requests(misses), .addresses, .valid(arrived), .data(fetched),
        .asked_before, .asked_so_far, .moved_before, .moved, .words, .marks, .mark_lanes, .learn, .next_cycle
    );
endmodule

// What a column does for the constraint nodes that its cluster feeds.
//
// They are the cluster's last sources. At such a port the word holds the node's weight, and each lane gets that
// weight times the excess that there would be with the lane's node on.

`include "genet_tables.vh"

module genet_constraint_ports #(
    parameter [0:0] FIXED = 0,
    parameter PORTS = 1,
    parameter WIDTH = 2,
    parameter WEIGHT_BITS = 8,
    parameter SUM_BITS = 14,
    parameter CONSTRAINT_NODES = 1,
    parameter LINKS = 3,
    parameter MOST_FEEDS = 1,
    parameter COEFFICIENT_BITS = 1,
    parameter COUNT_BITS = 5,
    parameter CONSTRAINT_BITS = `GENET_BITS(CONSTRAINT_NODES - 1)
) (
    input wire clk,
    input wire [2:0] table_number,
    input wire [`GENET_ROW_BITS-1:0] table_row,
    input wire [`GENET_TABLE_BITS-1:0] table_data,

    // The cluster: its links, which run by constraint node and then by pass, and two of its nodes as places.
    input wire [31:0] first_link,
    input wire [31:0] feeds,
    input wire [31:0] passes,
    input wire [31:0] on_place,
    input wire [31:0] winner_place,

    // The step: the ports that have a constraint node, and the feed that port 0 would have.
    input wire [PORTS-1:0] ports,
    input wire [31:0] feed_at_first_port,
    input wire [31:0] place,
    input wire [31:0] lanes_used,
    input wire steps,
    input wire [PORTS*WIDTH*WEIGHT_BITS-1:0] words,
    // The constraint node at each of those ports.
    output wire [PORTS*CONSTRAINT_BITS-1:0] nodes,
    output wire [WIDTH*SUM_BITS-1:0] inhibitions,
    // The ports, and the constraint nodes, whose weight is violated and not yet saturated.
    output wire [PORTS-1:0] marks,
    output wire [CONSTRAINT_NODES-1:0] marked,

    // Two chains through the columns add a change to the counts: as it ripples, and as it is latched.
    input wire ripples,
    input wire [CONSTRAINT_NODES*COUNT_BITS-1:0] rippled_in,
    output wire [CONSTRAINT_NODES*COUNT_BITS-1:0] rippled_out,
    input wire changes,
    input wire [CONSTRAINT_NODES*COUNT_BITS-1:0] latched_in,
    output wire [CONSTRAINT_NODES*COUNT_BITS-1:0] latched_out,
    // The constraint nodes that the latched change feeds.
    output wire [CONSTRAINT_NODES-1:0] touched
);
    `include "genet_links.vh"

    localparam ALL_COUNT_BITS = CONSTRAINT_NODES * COUNT_BITS;

    function [PORTS*CONSTRAINT_BITS-1:0] wired(input [PORTS-1:0] used, input [31:0] first, input [31:0] stride);
        reg [31:0] p;
        begin
            wired = 0;
            for (p = 0; p < PORTS; p = p + 1) if (used[p]) wired[p*CONSTRAINT_BITS+:CONSTRAINT_BITS] = CONSTRAINT_BITS'(node_of(first + p * stride));
        end
    endfunction

    // {the marked constraint nodes, the marks, the inhibitions}
    function [CONSTRAINT_NODES+PORTS+WIDTH*SUM_BITS-1:0] summed(
        input [PORTS-1:0] used, input [31:0] first, input [31:0] stride, input [31:0] on, input [31:0] from,
        input [31:0] lanes, input [PORTS*WIDTH*WEIGHT_BITS-1:0] weights, input [ALL_COUNT_BITS-1:0] counts
    );
        reg [31:0] p, lane, link, node;
        reg [WEIGHT_BITS-1:0] weight;
        reg [COUNT_BITS-1:0] count, rest;
        reg [CONSTRAINT_NODES-1:0] which;
        reg [PORTS-1:0] at;
        reg [WIDTH*SUM_BITS-1:0] sums;
        begin
            which = 0;
            at = 0;
            sums = 0;
            for (p = 0; p < PORTS; p = p + 1)
                if (used[p]) begin
                    link = first + p * stride;
                    node = node_of(link);
                    weight = weights[p*WIDTH*WEIGHT_BITS+:WEIGHT_BITS];
                    count = counts[node*COUNT_BITS+:COUNT_BITS];
                    rest = count - coefficient(link, on);
                    for (lane = 0; lane < WIDTH; lane = lane + 1)
                        if (lane < lanes)
                            sums[lane*SUM_BITS+:SUM_BITS] = sums[lane*SUM_BITS+:SUM_BITS]
                                + SUM_BITS'(weight) * SUM_BITS'(excess(rest + coefficient(link, from + lane)));
                    if (from == 0 && excess(count) != 0 && !(&weight)) {which[node], at[p]} = 2'b11;
                end
            summed = {which, at, sums};
        end
    endfunction

    // {the constraint nodes that the cluster feeds, the counts after its change}
    function [CONSTRAINT_NODES+ALL_COUNT_BITS-1:0] changed(
        input enable, input [31:0] first, input [31:0] used, input [31:0] stride, input [31:0] from,
        input [31:0] to, input [ALL_COUNT_BITS-1:0] earlier
    );
        reg [31:0] feed, link, node;
        reg [CONSTRAINT_NODES-1:0] which;
        reg [ALL_COUNT_BITS-1:0] counts;
        begin
            which = 0;
            counts = earlier;
            if (enable)
                for (feed = 0; feed < MOST_FEEDS; feed = feed + 1)
                    if (feed < used) begin
                        link = first + feed * stride;
                        node = node_of(link);
                        which[node] = 1;
                        counts[node*COUNT_BITS+:COUNT_BITS] =
                            counts[node*COUNT_BITS+:COUNT_BITS] - coefficient(link, from) + coefficient(link, to);
                    end
            changed = {which, counts};
        end
    endfunction

    wire [31:0] link_at_first_port = first_link + feed_at_first_port * passes;
    assign nodes = wired(ports, link_at_first_port, passes);

`ifdef __ICARUS__
    // Letting a ripple run through the whole chain first spares every column a new sum for each glitch.
    reg [ALL_COUNT_BITS-1:0] settled;
    always @* settled <= rippled_in;
`else
    wire [ALL_COUNT_BITS-1:0] settled = rippled_in;
`endif
    assign {marked, marks, inhibitions} =
        summed(steps ? ports : 0, link_at_first_port, passes, on_place, place, lanes_used, words, settled);

    wire [CONSTRAINT_NODES-1:0] unused_rippled;
    assign {unused_rippled, rippled_out} =
        changed(ripples, first_link, feeds, passes, on_place, winner_place, rippled_in);
    assign {touched, latched_out} = changed(changes, first_link, feeds, passes, on_place, winner_place, latched_in);
endmodule

// What a column sums for the constraint nodes that its cluster feeds.
//
// They are the cluster's last sources. At such a port the word holds the node's weight, and each lane gets that
// weight times the excess that there would be with the lane's node on.

`include "genet_tables.vh"

module genet_constraint_ports #(
    parameter PORTS = 1,
    parameter WIDTH = 2,
    parameter WEIGHT_BITS = 8,
    parameter SUM_BITS = 14,
    parameter CONSTRAINT_NODES = 1,
    parameter LINKS = 3,
    parameter MOST_FEEDS = 1,
    parameter COEFFICIENT_BITS = 1,
    parameter COUNT_BITS = 5,
    parameter LINK_BITS = `GENET_LINK_BITS,
    parameter INDEX_BITS = `GENET_BITS(LINKS),
    parameter FEED_BITS = `GENET_BITS(MOST_FEEDS + PORTS),
    parameter CONSTRAINT_BITS = `GENET_BITS(CONSTRAINT_NODES - 1)
) (
    input wire [LINKS*LINK_BITS-1:0] links,
    input wire [INDEX_BITS-1:0] first_of_pass,
    input wire [MOST_FEEDS*LINK_BITS-1:0] on_links,
    input wire [CONSTRAINT_NODES*COUNT_BITS-1:0] counts,

    // The step: the ports that have a constraint node, and the feed that a port after the last would have.
    input wire [PORTS-1:0] ports,
    input wire [FEED_BITS-1:0] next_feed,
    // The column takes a step of its first pass.
    input wire examines,
    input wire [PORTS*WIDTH*WEIGHT_BITS-1:0] words,
    // The constraint node at each of those ports.
    output wire [PORTS*CONSTRAINT_BITS-1:0] nodes,
    output wire [WIDTH*SUM_BITS-1:0] inhibitions,
    // The ports, and the constraint nodes, whose weight is violated and not yet saturated.
    output wire [PORTS-1:0] marks,
    output wire [CONSTRAINT_NODES-1:0] marked
);
    `include "genet_links.vh"

    localparam PRODUCT_BITS = WEIGHT_BITS + COUNT_BITS - 1;
    localparam SHIFT_BITS = `GENET_BITS(LINKS + PORTS);

    // The feeds may begin at any port, so both windows open PORTS fields early.
    wire [PORTS*LINK_BITS-1:0] port_links, on_ports;
    genet_window #(.COUNT(LINKS + PORTS), .BITS(LINK_BITS), .TAKEN(PORTS), .INDEX_BITS(SHIFT_BITS)) of_links (
        .all({links, (PORTS * LINK_BITS)'(0)}), .first(SHIFT_BITS'(first_of_pass) + SHIFT_BITS'(next_feed)),
        .taken(port_links)
    );
    genet_window #(.COUNT(MOST_FEEDS + PORTS), .BITS(LINK_BITS), .TAKEN(PORTS), .INDEX_BITS(FEED_BITS)) of_on (
        .all({on_links, (PORTS * LINK_BITS)'(0)}), .first(next_feed), .taken(on_ports)
    );

`ifdef __ICARUS__
    // Letting a ripple run through the whole chain first spares every column a new sum for each glitch.
    reg [CONSTRAINT_NODES*COUNT_BITS-1:0] settled;
    always @* settled <= counts;
`else
    wire [CONSTRAINT_NODES*COUNT_BITS-1:0] settled = counts;
`endif

    function [WIDTH*PRODUCT_BITS-1:0] weighted(
        input enable, input [WEIGHT_BITS-1:0] by, input [COUNT_BITS-1:0] others, input [WIDTH*COEFFICIENT_BITS-1:0] own
    );
        integer lane;
        begin
            weighted = 0;
            if (enable)
                for (lane = 0; lane < WIDTH; lane = lane + 1)
                    weighted[lane*PRODUCT_BITS+:PRODUCT_BITS] = PRODUCT_BITS'(by)
                        * PRODUCT_BITS'(excess(others + COUNT_BITS'(own[lane*COEFFICIENT_BITS+:COEFFICIENT_BITS])));
        end
    endfunction

    function [CONSTRAINT_NODES-1:0] decoded(input [PORTS-1:0] among, input [PORTS*CONSTRAINT_BITS-1:0] which);
        integer p;
        begin
            decoded = 0;
            for (p = 0; p < PORTS; p = p + 1)
                if (among[p]) decoded = decoded | CONSTRAINT_NODES'(1) << which[p*CONSTRAINT_BITS+:CONSTRAINT_BITS];
        end
    endfunction

    wire [COUNT_BITS-1:0] count_of[0:CONSTRAINT_NODES-1];
    wire [PORTS*WIDTH*PRODUCT_BITS-1:0] products;
    genvar i;
    generate
        for (i = 0; i < CONSTRAINT_NODES; i = i + 1) begin : counted
            assign count_of[i] = settled[i*COUNT_BITS+:COUNT_BITS];
        end
        for (i = 0; i < PORTS; i = i + 1) begin : each
            wire [CONSTRAINT_BITS-1:0] node = port_links[i*LINK_BITS+:CONSTRAINT_BITS];
            wire [WEIGHT_BITS-1:0] weight = words[i*WIDTH*WEIGHT_BITS+:WEIGHT_BITS];
            wire [COUNT_BITS-1:0] count = count_of[node];
            wire [COUNT_BITS-1:0] rest = count - COUNT_BITS'(on_ports[i*LINK_BITS+CONSTRAINT_BITS+:COEFFICIENT_BITS]);
            assign nodes[i*CONSTRAINT_BITS+:CONSTRAINT_BITS] = node;
            assign products[i*WIDTH*PRODUCT_BITS+:WIDTH*PRODUCT_BITS] =
                weighted(ports[i], weight, rest, port_links[i*LINK_BITS+CONSTRAINT_BITS+:WIDTH*COEFFICIENT_BITS]);
            assign marks[i] = examines && ports[i] && $signed(count) > 0 && !(&weight);
        end
    endgenerate

    genet_adder_tree #(.TERMS(PORTS), .LANES(WIDTH), .BITS(PRODUCT_BITS), .SUM_BITS(SUM_BITS)) tree (
        .terms(products), .sums(inhibitions)
    );
    assign marked = decoded(marks, nodes);
    wire [PORTS*WIDTH*WEIGHT_BITS-1:0] unused_lanes = words;
    wire [PORTS*LINK_BITS-1:0] unused_fields = port_links, unused_on = on_ports;
endmodule

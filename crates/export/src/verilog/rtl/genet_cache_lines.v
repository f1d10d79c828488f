// Which line of the cache each of a column's words may be kept in.
//
// Each *position*, which is one source of one pass of a cluster, has `ways` lines of its own, and the first
// `wider` have one more. The source's node that is on picks among them. With no positions, the address picks.
module genet_cache_lines #(
    parameter LINES = 4,
    parameter PORTS = 1,
    parameter ADDRESS_BITS = 3,
    parameter LINE_BITS = 3,
    parameter NODE_BITS = 3,
    // Whether no problem has positions.
    parameter [0:0] BY_ADDRESS = 0
) (
    input wire [LINE_BITS-1:0] in_use,
    input wire [ADDRESS_BITS-1:0] positions,
    input wire [LINE_BITS-1:0] ways,
    input wire [LINE_BITS-1:0] wider,
    input wire [PORTS-1:0] ports,
    input wire [PORTS*ADDRESS_BITS-1:0] addresses,
    // For each port, {node, position}.
    input wire [PORTS*(NODE_BITS+ADDRESS_BITS)-1:0] keys,
    // LINES for a word that has none.
    output wire [PORTS*LINE_BITS-1:0] lines
);
    localparam KEY_BITS = NODE_BITS + ADDRESS_BITS;
    localparam [LINE_BITS-1:0] NONE = LINE_BITS'(LINES);

    genvar p;
    generate
        for (p = 0; p < PORTS; p = p + 1) begin : each
            wire [ADDRESS_BITS-1:0] address = addresses[p*ADDRESS_BITS+:ADDRESS_BITS];
            wire [LINE_BITS-1:0] line;
            if (BY_ADDRESS) begin : of_rows
                assign line = LINE_BITS'(address % ADDRESS_BITS'(in_use));
                wire unused = &{positions, ways, wider, keys};
            end else begin : of_sources
                wire [ADDRESS_BITS-1:0] position = keys[p*KEY_BITS+:ADDRESS_BITS];
                wire [NODE_BITS-1:0] node = keys[p*KEY_BITS+ADDRESS_BITS+:NODE_BITS];
                wire [LINE_BITS-1:0] own = ways + LINE_BITS'(position < ADDRESS_BITS'(wider));
                // More ways than nodes leave nothing to divide.
                wire [NODE_BITS-1:0] way = own >> NODE_BITS != 0 ? node : node % NODE_BITS'(own);
                // Without positions, the cache has a line for every word.
                assign line = positions == 0 ? LINE_BITS'(address) : own == 0 ? NONE :
                    LINE_BITS'(way) * LINE_BITS'(positions) + LINE_BITS'(position);
                wire unused = &{in_use, address, way};
            end
            assign lines[p*LINE_BITS+:LINE_BITS] = ports[p] ? line : NONE;
        end
    endgenerate
endmodule

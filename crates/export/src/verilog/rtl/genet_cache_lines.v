// Which line of the cache each of a column's words may be kept in.
//
// Each *position*, which is one source of one pass of a cluster, has `ways` lines of its own, and the first
// `wider` have one more. The source's node that is on picks among them. With no positions, the address picks.
module genet_cache_lines #(
    parameter LINES = 4,
    parameter PORTS = 1,
    parameter ADDRESS_BITS = 3,
    parameter LINE_BITS = 3
) (
    // {wider, ways, positions, the lines in use}
    input wire [127:0] shape,
    input wire [PORTS-1:0] ports,
    input wire [PORTS*ADDRESS_BITS-1:0] addresses,
    // For each port, {node, position}.
    input wire [PORTS*64-1:0] keys,
    // LINES for a word that has none.
    output wire [PORTS*LINE_BITS-1:0] lines
);
    function [PORTS*LINE_BITS-1:0] picked(
        input [127:0] sizes, input [PORTS-1:0] used, input [PORTS*ADDRESS_BITS-1:0] at, input [PORTS*64-1:0] wired
    );
        reg [31:0] p, wider, ways, positions, in_use, node, position, own;
        begin
            {wider, ways, positions, in_use} = sizes;
            for (p = 0; p < PORTS; p = p + 1) begin
                {node, position} = wired[p*64+:64];
                own = ways + 32'(position < wider);
                picked[p*LINE_BITS+:LINE_BITS] = LINE_BITS'(
                    !used[p] ? LINES :
                    positions == 0 ? 32'(at[p*ADDRESS_BITS+:ADDRESS_BITS]) % in_use :
                    own == 0 ? LINES : node % own * positions + position
                );
            end
        end
    endfunction

    assign lines = picked(shape, ports, addresses, keys);
endmodule

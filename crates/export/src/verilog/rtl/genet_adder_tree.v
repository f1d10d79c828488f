// A carry-save (Wallace) tree for each lane, and the adder that ends it. With one lane of one bit it counts the
// terms that are 1.
//
// All lanes and all of a level's full adders are written as one operation on a wide vector, which a simulator does
// many times faster than one for each. Every mask and shift is a constant, and so only wiring.
module genet_adder_tree #(
    parameter TERMS = 2,
    parameter LANES = 1,
    parameter BITS = 1,
    parameter SUM_BITS = 2
) (
    // By term, and then by lane.
    input wire [TERMS*LANES*BITS-1:0] terms,
    output wire [LANES*SUM_BITS-1:0] sums
);
    // A sum wraps round if SUM_BITS cannot hold it.
    localparam FULL_BITS = BITS + $clog2(TERMS) < SUM_BITS ? BITS + $clog2(TERMS) : SUM_BITS;
    localparam GUARD_BITS = FULL_BITS - BITS;
    localparam ROW_BITS = LANES * FULL_BITS;
    localparam ALL_BITS = TERMS * ROW_BITS;

    // Each level turns every three rows into two.
    function integer rows_after(input integer depth);
        integer done;
        begin
            rows_after = TERMS;
            for (done = 0; done < depth; done = done + 1) rows_after = rows_after - rows_after / 3;
        end
    endfunction

    function integer levels_for(input integer terms_left);
        integer left;
        begin
            levels_for = 0;
            for (left = terms_left; left > 2; left = left - left / 3) levels_for = levels_for + 1;
        end
    endfunction

    localparam DEPTH = levels_for(TERMS);

    // Gives every field its guard bits: the upper half of the fields moves up, then the upper half of each half,
    // and so on. `starts` marks where each run of fields begins.
    function [ALL_BITS-1:0] widened(input [TERMS*LANES*BITS-1:0] fields);
        integer half;
        reg [ALL_BITS-1:0] starts, staying;
        begin
            widened = ALL_BITS'(fields);
            starts = 1;
            for (half = GUARD_BITS == 0 ? 0 : 1 << $clog2(TERMS * LANES) >> 1; half > 0; half = half >> 1) begin
                staying = widened & (starts << half * BITS) - starts;
                widened = staying | (widened & ~staying) << half * GUARD_BITS;
                starts = starts | starts << half * FULL_BITS;
            end
        end
    endfunction

    genvar level;
    generate
        for (level = 0; level <= DEPTH; level = level + 1) begin : levels
            localparam ROWS = rows_after(level);
            wire [ROWS*ROW_BITS-1:0] rows;
            if (level == 0) begin : leaves
                assign rows = widened(terms);
            end else begin : adders
                localparam EARLIER = rows_after(level - 1);
                localparam THIRD = EARLIER / 3 * ROW_BITS;
                // No carry leaves its lane.
                wire [ROW_BITS-1:0] may_carry = {LANES{{FULL_BITS - 1{1'b1}}, 1'b0}};

                function [ROWS*ROW_BITS-1:0] compressed(input [EARLIER*ROW_BITS-1:0] all, input [ROW_BITS-1:0] mask);
                    reg [THIRD-1:0] a, b, c, both, one, passed;
                    begin
                        {c, b, a} = all[3*THIRD-1:0];
                        both = a & b;
                        one = (a | b) & ~both;
                        passed = one & c;
                        compressed = (ROWS * ROW_BITS)'(all >> THIRD);
                        compressed[2*THIRD-1:0] = {(both | passed) << 1 & {EARLIER / 3{mask}}, (one | c) & ~passed};
                    end
                endfunction

                assign rows = compressed(levels[level-1].rows, may_carry);
            end
        end
    endgenerate

    localparam LAST_BITS = (TERMS == 1 ? 1 : 2) * ROW_BITS;

    // A simulator copies a whole vector to read any part of it, so the lanes are taken out a few at a time.
    localparam FEW = LANES < 32 ? LANES : 32;

    function [LANES*SUM_BITS-1:0] added(input [LAST_BITS-1:0] last_rows);
        integer first, lane;
        reg [FEW*FULL_BITS-1:0] a, b;
        begin
            for (first = 0; first < LANES; first = first + FEW) begin
                a = (FEW * FULL_BITS)'(last_rows >> first * FULL_BITS);
                b = (FEW * FULL_BITS)'(last_rows >> ROW_BITS + first * FULL_BITS);
                for (lane = 0; lane < FEW && first + lane < LANES; lane = lane + 1)
                    added[(first+lane)*SUM_BITS+:SUM_BITS] =
                        SUM_BITS'(a[lane*FULL_BITS+:FULL_BITS]) + SUM_BITS'(b[lane*FULL_BITS+:FULL_BITS]);
            end
        end
    endfunction

    assign sums = added(levels[DEPTH].rows);
endmodule

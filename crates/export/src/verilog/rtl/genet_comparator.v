// The channel comparator, as a tournament: the lowest inhibition wins, and the node that is on keeps a tie. Other
// ties go to the channel with the highest deviation, and then to the earlier node. A comparator that is narrower
// than its cluster holds the best of its earlier passes.

`include "genet_tables.vh"

module genet_comparator #(
    parameter WIDTH = 2,
    parameter SUM_BITS = 9,
    parameter PLACE_BITS = 2,
    parameter [0:0] HAS_PASSES = 0,
    // Whether its group may latch in a later clock cycle than it compares in.
    parameter [0:0] HOLDS = 0,
    parameter RANK_BITS = `GENET_BITS(WIDTH - 1)
) (
    input wire clk,
    input wire rewinds,
    input wire compares,
    // The place in its cluster of the node in lane 0.
    input wire [PLACE_BITS-1:0] place,
    input wire [WIDTH-1:0] used_lanes,
    input wire [WIDTH*SUM_BITS-1:0] inhibitions,
    // The lane of the node that is on, if this pass has it.
    input wire [WIDTH-1:0] feedback,
    input wire [WIDTH*RANK_BITS-1:0] deviations,
    output wire [PLACE_BITS-1:0] winner_place,
    // While it compares: the lowest inhibition of this pass and the earlier ones, and whether they had none so low.
    output wire [SUM_BITS-1:0] lowest,
    output wire lowers,
    // Both are high until it has compared.
    output wire no_change,
    output wire no_violation
);
    // A lane's key is {whether it is idle, its inhibition, whether its node is off, its inverted deviation}.
    localparam KEY_BITS = 2 + SUM_BITS + RANK_BITS;
    localparam DEPTH = $clog2(WIDTH);

    wire [WIDTH-1:0] inhibited;
    genvar level, i;
    generate
        for (level = 0; level <= DEPTH; level = level + 1) begin : rounds
            for (i = 0; i <= WIDTH - 1 >> level; i = i + 1) begin : ties
                wire [KEY_BITS-1:0] key;
                wire [RANK_BITS-1:0] lane;
                if (level == 0) begin : entry
                    wire [SUM_BITS-1:0] sum = inhibitions[i*SUM_BITS+:SUM_BITS];
                    assign key = {i > 0 && !used_lanes[i], sum, !feedback[i], ~deviations[i*RANK_BITS+:RANK_BITS]};
                    assign lane = RANK_BITS'(i);
                    assign inhibited[i] = sum != 0;
                end else if (2 * i + 1 << level - 1 < WIDTH) begin : played
                    wire later_wins = rounds[level-1].ties[2*i+1].key < rounds[level-1].ties[2*i].key;
                    assign key = later_wins ? rounds[level-1].ties[2*i+1].key : rounds[level-1].ties[2*i].key;
                    assign lane = later_wins ? rounds[level-1].ties[2*i+1].lane : rounds[level-1].ties[2*i].lane;
                end else begin : bye
                    assign key = rounds[level-1].ties[2*i].key;
                    assign lane = rounds[level-1].ties[2*i].lane;
                end
            end
        end
    endgenerate

    // Lane 0 is never idle, so neither is the winner.
    wire [KEY_BITS-2:0] key = rounds[DEPTH].ties[0].key[KEY_BITS-2:0];
    wire unused = &{rounds[DEPTH].ties[0].key[KEY_BITS-1], rounds[DEPTH].ties[0].lane};
    wire [SUM_BITS-1:0] least = key[KEY_BITS-2-:SUM_BITS];
    wire [PLACE_BITS-1:0] leader = place + PLACE_BITS'(rounds[DEPTH].ties[0].lane);
    wire violates = compares && (inhibited & feedback) != 0;

    // Whether this pass has the winner so far.
    wire leads;
    generate
        if (HOLDS) begin : holding
            reg [PLACE_BITS-1:0] held_place;
            reg changes, violated;
            assign winner_place = leads ? leader : held_place;
            assign no_change = leads ? !key[RANK_BITS] : !changes;
            assign no_violation = !(violated || violates);
            always @(posedge clk) begin
                held_place <= winner_place;
                {changes, violated} <= rewinds ? 0 : ~{no_change, no_violation};
            end
        end else begin : at_once
            assign {winner_place, no_change, no_violation} = {leader, !(leads && key[RANK_BITS]), !violates};
            wire unused_clock = &{clk, rewinds};
        end

        if (HAS_PASSES) begin : passes
            reg [KEY_BITS-2:0] best;
            wire [SUM_BITS-1:0] earlier = best[KEY_BITS-2-:SUM_BITS];
            assign leads = compares && (place == 0 || key < best);
            assign lowers = place == 0 || least < earlier;
            assign lowest = lowers ? least : earlier;
            always @(posedge clk) if (leads) best <= key;
        end else begin : one_pass
            assign {leads, lowers, lowest} = {compares, 1'b1, least};
            wire unused_rank = &key[RANK_BITS-1:0];
        end
    endgenerate
endmodule

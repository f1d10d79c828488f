// A self-timed GENET chip. It has delays in place of a clock, so it is for simulation only.
//
// Within one instant, clusters latch in the active region, and registers and wires change in the non-blocking one.
// Clusters then begin or drop their wishes, and the controller waits for a second non-blocking round.
`timescale 1ps / 1ps

// A cluster: its comparator, its delay line, its register, and the wire to the other clusters.
module genet_timed_cluster #(
    parameter NODES = 2,
    parameter NUMBER = 0,
    parameter START = 0,
    parameter [63:0] DELAY = 1
) (
    // Each node's inhibition, which is minus its level.
    input [64*NODES-1:0] sums,
    input learning,
    // The place of the node that is on, here and at the far end of the wire.
    output reg [31:0] on = START,
    output reg [31:0] arrived = START,
    output reg no_change = 1,
    output reg no_violation = 1
);
    localparam [63:0] GOLDEN = 64'h9e3779b97f4a7c15;
    // What each stream of draws is for.
    localparam [63:0] TIES = 3, OFFSET = 5, SPREAD = 21, JITTER = 22;

    // The SplitMix64 finaliser (Steele, Lea and Flood, 2014).
    function automatic [63:0] mix(input [63:0] bits);
        begin
            mix = (bits ^ (bits >> 30)) * 64'hbf58476d1ce4e5b9;
            mix = (mix ^ (mix >> 27)) * 64'h94d049bb133111eb;
            mix = mix ^ (mix >> 31);
        end
    endfunction

    function automatic [63:0] draw(input [63:0] seed, purpose, major, minor);
        draw = mix(mix(mix(mix(seed) + purpose * GOLDEN) + major * GOLDEN) + (minor + 1) * GOLDEN);
    endfunction

    // The quantile of the normal distribution, by Acklam's (2003) approximation.
    function automatic real normal(input [63:0] bits);
        real centred, beyond, x, above, below;
        begin
            centred = bits >> 12;
            centred = (centred + 0.5) / 4503599627370496.0 - 0.5;
            beyond = centred < 0.0 ? 0.5 + centred : 0.5 - centred;
            if (beyond >= 0.02425) begin
                x = centred * centred;
                above = ((-39.69683028665376 * x + 220.9460984245205) * x - 275.9285104469687) * x;
                above = ((above + 138.357751867269) * x - 30.66479806614716) * x + 2.506628277459239;
                below = ((-54.47609879822406 * x + 161.5858368580409) * x - 155.6989798598866) * x;
                below = ((below + 66.80131188771972) * x - 13.28068155288572) * x + 1.0;
                normal = centred * above / below;
            end else begin
                x = $sqrt(-2.0 * $ln(beyond));
                above = ((-0.007784894002430293 * x - 0.3223964580411365) * x - 2.400758277161838) * x;
                above = ((above - 2.549732539343734) * x + 4.374664141464968) * x + 2.938163982698783;
                below = ((0.007784695709041462 * x + 0.3224671290700398) * x + 2.445134137142996) * x;
                below = (below + 3.754408661907416) * x + 1.0;
                normal = centred < 0.0 ? above / below : -above / below;
            end
        end
    endfunction

    function automatic [63:0] varied(input [63:0] mean, input real sigma, input [63:0] bits);
        real picoseconds;
        begin
            picoseconds = mean;
            picoseconds = $floor(picoseconds * (1.0 + sigma * normal(bits)) + 0.5);
            varied = picoseconds < 1.0 ? 1.0 : picoseconds;
        end
    endfunction

    function automatic [63:0] lowest(input [64*NODES-1:0] all);
        integer place;
        begin
            lowest = ~64'd0;
            for (place = 0; place < NODES; place = place + 1)
                if (all[64*place+:64] < lowest) lowest = all[64*place+:64];
        end
    endfunction

    function automatic [31:0] winner(input [64*NODES-1:0] all, input [63:0] wish);
        reg [63:0] least, tied, offset, highest_offset;
        reg [127:0] scaled;
        integer place;
        begin
            least = lowest(all);
            tied = 0;
            for (place = 0; place < NODES; place = place + 1) tied = tied + (all[64*place+:64] == least);
            scaled = `GENET_TIES == "random" ? {64'd0, draw(`GENET_SEED, TIES, wish, NUMBER)} * tied : 0;
            {tied, highest_offset} = 0;
            for (place = 0; place < NODES; place = place + 1)
                if (all[64*place+:64] == least) begin
                    offset = `GENET_TIES == "deviation" ? draw(`GENET_DIE_SEED, OFFSET, NUMBER, place) : 0;
                    if (tied == scaled[127:64] || offset > highest_offset) begin
                        winner = place;
                        highest_offset = offset;
                    end
                    tied = tied + 1;
                end
        end
    endfunction

    reg is_delaying = 0;
    reg [63:0] wishes = 0;
    event wish_begins;

    always begin
        // The sums settle first.
        #0;
        if (!learning) begin
            no_violation = sums[64*on+:64] == 0;
            no_change = sums[64*on+:64] == lowest(sums);
            if (!no_change && !is_delaying) -> wish_begins;
            if (no_change && is_delaying) disable delay_line;
            is_delaying = !no_change;
        end
        @(sums or on or learning);
    end

    always begin : delay_line
        reg [63:0] own;
        reg [31:0] next;
        @(wish_begins);
        own = varied(DELAY, `GENET_DELAY_SPREAD, draw(`GENET_DIE_SEED, SPREAD, NUMBER, 0));
        wishes = wishes + 1;
        #(varied(own, `GENET_JITTER, draw(`GENET_SEED, JITTER, wishes - 1, NUMBER)));
        is_delaying = 0;
        next = winner(sums, wishes - 1);
        on <= next;
        arrived <= #(`GENET_WIRE_PS) next;
    end
endmodule

// A weight's magnitude, in counts.
module genet_timed_weight #(
    parameter [63:0] START = 1,
    parameter [63:0] STEP = 1
) (
    input violated,
    input learn,
    input decay,
    output reg [63:0] weight = START,
    // Whether learning would move it, and whether a decay would.
    output can_learn,
    output can_decay
);
    assign can_learn = violated && STEP > 0 && weight < `GENET_WEIGHT_LIMIT;
    assign can_decay = weight > START;
    always @(posedge learn)
        if (violated) weight <= weight + STEP < `GENET_WEIGHT_LIMIT ? weight + STEP : `GENET_WEIGHT_LIMIT;
    always @(posedge decay) weight <= weight > START + STEP ? weight - STEP : START;
endmodule

// What a constraint node adds to one node's inhibition, given the excess that there would be with that node on.
module genet_timed_excess (
    input signed [63:0] excess,
    input [63:0] weight,
    input [63:0] link,
    output [63:0] inhibition
);
    function automatic [63:0] digits(input [63:0] number);
        integer bit_number;
        begin
            digits = 0;
            for (bit_number = 0; bit_number < 64; bit_number = bit_number + 1)
                if (number[bit_number]) digits = bit_number + 1;
        end
    endfunction

    wire [63:0] counted = `GENET_EXCESS == "logarithmic" ? digits(excess) : excess;
    assign inhibition = excess > 0 ? weight * counted + link : 0;
endmodule

module genet_timed_controller (
    input no_change,
    input no_violation,
    input can_learn,
    input can_decay,
    output reg learning = 0,
    output reg learn = 0,
    output reg decay = 0,
    output reg solved = 0,
    output reg stalled = 0,
    output reg [63:0] learning_cycles = 0
);
    reg round = 0, has_moved;

    // Lets everything else that is due at this instant happen first.
    task settle;
        repeat (2) begin
            round <= !round;
            @(round);
        end
    endtask

    // With a pause, decay rests for that many learning cycles, acts for as many, and so on.
    wire is_pausing = `GENET_DECAY_PAUSE > 0 && (learning_cycles - 1) / `GENET_DECAY_PAUSE % 2 == 0;
    wire is_decay_due = `GENET_DECAY_EVERY > 0 && learning_cycles % `GENET_DECAY_EVERY == 0 && !is_pausing;

    always @(negedge no_change) disable quiet;

    always begin : quiet
        // Learning may take no time, and then only the limit lets this instant end.
        wait (no_change === 1 && !solved && !stalled && learning_cycles < `GENET_MAX_LEARNING_CYCLES);
        #(`GENET_QUIET_PS) settle;
        solved = no_violation;
        if (!solved) begin
            learning = 1;
            #(`GENET_LEARN_PS) settle;
            {has_moved, learn} = {can_learn, 1'b1};
            learning_cycles = learning_cycles + 1;
            settle;
            learn = 0;
            stalled = !has_moved && !(`GENET_DECAY_EVERY > 0 && can_decay);
            if (is_decay_due && !stalled) begin
                #(`GENET_LEARN_PS) settle;
                decay = 1;
                settle;
                decay = 0;
            end
            learning = 0;
        end
    end
endmodule

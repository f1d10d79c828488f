// Loads the memory, counts convergence cycles, has the chip learn after a quiet one, and ends the run.
// A stage that takes no time ends in the last clock cycle of the stage before it.
module genet_controller #(
    parameter [0:0] FREE_MEMORY = 1,
    parameter [0:0] INCREMENTAL = 0,
    parameter [63:0] LEARN_CLOCKS = 0,
    parameter [63:0] MAX_CONVERGENCE_CYCLES = 100000,
    parameter CYCLE_BITS = 17
) (
    input wire clk,
    input wire reset,
    input wire loads,
    input wire bus_done,
    input wire update_ends,
    input wire latch,
    input wire cycle_ends,
    // Of the group that latches: whether any cluster wants to change, or has a violation.
    input wire wants_change,
    input wire violated,
    // In any clock cycle: a violated weight that can still grow has been found.
    input wire learns,
    // With incremental fetch, whether learning has found a word to write back.
    input wire finds,

    output wire loading,
    output wire converging,
    output wire learning,
    // Loading or learning has the bus.
    output wire bursting,
    // With incremental fetch, learning reads as an update of the held sums does.
    output wire searching,
    output wire quiet,
    // The learnt weights are in the memory from the end of this clock cycle.
    output wire learn,
    // All that belongs to a convergence cycle, or to loading, ends with this clock cycle.
    output wire next_cycle,
    output reg [CYCLE_BITS-1:0] convergence_cycles,
    output reg [CYCLE_BITS-1:0] learning_cycles,
    output wire solved,
    output wire stalled,
    output wire limit
);
    localparam [2:0] LOAD = 0, CONVERGE = 1, READ = 2, UPDATE = 3, WRITE = 4, SOLVED = 5, STALLED = 6, LIMIT = 7;

    reg [2:0] stage;
    assign loading = stage == LOAD;
    // Nothing reads the tables while the host may still be writing them.
    assign converging = stage == CONVERGE && !reset;
    assign learning = stage == READ || stage == UPDATE || stage == WRITE;
    assign searching = INCREMENTAL && stage == READ;
    assign bursting = loading || !INCREMENTAL && stage == READ || stage == WRITE;
    assign {solved, stalled, limit} = {stage == SOLVED, stage == STALLED, stage == LIMIT};

    // The flags of this convergence cycle's groups, without and with the one that is being served.
    reg [2:0] earlier_flags;
    wire any_change, any_violation, any_growth;
    assign {any_change, any_violation, any_growth} = earlier_flags | {wants_change, violated, learns};

    wire timer_ends;
    genet_timer #(.CLOCKS(LEARN_CLOCKS)) update_timer (
        .clk, .run(LEARN_CLOCKS != 0 && stage == UPDATE), .last(timer_ends)
    );

    assign quiet = cycle_ends && !any_change;
    wire read_begins = quiet && any_violation;
    wire update_begins = INCREMENTAL ? searching && update_ends : FREE_MEMORY ? read_begins : stage == READ && bus_done;
    wire write_begins = LEARN_CLOCKS == 0 ? update_begins : timer_ends;
    assign learn = FREE_MEMORY || INCREMENTAL && !finds ? write_begins : stage == WRITE && bus_done;
    assign next_cycle = learn || cycle_ends && any_change || loading && bus_done;

    localparam [CYCLE_BITS-1:0] MOST_CYCLES = CYCLE_BITS'(MAX_CONVERGENCE_CYCLES);
    wire at_limit = convergence_cycles == (cycle_ends ? MOST_CYCLES - 1'b1 : MOST_CYCLES);
    wire [2:0] next_stage =
        learn && !any_growth ? STALLED :
        next_cycle ? (at_limit ? LIMIT : CONVERGE) :
        write_begins ? WRITE :
        update_begins ? UPDATE :
        read_begins ? READ :
        quiet ? SOLVED : stage;

    always @(posedge clk)
        if (reset) begin
            stage <= loads ? LOAD : MAX_CONVERGENCE_CYCLES == 0 ? LIMIT : CONVERGE;
            {earlier_flags, convergence_cycles, learning_cycles} <= 0;
        end else begin
            stage <= next_stage;
            if (next_cycle) earlier_flags <= 0;
            else earlier_flags <= {latch ? {any_change, any_violation} : earlier_flags[2:1], any_growth};
            if (cycle_ends) convergence_cycles <= convergence_cycles + 1'b1;
            if (learn) learning_cycles <= learning_cycles + 1'b1;
        end
endmodule

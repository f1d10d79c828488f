// Runs the self-timed chip until it ends, and prints its result as a line of JSON.
//   +changes    first prints a line for each register change: its time in ps, its cluster and its new place
//   +vcd=FILE   dumps every signal
`timescale 1ps / 1ps

module genet_tb;
    wire [32*CLUSTERS-1:0] on;
    wire [63:0] learning_cycles;
    wire learning, solved, stalled;
    genet_chip chip (.*);

    reg [32*CLUSTERS-1:0] seen;
    reg [63:0] state_changes = 0;
    reg has_ended = 0;
    string vcd;

    task automatic report(input string outcome, input [63:0] picoseconds);
        integer cluster;
        if (!has_ended) begin
            has_ended = 1;
            $write("{\"outcome\": \"%0s\", \"time_ns\": %0d.%03d, ", outcome, picoseconds / 1000, picoseconds % 1000);
            $write("\"learning_cycles\": %0d, \"state_changes\": %0d, \"nodes\": [", learning_cycles, state_changes);
            for (cluster = 0; cluster < CLUSTERS; cluster = cluster + 1) begin
                if (cluster > 0) $write(", ");
                $write("%0d", seen[32*cluster+:32]);
            end
            $display("]}");
            $finish(0);
        end
    endtask

    initial
        if ($value$plusargs("vcd=%s", vcd)) begin
            $dumpfile(vcd);
            $dumpvars(0, chip);
        end

    initial begin : changes
        integer cluster;
        #0 seen = on;
        forever begin
            @(on) #0;
            for (cluster = 0; cluster < CLUSTERS; cluster = cluster + 1)
                if (on[32*cluster+:32] != seen[32*cluster+:32] && !has_ended) begin
                    seen[32*cluster+:32] = on[32*cluster+:32];
                    if ($test$plusargs("changes")) $display("change %0d %0d %0d", $time, cluster, seen[32*cluster+:32]);
                    state_changes = state_changes + 1;
                    if (state_changes == MAX_STATE_CHANGES) report("limit", $time);
                end
        end
    end

    always @(posedge solved) report("solved", $time);
    always @(negedge learning or posedge stalled)
        if (stalled) report("stalled", $time);
        else if (learning_cycles == MAX_STATE_CHANGES) report("limit", $time);
    // Nothing that is due a picosecond after the deadline shows before the non-blocking region.
    initial if (DEADLINE_PS > 0) #(DEADLINE_PS + 1) report("deadline", DEADLINE_PS);
endmodule

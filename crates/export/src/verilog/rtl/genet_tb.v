// The test bench. As the chip's host, it loads the problem, watches for oscillation, and prints one JSON line
// when the run ends.
//
//   +trace      also prints, for each clock cycle: its number, its phase, and the state registers after it
//   +vcd=FILE   dumps the chip's own signals (Icarus Verilog)

`ifndef SYNTHESIS
`include "genet_settings.vh"

`ifdef VERILATOR
// genet_main.cpp drives the clock.
module genet_tb (input wire clk);
`else
`timescale 1ps / 1ps
module genet_tb;
    reg clk = 0;
    always begin
        #(`GENET_CYCLE_PS / 2) clk = 1;
        #(`GENET_CYCLE_PS - `GENET_CYCLE_PS / 2) clk = 0;
    end

    string vcd;
    initial
        if ($value$plusargs("vcd=%s", vcd)) begin
            $dumpfile(vcd);
            $dumpvars(1, chip);
        end
`endif
    localparam CLUSTERS = `GENET_CLUSTERS;
    localparam NODES = `GENET_NODES;
    localparam COLUMNS = `GENET_COLUMNS;
    localparam WIDTH = `GENET_ROWS * `GENET_CHANNELS;
    localparam MEMORY_WORDS = `GENET_MEMORY_WORDS;
    localparam NODE_BITS = $clog2(NODES + 1);

    // The first clock cycle is the reset, which gives every other register of the test bench its start.
    reg reset;
    initial reset = 1;

    reg [CLUSTERS*NODE_BITS-1:0] start_nodes;
    wire [31:0] loaded;
    wire [NODES-1:0] state;
    wire [CLUSTERS*NODE_BITS-1:0] on_nodes;
    wire loading, summing, stalling, cascading, learning, cycle_ends, quiet, solved, stalled, limit;
    wire [63:0] convergence_cycles, learning_cycles;

    genet_chip chip (.*);

    // The problem. The image ends with a spare word, so that it is never empty.
    reg [WIDTH*`GENET_WEIGHT_BITS-1:0] image[0:MEMORY_WORDS];
    reg [31:0] start[0:CLUSTERS-1];
    reg [31:0] first_node[0:CLUSTERS-1], bank_address[0:CLUSTERS-1], image_address[0:CLUSTERS];
    reg [159:0] layout[0:(CLUSTERS+COLUMNS-1)/COLUMNS*COLUMNS-1];
    reg tracing;

    initial begin : read_problem
        integer c;
        tracing = $test$plusargs("trace") != 0;
        $readmemh("weights.hex", image);
        $readmemh("start.hex", start);
        $readmemh("clusters.hex", layout);
        image_address[0] = 0;
        for (c = 0; c < CLUSTERS; c = c + 1) begin
            first_node[c] = layout[c][159:128];
            bank_address[c] = layout[c][31:0];
            image_address[c+1] = image_address[c] + (layout[c][127:96] + WIDTH - 1) / WIDTH * layout[c][63:32];
            start_nodes[c*NODE_BITS+:NODE_BITS] = NODE_BITS'(first_node[c] + start[c]);
        end
    end

    wire [5:0] last_rows = {
        image[MEMORY_WORDS][0], start[CLUSTERS-1][0], layout[CLUSTERS-1][0], chip.neighbour_table[CLUSTERS-1][0],
        chip.rival_table[CLUSTERS-1][0], chip.deviation_table[COLUMNS-1][0]
    };

    // Loading that takes time puts each word in its bank as it crosses the bus. Other loading is done in reset.
    localparam [0:0] TIMED_LOAD = `GENET_COUNT_LOAD && (`GENET_BUS_LIMITED || `GENET_LATENCY_PS != 0);
    wire signed [31:0] to_write = TIMED_LOAD ? (reset ? 0 : loaded) : reset ? MEMORY_WORDS : 0;
    integer written_at_last_edge;
    wire signed [31:0] written = reset ? 0 : written_at_last_edge;
    wire writes = to_write > written;

    genvar k;
    generate
        for (k = 0; k < COLUMNS; k = k + 1) begin : loaders
            integer c, at;
            // verilator lint_off BLKSEQ
            always @(posedge clk)
                if (writes)
                    for (c = k; c < CLUSTERS; c = c + COLUMNS) begin
                        at = written > image_address[c] ? written : image_address[c];
                        while (at < to_write && at < image_address[c+1]) begin
                            chip.columns[k].bank.words[bank_address[c]+at-image_address[c]] = image[at];
                            at = at + 1;
                        end
                    end
            // verilator lint_on BLKSEQ
        end
    endgenerate

    // The states in which convergence cycles have begun since the last quiet one.
    reg [NODES-1:0] history[$];

    function automatic recurs(input [NODES-1:0] now);
        integer i;
        begin
            recurs = 0;
            for (i = 0; i < history.size(); i = i + 1) if (history[i] == now) recurs = 1;
        end
    endfunction

    reg [63:0] load_clocks, sum_clocks, stall_clocks, cascade_clocks, learn_clocks;

    function automatic [63:0] total(input [63:0] a, b, c, d, e);
        total = a + b + c + d + e;
    endfunction

    task automatic report(input string outcome);
        integer c;
        begin
            $write("{\"outcome\": \"%0s\", \"convergence_cycles\": %0d, ", outcome, convergence_cycles);
            $write("\"learning_cycles\": %0d, \"clock_cycles\": %0d, ", learning_cycles,
                   total(load_clocks, sum_clocks, stall_clocks, cascade_clocks, learn_clocks));
            $write("\"clocks_by_phase\": {\"load\": %0d, \"sum\": %0d, ", load_clocks, sum_clocks);
            $write("\"stall\": %0d, \"cascade\": %0d, ", stall_clocks, cascade_clocks);
            $write("\"learn\": %0d}, \"nodes\": [", learn_clocks);
            for (c = 0; c < CLUSTERS; c = c + 1) begin
                if (c > 0) $write(", ");
                $write("%0d", 32'(on_nodes[c*NODE_BITS+:NODE_BITS]) - first_node[c]);
            end
            $display("]}");
            $finish(0);
        end
    endtask

    // What a clock cycle did shows in the registers after its edge, so each is judged at the next edge.
    reg [8*7-1:0] last_phase;
    reg between_cycles, was_quiet;
    wire ended = solved || stalled || limit;

    always @(posedge clk)
        if (reset) begin
            reset <= 0;
            if (^last_rows === 1'bx) $fatal(1, "a .hex file is missing or cut short: run this in the exported folder");
            written_at_last_edge <= to_write;
            {load_clocks, sum_clocks, stall_clocks, cascade_clocks, learn_clocks} <= 0;
            {last_phase, was_quiet} <= 0;
            between_cycles <= 1;
        end else begin
            if (tracing) begin
                if (last_phase != 0)
                    $display("%0d %0s %b", total(load_clocks, sum_clocks, stall_clocks, cascade_clocks, learn_clocks),
                             last_phase, state);
                last_phase <= loading ? "load" : summing ? "sum" : stalling ? "stall" : cascading ? "cascade" : "learn";
            end

            if (between_cycles || ended) begin
                if (was_quiet) history.delete();
                if (between_cycles && recurs(state)) report("oscillating");
                else if (solved) report("solved");
                else if (stalled) report("stalled");
                else if (limit) report("limit");
                history.push_back(state);
            end
            {between_cycles, was_quiet} <= {cycle_ends, quiet};

            if (summing) sum_clocks <= sum_clocks + 1;
            else if (stalling) stall_clocks <= stall_clocks + 1;
            else if (cascading) cascade_clocks <= cascade_clocks + 1;
            else if (learning) learn_clocks <= learn_clocks + 1;
            else if (loading) begin
                load_clocks <= load_clocks + 1;
                if (writes) written_at_last_edge <= to_write;
            end else if (ended !== 1) $fatal(1, "the chip is in no known phase");
        end
endmodule
`endif

// Drives the test bench's clock under Verilator. The host time on standard error leaves out reading the
// files and the first clock cycle of reset, in which a memory that loads for free is filled.

#include <chrono>
#include <cstdio>

#include "Vgenet_tb.h"
#include "verilated.h"

static void clock_cycle(Vgenet_tb& bench) {
    bench.clk = 0;
    bench.eval();
    bench.clk = 1;
    bench.eval();
}

int main(int argc, char** argv) {
    VerilatedContext context;
    context.commandArgs(argc, argv);
    Vgenet_tb bench{&context};
    clock_cycle(bench);

    const auto start = std::chrono::steady_clock::now();
    while (!context.gotFinish()) clock_cycle(bench);
    const std::chrono::duration<double> elapsed = std::chrono::steady_clock::now() - start;

    bench.final();
    std::fprintf(stderr, "{\"host_seconds\": %.9f}\n", elapsed.count());
}

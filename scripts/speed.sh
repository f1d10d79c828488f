#!/usr/bin/env bash
# Reruns the comparisons with C and Verilator in docs/speed.md, and prints the ratios. Leave the machine idle meanwhile.
# It needs Linux, a C and a C++ compiler, Verilator, and GENET_DATA.
set -euo pipefail
cd "$(dirname "$0")/.."

: "${GENET_DATA:?must name the folder of public benchmark files; see docs/testing.md}"
benches=(--bench speed --bench self_timed --bench scale --bench verilator)
cargo bench --no-run "${benches[@]}"
grep -m 1 'model name' /proc/cpuinfo || true
rustc --version
cargo bench --quiet "${benches[@]}"

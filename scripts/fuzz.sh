#!/usr/bin/env bash
# Fuzzes each parser in turn with libFuzzer, or only the targets that are named: scripts/fuzz.sh [TARGET...]
# It needs a C++ compiler and `cargo install cargo-fuzz`. GENET_FUZZ_SECONDS is the time for each target.
set -euo pipefail
cd "$(dirname "$0")/.."

seconds=${GENET_FUZZ_SECONDS:-180}
targets=("$@")
if [ $# -eq 0 ]; then
    read -ra targets <<<"$(cargo fuzz list | tr '\n' ' ')"
fi

# The first inputs are those of the tests, and the shipped configs.
GENET_FUZZ_CORPUS=$PWD/fuzz/corpus cargo test --quiet -p genet-csp --test csp -- --skip fuzz::
mkdir -p fuzz/corpus/config fuzz/corpus/arguments
cp configs/*.toml tests/cases/inputs/*.toml fuzz/corpus/config
awk '{ gsub(";", "\n"); print > ("fuzz/corpus/arguments/" NR) }' fuzz/arguments.txt

status=0
for target in "${targets[@]}"; do
    # Sanitizers need nightly Rust, and the parsers have no unsafe code for them to watch.
    options=(--dev --sanitizer none)
    if [ "$target" = config ] || [ "$target" = arguments ]; then
        options+=(--features config)
    fi
    cargo fuzz run "${options[@]}" "$target" -- \
        -max_total_time="$seconds" -max_len=4096 -timeout=60 -rss_limit_mb=4096 -print_final_stats=1 || status=1
done
exit "$status"

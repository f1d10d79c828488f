#!/bin/sh
# Writes the dumps in traces/ again, from the runs that traces/runs.txt lists.
set -euf
cd "$(dirname "$0")/.."
cargo build --quiet
find traces -mindepth 1 -maxdepth 1 \( -name '*.vcd' -o -name '*.gtkw' -o -name '*.names' \) -exec rm -r {} +
grep -v '^#' traces/runs.txt | while read -r name arguments; do
    # The arguments are meant to be split. The oscillator finds no solution, which is exit code 1.
    # shellcheck disable=SC2086
    cargo run --quiet -- run $arguments --vcd "traces/$name.vcd" --quiet >/dev/null || [ $? -eq 1 ]
done

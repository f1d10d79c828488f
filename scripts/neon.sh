#!/usr/bin/env bash
# Runs the chip's tests for 64-bit Arm under QEMU, which holds the NEON kernels to the stepped engine. Arguments go to `cargo test`.
# It needs Rust's target aarch64-unknown-linux-gnu, and Debian's qemu-user, gcc-aarch64-linux-gnu and libc6-dev-arm64-cross.
set -euo pipefail
cd "$(dirname "$0")/.."

export CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_LINKER=aarch64-linux-gnu-gcc
export CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_RUNNER='qemu-aarch64 -L /usr/aarch64-linux-gnu'
cargo test --target aarch64-unknown-linux-gnu -p genet-chip --lib "$@"

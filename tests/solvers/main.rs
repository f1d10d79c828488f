//! `genet solve`, `genet compare` and `genet reproduce`, as users run them.

// A helper that cannot go on should fail its test.
#![allow(clippy::unwrap_used)]

#[path = "../common/mod.rs"]
mod common;

mod compare;
mod public_files;
mod reproduce;
mod solve;

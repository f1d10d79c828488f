//! Tests of the problem model, its generators and its file formats.

mod common;
mod draws;
mod expressions;
mod files;
mod fuzz;
mod generators;
mod limits;
mod lowering;
mod public;
mod samples;
mod writing;
mod xcsp3;

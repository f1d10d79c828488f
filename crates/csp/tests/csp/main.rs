//! Tests of the problem model, its generators and its file formats.

mod common;
mod corpus;
mod draws;
mod expressions;
mod files;
mod foreign;
mod fuzz;
mod generators;
mod limits;
mod lowering;
mod packed;
mod public;
mod samples;
mod solutions;
mod writing;
mod xcsp3;

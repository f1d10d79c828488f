//! Tests of the problem model, its generators and its file formats.

mod checking;
mod common;
mod corpus;
mod draws;
mod expressions;
mod files;
mod foreign;
mod fuzz;
mod generators;
mod globals;
mod hand_written;
mod instances;
mod limits;
mod lowering;
mod official_checker;
mod packed;
mod public;
mod samples;
mod solutions;
mod wcnf;
mod writing;
mod xcsp3;
mod xcsp3_export;

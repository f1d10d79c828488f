//! The configured chip as RTL.
//!
//! The Verilog in `rtl/` is the same for every chip. Only a header of settings and some tables are generated,
//! and they describe the problem, the design and the start state: no result of a run.

mod design;
mod files;
mod hex;
mod image;
mod layout;
mod links;
mod refusals;
mod settings;
mod tables;

pub use design::Rtl;
pub use files::File;

//! The plot of one run.

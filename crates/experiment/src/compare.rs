//! The chip beside software solvers.

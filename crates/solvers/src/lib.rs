//! Software reference solvers.

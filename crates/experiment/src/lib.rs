//! Trials, statistics, sweeps and plots.

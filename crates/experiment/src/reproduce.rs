//! The papers' claims beside what we measure.

//! A cycle-accurate simulator of the GENET neuro-chip.

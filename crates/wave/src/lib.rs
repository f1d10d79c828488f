//! Waveforms: VCD, FST and GTKWave layouts.

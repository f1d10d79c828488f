"""The parts of scripts/digital.py, which fits the digital model to a cell library."""

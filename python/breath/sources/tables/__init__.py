"""Files of real channels at a steady rate: CSV, WAV, MAT and EDF."""

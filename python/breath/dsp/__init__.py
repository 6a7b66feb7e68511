"""Mathematics on NumPy and SciPy. Nothing here imports GNU Radio."""

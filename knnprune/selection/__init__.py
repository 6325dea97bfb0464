"""NumPy in, indices out: measures, dominance, refinement and statistics. Knows no files."""

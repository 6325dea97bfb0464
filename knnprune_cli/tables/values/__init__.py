"""Values, whatever the format: what a cell holds, and its way between text, Arrow and NumPy."""

"""The quality of a set of rows: spacing, IGD, IGD+ and hypervolume."""

"""Pareto dominance: non-dominated sorting, and epsilon boxes."""

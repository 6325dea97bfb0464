"""The steps of `knnprune stats`. `run.py` goes through them, for all files."""

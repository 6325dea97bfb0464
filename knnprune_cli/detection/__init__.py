"""Every guess about a file, and the advice on it: objectives, directions, constraints and penalties."""

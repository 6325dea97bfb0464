"""`inspect`: what a file holds, and the `prune` commands that are likely to be right for it."""

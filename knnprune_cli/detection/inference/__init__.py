"""What the values of a table say of its columns: which are the objectives, and which way they point."""

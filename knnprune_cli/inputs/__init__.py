"""What the tables mean: several inputs merged into one `Solutions`, and the rows that count."""

"""What the tables mean: several inputs merged into one `Archive`, and the rows that count."""

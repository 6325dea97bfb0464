"""The check of guessed columns: what it costs, how often it is right, and the fitting of its weights."""

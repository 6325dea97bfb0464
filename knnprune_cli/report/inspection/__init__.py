"""What `inspect` prints: a page of text, or a JSON document."""

"""The `Table` interface that every format implements, with its columns, values and options."""

"""Cut the output of a multi-objective optimizer down to n evenly spread rows."""

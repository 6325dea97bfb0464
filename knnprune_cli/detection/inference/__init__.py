"""What the values of a table say of its columns: which are the objectives, and which way they point.

`objectives.py` and `directions.py` answer those two questions. On the way, `candidates.py` finds the sets of
columns that form a front, `statistics.py` measures them, `features.py` describes each by a few numbers, and
`logit.py` turns those into probabilities. docs/detection.md explains the method.
"""

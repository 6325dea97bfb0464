"""The hot loops, in Cython. They release the GIL, and trust the arrays that `selection` hands them.

Docstrings give each array as `name : (shape), IN`, `OUT` or `INOUT`. The types are in the signatures and in
the `.pyi` files. These terms hold in all modules:

- A *row* is one solution, numbered by its position in the array of points.
- A *slot* is a row's position in the order of a search structure, and `row_at[slot]` is that row.
- A *block* stores a few rows column-wise, as [objective, lane]. Each row takes one SIMD *lane*.
- `share(task, size, grain)` is `Workers.share`. It calls `task(start, stop, counter)` on several threads, so
  a function with those three arguments does one chunk of a larger job.
- `counter` is the calling thread's `StepCounter`, which reports progress and lets Ctrl-C end the loop.
"""

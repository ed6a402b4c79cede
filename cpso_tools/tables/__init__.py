"""From a user's file to a plain table of results, for `verify`, `compare` and `replicate`.

Start at results.py, the plain table, and reader.py, which makes it: formats/ gives grids of cells,
layout.py, columns.py and entries.py find the results in a grid, and accounting.py names the rest.
"""

"""Which published points and statistics cannot be true, for `verify`, `compare` and `replicate`.

Start at review.py, which judges the plain table of results that cpso_tools.tables makes.
"""

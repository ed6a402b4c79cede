"""`minimize`: any of the algorithms on a user's own function, with SciPy's conventions.

Start at minimize.py.
"""

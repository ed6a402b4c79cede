"""The solvers and problems that a user names, or the runs that they made elsewhere.

Start at experiment.py, on which `compare` and `replicate` build.
"""

"""`compare`: users' solvers beside ours, their ranks, and tables for a paper.

Start at comparison.py.
"""

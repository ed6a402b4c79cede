"""Runs with a user's own solver or problem, stored and resumed like ours.

Start at counted_problem.py, which is what a solver is given, and go on to one_run.py and batch.py.
A solver runs in a process of its own: supervisor.py starts and watches solver_process.py.
"""

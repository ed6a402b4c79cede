"""`cpso-lite verify` on stored runs: whether they are true, complete and repeatable.

Start at verification.py.
"""

"""Executing notebooks with papermill, and making pages of them.

Start at execution.py.
"""

"""Computing many batches of runs, and storing and resuming their results.

Start at collection.py, which gathers the runs of a notebook.
"""

"""The plots, tables and computed sentences of the notebooks.

Start at summary.py, which writes the findings at the top of a notebook.
"""

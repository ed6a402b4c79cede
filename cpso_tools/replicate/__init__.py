"""`replicate`: whether a solver's runs match a published table. docs/replicating.md teaches it.

column.py reads one algorithm's results, with selection.py, scale.py and cells.py. replication.py
runs the solver, fit.py applies the papers' rule, and findings.py puts the outcome in words.
"""

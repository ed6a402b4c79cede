"""`cpso-lite verify` on a manuscript: its options and its report.

Start at command.py. cpso_tools.tables reads the file, and cpso_tools.checks judges its numbers.
"""

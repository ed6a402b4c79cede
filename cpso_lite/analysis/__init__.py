"""Printed tables, statistics, verdicts, and how the notebooks show them."""

"""Runs that were made elsewhere and are given as a file. Start at ../table_of_runs.py."""

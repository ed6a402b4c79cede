"""Solvers for `compare`, to run as they are or to copy. docs/your-solver.md shows how."""

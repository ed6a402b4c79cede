"""Drawings that explain, on problems of two variables."""

"""Heuristics: those of the paper, and a stronger search."""

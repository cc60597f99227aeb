"""Exact methods: Pyomo formulations, and branch-cut-and-price over routes."""

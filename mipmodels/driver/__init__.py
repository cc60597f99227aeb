"""Solves the Pyomo formulations."""

"""Routines that find the rows that a solution of a linear program breaks."""

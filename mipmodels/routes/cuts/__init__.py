"""Cuts, and when to add them."""

"""Pricing: labelling, and what else labels are good for, which is dropping arcs and listing routes."""

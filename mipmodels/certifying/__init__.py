"""The certifying prover: a simple branch-cut-and-price whose every step `verify/certificates` can check.

It starts from the plan of an ordinary solve, and shows that no plan is better. docs/certificates.md has
the format of its proofs.
"""

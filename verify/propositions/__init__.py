"""Section 5 of the paper on exact optima: its claims, their worst cases, and where they fail as printed."""

from verify.propositions.claims import MM, MS, PROPOSITIONS, TSP, Optima, Proposition, Sides, is_metric

__all__ = ["MM", "MS", "PROPOSITIONS", "TSP", "Optima", "Proposition", "Sides", "is_metric"]

"""A released import path."""

from verify.propositions.counterexamples import *  # noqa: F403

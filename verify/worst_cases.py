"""A released import path."""

from verify.propositions.worst_cases import *  # noqa: F403

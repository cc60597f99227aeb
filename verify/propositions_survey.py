"""A released import path."""

from verify.propositions.survey import *  # noqa: F403

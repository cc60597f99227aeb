"""The study that the paper asks for at its end: how much of the possible gain does a little more cost buy?"""

from reliefroute.studies.datasets import augerat_instances
from reliefroute.studies.fairness.gain import Gain
from reliefroute.studies.fairness.study import EXTRAS, Fairness, fairness

__all__ = ["EXTRAS", "Fairness", "Gain", "augerat_instances", "fairness"]

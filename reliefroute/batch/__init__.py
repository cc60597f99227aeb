"""Many solves: the jobs, the store of finished ones, and the workers or Dask cluster that do them."""

from reliefroute.batch.jobs import Job
from reliefroute.batch.runner import Interrupted, Outcome, run_jobs, saved_outcomes

__all__ = ["Interrupted", "Job", "Outcome", "run_jobs", "saved_outcomes"]

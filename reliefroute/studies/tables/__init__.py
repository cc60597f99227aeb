"""Section 7.3 of the paper: Tables 1 to 7, and Figures 11 and 12."""

from reliefroute.studies.datasets import table_instances
from reliefroute.studies.tables.study import Study, run_tables

__all__ = ["Study", "run_tables", "table_instances"]

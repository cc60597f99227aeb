"""The HTML page of a comparison: one file, with no script and nothing to fetch."""

from reliefroute.report.page import report_html

__all__ = ["report_html"]

"""The HTML page of a plan, a comparison or a frontier: one file, with no script and nothing to fetch."""

from reliefroute.report.page import report_html

__all__ = ["report_html"]

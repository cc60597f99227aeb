"""The release, for the files that record it. It is also in pyproject.toml."""

__version__ = "0.2.0"

"""Timings beside peers. `python -m benchmarks` reruns the rows of docs/performance.md."""

"""Rerun the rows of docs/performance.md. Each solve is saved as it ends, so a second run resumes."""

import argparse
import os
import sys
from pathlib import Path

from benchmarks import report
from benchmarks.rows import ROWS
from benchmarks.running import Settings, run_row
from reliefcore.errors import InputError
from reliefroute.formats.atomic import write_atomically
from reliefroute.plots.images import save_figure


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("rows", nargs="*", help=f"any of {', '.join(ROWS)}; by default all")
    parser.add_argument(
        "--data", type=Path, default=os.environ.get("RELIEFROUTE_DATA"), help="the benchmark files"
    )
    parser.add_argument(
        "--out", type=Path, default=Path("out/benchmarks"), help="use a new one after a code change"
    )
    parser.add_argument("--jobs", type=int, help="solves at once; by default one a core")
    parser.add_argument(
        "--all-peers", action="store_true", help="give CP-SAT every problem, which takes hours"
    )
    parser.add_argument("--every", type=int, default=1, metavar="N", help="take one problem in N of each row")
    parser.add_argument("--no-peers", action="store_true", help="run no other solver")
    parser.add_argument("--report-only", action="store_true", help="solve nothing; report what is saved")
    arguments = parser.parse_args()
    if unknown := set(arguments.rows) - set(ROWS):
        parser.error(f"no row is named {', '.join(sorted(unknown))}")
    if arguments.data is None:
        parser.error("name the folder of benchmark files with --data or RELIEFROUTE_DATA")

    settings = Settings(
        arguments.data,
        arguments.jobs,
        arguments.all_peers,
        arguments.report_only,
        arguments.every,
        arguments.no_peers,
    )
    try:
        rows = {name: run_row(ROWS[name], arguments.out / name, settings) for name in arguments.rows or ROWS}
    except InputError as error:
        parser.error(str(error))
    except KeyboardInterrupt:
        return 130
    arguments.out.mkdir(parents=True, exist_ok=True)
    write_atomically(arguments.out / "summary.md", report.summary(rows))
    write_atomically(arguments.out / "proven.csv", report.proven_table(rows))
    write_atomically(arguments.out / "proven-rules.csv", report.proven_rules_table(rows))
    write_atomically(arguments.out / "improved.csv", report.improved_table(rows))
    save_figure(report.proofs_against_time(rows), arguments.out / "proofs.png")
    findings = list(report.findings(rows))
    print(report.summary(rows), *(line for _, line in findings), sep="\n")
    return int(any(is_fault for is_fault, _ in findings))


if __name__ == "__main__":
    sys.exit(main())

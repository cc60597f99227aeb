"""Check a certificate with nothing installed: python verify/certificates proof.json

The exit status is 0 if it is valid, 1 if it is not, and 2 if it cannot be read.
"""

import argparse
import sys
from pathlib import Path


def main() -> int:
    from verify.certificates.checking import verify_certificate

    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("certificate", type=Path)
    parser.add_argument("--time-limit", type=float, metavar="SECONDS")
    parser.add_argument("--no-numba", action="store_true", help="use only the standard library")
    given = parser.parse_args()
    verdict = verify_certificate(
        given.certificate,
        given.time_limit,
        on_progress=_show if sys.stderr.isatty() else None,
        numba=False if given.no_numba else None,
    )
    if sys.stderr.isatty():
        _show("")
    print("valid:" if verdict.valid else "not valid:" if verdict.readable else "unreadable:", verdict.reason)
    return 0 if verdict.valid else 1 if verdict.readable else 2


def _show(line: str) -> None:
    print(f"{line:<60}", end="\r", file=sys.stderr, flush=True)


if __name__ == "__main__":
    sys.path[0] = str(Path(__file__).resolve().parents[2])
    sys.exit(main())

"""What a second thread gains on long proofs: `python -m benchmarks.threads`. It needs two idle cores."""

import argparse
import math

import reliefroute as rr
from benchmarks import everyday

#: Proofs that take one thread less than this are left out.
_LONG_SECONDS, _TIME_LIMIT = 10, 60


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.threads", description=__doc__)
    parser.add_argument(
        "names", nargs="*", help="everyday problems of 50 sites, such as 'haiti n=50 minsum k=2'"
    )
    names, ratios = parser.parse_args().names, []
    for name, (times, places, rules) in everyday.grid(50, 0):
        if names and name not in names:
            continue
        problem = rr.Problem(rr.Instance.from_matrix(times, **places), **rules)
        one = rr.solve(problem, time_limit=_TIME_LIMIT, threads=1)
        if one.status == "optimal" and one.seconds > _LONG_SECONDS:
            two = rr.solve(problem, time_limit=_TIME_LIMIT, threads=2)
            ratios.append(one.seconds / two.seconds)
            print(
                f"{name}: {one.seconds:.1f} s on one thread, {two.seconds:.1f} s on two ({two.status})",
                flush=True,
            )
    if ratios:  # the geometric mean
        print(f"two threads are {math.prod(ratios) ** (1 / len(ratios)):.2f} times as fast")


if __name__ == "__main__":
    main()

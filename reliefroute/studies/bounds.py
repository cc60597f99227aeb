"""The paper's section 5 put to the test: its propositions, its worst cases and our counterexamples."""

import math
from collections.abc import Callable
from dataclasses import dataclass

from reliefcore.compiled import when_compiling
from reliefcore.validation import whole_number
from reliefroute.namesakes import holding_our_names
from verify.dp import compile_kernels
from verify.propositions import worst_cases
from verify.propositions.counterexamples import Counterexample, counterexamples
from verify.propositions.survey import Finding, metric_case, survey
from verify.propositions.worst_cases import Family, Step


@dataclass(frozen=True)
class Bounds:
    #: How each proposition fared on the random instances.
    findings: list[Finding]
    #: Each family of worst cases, and its ratio at each size.
    families: list[tuple[Family, list[Step]]]
    counterexamples: list[Counterexample]

    @property
    def passed(self) -> bool:
        """Whether each proposition holds, each family follows its formula, and each counterexample is one."""
        return (
            not any(finding.broken_by for finding in self.findings)
            and all(follows_formula(family, step) for family, steps in self.families for step in steps)
            and not any(example.sides.holds for example in self.counterexamples)
        )


def follows_formula(family: Family, step: Step) -> bool:
    return math.isclose(step.ratio, family.formula(step.size))


@holding_our_names()
def check_bounds(count: int = 300, seed: int = 0, *, on_compile: Callable[[], None] | None = None) -> Bounds:
    """Check the propositions on the exact optima of `count` random metric instances, and the worst cases."""
    first, count = whole_number("seed", seed, 0), whole_number("count", count, 1)
    with when_compiling(on_compile or (lambda: None)):
        compile_kernels()
    findings = survey(map(metric_case, range(first, first + count)))
    return Bounds(findings, [(family, family.steps()) for family in worst_cases.FAMILIES], counterexamples())

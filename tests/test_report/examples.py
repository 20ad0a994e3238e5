"""Reports built by hand. Their numbers are made up, to reach every branch of the renderers."""

import math

from simcheck.model.parameters import describe
from simcheck.results import Check, Curve, Report

HOSTILE = (
    '<script>alert("x")</script> a|b \\| `c` *d* _e_ [f](g) ![h](i) $\\frac{$ &amp; ]]> {{ 7 }}'
    " ~~j~~ θ\n# k\r\x00\x1b\u202e\ud800\uffff"
)
SHOWN = HOSTILE.partition("\n")[0] + r"\n# k\r\x00\x1b\u202e\ud800\uffff"


def check(quantity="lineage-recoverable", parameters=None, **changes):
    parameters = parameters or {"n": 20, "theta": 100.0, "missing": 0}
    fields = {
        "id": f"{quantity} {describe(parameters)}",
        "name": None,
        "engine": "msprime",
        "method": "count",
        "expected": 0.5,
        "expected_from": "recursion",
        "margin": 0.1,
        "estimate": 0.51,
        "se": 0.01,
        "ci_low": 0.48,
        "ci_high": 0.54,
        "confidence": 0.99,
        "replicates": 2000,
        "seed": 1,
        "p_value": 0.37,
        "adjusted_p_value": 1.0,
        "verdict": "agree",
        "replicates_needed": None,
    }
    return Check(quantity=quantity, parameters=parameters, **fields | changes)


def curve(checks, x, y, axis="n"):
    fixed = {name: value for name, value in checks[0].parameters.items() if name != axis}
    ids = [each.id for each in checks]
    return Curve(quantity=checks[0].quantity, axis=axis, fixed=fixed, x=x, y=y, check_ids=ids)


def report(checks, curves=(), **changes):
    fields = {
        "verdict": "agree",
        "seed": 1,
        "alpha": 0.001,
        "suite": {"seed": 1, "check": [{"quantity": "galled", "n": [2, 5], "rho": 1.0}]},
        "versions": {"arg-simcheck": "0.1.0", "msprime": "1.4.0"},
    }
    return Report(checks=checks, curves=list(curves), **fields | changes)


def mixed():
    """Every verdict; a tiny value, a mean above 1, a certainty, and a check on no curve."""
    agrees = check(parameters={"n": 10, "theta": 100.0})
    tiny = check(
        "tree-recoverable",
        {"n": 60, "theta": 1.0},
        expected=1e-70,
        margin=2e-71,
        estimate=0.0,
        ci_low=0.0,
        ci_high=0.0026,
        verdict="inconclusive",
        replicates_needed=9 * 10**72,
    )
    disagrees = check(
        name="the paper's figure",
        expected=0.75,
        expected_from="suite",
        margin=0.05,
        p_value=1e-30,
        adjusted_p_value=5e-30,
        verdict="disagree",
    )
    mean = check(
        "mean-events",
        {"n": 3, "rho": 10.0},
        engine="native",
        method="particle",
        expected=15.0,
        margin=3.0,
        estimate=15.2,
        ci_low=14.1,
        ci_high=16.3,
    )
    certain = check(
        "conversion-detectable",
        {"n": 2, "theta": math.inf, "tract": (0.1, 0.15), "given_galled": True, "rho": None},
        expected=0.0,
        margin=0.0,
        estimate=0.0,
        ci_low=0.0,
        ci_high=0.0026,
    )
    curves = [
        curve([agrees, disagrees], [2, 5, 10, 20, 22], [1.0, 0.6, 0.5, 0.49, 0.49]),
        curve([tiny], [2, 20, 40, 60], [1.0, 1e-15, 1e-40, 1e-70]),
        curve([mean], [2, 3, 4], [10.0, 15.0, 18.3]),
    ]
    table = {"name": "inf", "theta": [1.0, math.inf], "tract": [(0.1, 0.15), (0.2, 0.4)]}
    suite = {"seed": 1, "check": [table, {"theta": [1.0, 2.0], "tract": (0.1, 0.15)}]}
    return report([agrees, tiny, disagrees, mean, certain], curves, verdict="disagree", suite=suite)


def hostile():
    """Markup and control characters wherever a report holds text."""
    texts = dict.fromkeys(("id", "name", "engine", "method", "expected_from"), HOSTILE)
    bad = check(HOSTILE, {"n": 3, "criterion": HOSTILE}, verdict="disagree", **texts)
    return report(
        [bad],
        [curve([bad], [2, 3], [1.0, 0.5])],
        verdict="disagree",
        suite={"check": [{"name": HOSTILE}]},
        versions={HOSTILE: HOSTILE},
    )

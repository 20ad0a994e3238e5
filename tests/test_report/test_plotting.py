from pathlib import Path
from xml.etree import ElementTree

import pytest

import simcheck


def words_in(path):
    return {text for node in ElementTree.parse(path).iter() if (text := (node.text or "").strip())}


@pytest.mark.parametrize(
    ("line", "words"),
    [
        (
            "exact tree-recoverable --n 2:30 --theta 10,inf",
            ["sample size n", "probability (log scale)", "theta=10", "theta=inf"],
        ),
        ("exact tree-recoverable --n 5 --theta 1,10,100,inf", ["mutation rate θ (log scale)"]),
        ("exact galled --n 5 --rho 1", ["galled, rho=1"]),
        ("exact tree-recoverable --n 5 --preset human --length 1e4,2e4", ["length"]),
        ("estimate mean-events --n 4 --rho 0:2 --replicates 40", ["recombination rate ρ", "mean"]),
        ("estimate event-share --n 4 --theta 9 --rho 1 --replicates 40", ["unseen", "share"]),
    ],
)
def test_any_sweep_is_drawn(command, line, words):
    outcome = command(line + " --plot pictures/sweep.svg --format json")
    assert outcome.rows
    assert set(words) <= words_in("pictures/sweep.svg")


@pytest.mark.parametrize(("name", "start"), [("a.png", b"\x89PNG"), ("a.PDF", b"%PDF")])
def test_the_suffix_sets_the_format(command, name, start):
    command(f"exact galled --n 2:5 --rho 1 --plot {name}")
    assert Path(name).read_bytes().startswith(start)


def test_a_bad_picture_is_refused_before_the_run(command):
    command("estimate galled --n 5 --rho 1 --plot a.gif").assert_refused(".png", "a.gif")


def test_several_quantities_together(tmp_path):
    given = {"n": 5, "rho": [0.1, 1]}
    rows = simcheck.exact("galled", **given)
    rows += simcheck.estimate(
        "any-incompatibility", theta=5, given_galled=[True, False], replicates=20, **given
    )
    simcheck.plot(rows, tmp_path / "a.svg", title="<b>$x$")
    labels = {"galled", "any-incompatibility", "any-incompatibility, given_galled", "<b>$x$"}
    assert labels <= words_in(tmp_path / "a.svg")

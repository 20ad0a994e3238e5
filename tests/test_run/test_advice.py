"""No model is silent, and whatever a message suggests runs and answers the question."""

import shlex

import pytest

from simcheck.run import advice

HUMAN = "--n 100 --preset human --length 100kb"


@pytest.fixture(autouse=True)
def _impatient(monkeypatch):
    monkeypatch.setattr(advice, "_PATIENCE", 0.2)


def follow(command, message):
    """The one row of the command that ends `message`."""
    arguments = shlex.split(message.split("simcheck ")[-1])
    outcome = command("--version") and command("", *arguments, "--format", "json")
    assert outcome.status == 0, outcome.err
    [row] = outcome.rows
    return row


@pytest.mark.parametrize(
    ("line", "asked"),
    [
        (f"supported-fraction {HUMAN}", {"n": 100, "theta": 10, "rho": 10, "loci": "continuous"}),
        ("hudson-kaplan --n 8 --species HomSap --length 5kb", {"n": 8, "loci": "continuous"}),
        ("hudson-kaplan --n 20 --theta 5 --rho 40", {"rho": 40, "model": "little"}),
        ("level --n 6 --rho 0 --recombinations 4 --level 3", {"level": 3, "engine": "native"}),
        ("event-share --n 6 --theta inf --rho 1 --effect silent", {"theta": "inf"}),
        ("supported-fraction --n 6 --theta 5 --rho 1 --growth 3", {"growth": 3, "model": "big"}),
        (
            "hudson-kaplan --samples YRI=3,CEU=3 --species HomSap --demography OutOfAfrica_3G09 "
            "--length 1kb",
            {"samples": "YRI=3,CEU=3", "demography": "OutOfAfrica_3G09"},
        ),
    ],
)
def test_the_command_in_place_of_a_recursion(command, line, asked):
    outcome = command(f"exact {line}")
    outcome.assert_refused("has no recursion", "simcheck estimate ")
    row = follow(command, outcome.err)
    assert row["quantity"] == line.split()[0]
    assert asked.items() <= row.items()


def test_no_command_is_suggested_if_none_could_finish(command):
    outcome = command("exact hudson-kaplan --n 1000 --theta 1e9 --rho 1e9 --loci continuous")
    outcome.assert_refused("too large or too rare")
    assert "simcheck estimate" not in outcome.err


@pytest.mark.parametrize("verb", ["exact", "estimate --engine native --replicates 2"])
def test_a_length_that_meets_two_loci_gets_a_note(command, caplog, verb):
    assert command(f"{verb} mean-events {HUMAN}").status == 0
    [note] = [each for each in caplog.messages if "two loci" in each]
    row = follow(command, note)
    assert row["loci"] == "continuous"
    assert 50 < row["estimate"] < 65  # about rho x 5.18, and a little in trapped material


def test_simulate_and_plan_get_it_too(command, caplog):
    command("simulate --n 4 --preset human --out args")
    command("plan galled --preset human --target 0.9 --solve-for n --max-n 9")
    assert ["--loci continuous" in note for note in caplog.messages] == [True, True]


@pytest.mark.parametrize("options", ["--loci 2", "--breakpoint 0.5", "--recombinations 0"])
def test_two_loci_that_were_asked_for_get_none(command, caplog, options):
    command(f"estimate any-incompatibility --n 3 --preset human --replicates 2 {options}")
    assert not caplog.messages


@pytest.mark.parametrize(("organism", "rho"), [("--preset human", 10), ("--species HomSap", 50.1)])
def test_a_tree_says_that_it_ignores_recombination(command, caplog, organism, rho):
    given = f"--n 5 {organism} --length 100kb"
    assert command(f"exact tree-recoverable {given}").status == 0
    [note] = caplog.messages
    assert f"rho={rho} " in note
    advised = note.split("estimate ")[1].replace(" with ", " ")
    assert follow(command, f"simcheck estimate {advised} {given} --replicates 5")["estimate"] > 0


def test_a_much_faster_engine_is_named(command, caplog, monkeypatch):
    monkeypatch.setattr(advice, "_WORTH_SAVING", 0)
    line = "estimate galled --n 5 --rho 1 --replicates 9"
    for options in ("--engine msprime", "--loci 3"):
        command(f"{line} {options}")
    assert not caplog.messages
    command(line)
    assert "--engine native would be about" in caplog.text


def test_an_engine_is_advised_only_if_it_would_finish(command):
    line = "estimate galled --n 10 --rho 1 --max-hours 0.0001 --replicates"
    command(f"{line} 1e5").assert_refused("engine native")
    assert command(f"{line} 1e5 --engine native").status == 0
    assert "engine native" not in command(f"{line} 1e9").err

import msprime

import simcheck


def test_a_result_prints_as_a_short_table():
    [found] = simcheck.exact("tree-recoverable", n=3, theta=2)
    assert str(found).splitlines() == [
        "Exact",
        "  quantity         tree-recoverable",
        "  parameters       n=3 theta=2 missing=0 model=big",
        "  probability      0.5",
        "  log_probability  -0.693147",
    ]


def test_a_list_of_results_prints_as_the_command_does(command):
    rows = simcheck.exact("tree-recoverable", n=[3, 4], theta=2)
    assert isinstance(rows, list)
    assert f"{rows}\n" == command("exact tree-recoverable --n 3,4 --theta 2").out


def test_long_fields_are_counted_and_users_text_stays_on_its_line():
    check = {"quantity": "galled", "n": 3, "rho": [1, 2], "replicates": 5, "name": "a\nb"}
    report = simcheck.validate({"seed": 1, "check": [check]})
    assert "checks   2 in all" in str(report)
    assert "'a\\nb'" in str(report.checks[0])
    lines = str(simcheck.audit(msprime.sim_ancestry(2, random_seed=1))).splitlines()
    assert lines[1].split() == ["samples", "4"]

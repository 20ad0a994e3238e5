import pytest

ARG = "exact crossover-detectable --n 10 --format json "
UNITS = "--Ne 1e4 --mutation-rate 1e-8 --recombination-rate 2e-9 --length 1e5 "


@pytest.mark.parametrize(
    ("options", "theta", "rho"),
    [
        (UNITS, 40, 8),
        (UNITS + "--ploidy 1", 20, 4),
        ("--preset sars-cov-2", 100, 0.1),
        ("--preset Drosophila", 8, 21),
        ("--preset human --length 5000", 0.5, 0.5),
    ],
)
def test_units_give_theta_and_rho(command, options, theta, rho):
    [row] = command(ARG + options).rows
    [scaled] = command(f"{ARG} --theta {theta} --rho {rho}").rows
    assert row.items() > scaled.items()


def test_a_preset_gives_only_the_rates_that_a_quantity_takes(command):
    [row] = command("exact tree-recoverable --n 20 --preset sars-cov-2 --format json").rows
    assert (row["theta"], "rho" in row) == (100, False)


def test_gene_conversion_in_bases(command):
    line = "estimate galled --n 3 --Ne 1000 --length 2000 --conversion-rate 1e-7 --tract-length 300"
    [row] = command(line + " --replicates 5 --format json").rows
    assert (row["gamma"], row["mean_tract"], row["rho"], row["loci"]) == (
        0.8,
        0.15,
        0,
        "continuous",
    )


def test_each_preset_names_its_source(command):
    assert all("et al. 20" in row["source"] for row in command("presets --format json").rows)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (UNITS + "--theta 1", ["not both", "theta"]),
        ("--theta 1 --rho 1 --ploidy 2", ["not both"]),
        ("--preset human --rho 1", ["not both"]),
        ("--preset human --Ne 5", ["preset", "Ne"]),
        ("--preset humans", ["did you mean 'human'"]),
        ("--mutation-rate 1e-8 --recombination-rate 1e-8", ["need Ne and length"]),
        ("--Ne 10 --length 10", ["mutation_rate or recombination_rate"]),
        (UNITS + "--Ne 1e308", ["too large"]),
    ],
)
def test_refused(command, options, words):
    command(ARG + options).assert_refused(*words)

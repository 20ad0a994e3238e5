"""What the functions accept and return, and how they refuse the rest."""

import inspect
import math
import tracemalloc

import numpy as np
import pytest

import analytic

GOOD = {"n": 6, "theta": 8, "rho": 0.5, "recombinations": 2, "level": 2}
BAD = {
    "n": [
        *(1, -3, 5.0, 2.5, math.nan, True, np.True_, "5", b"55", None, {5}, 10**9, 10**5000),
        *([5, 1], [5, True], [5, 2.5], [[10**5000]]),
        *(range(5), range(2, 10**9), range(10**30, 2, -1)),
        *(np.array([5, 1]), np.array([5.0]), np.full((2, 2), 5), np.array([2**63], np.uint64)),
    ],
    "theta": [-1, -math.inf, math.nan, True, "1\n2", None, 1j, [1], np.eye(2), 10**400],
    "rho": [-1e-300, math.inf, math.nan, False, "1", None],
    "recombinations": [-1, 1.0, math.nan, True, "1", 10**9, 10**400],
    "missing": [-1, 0.5, math.inf, True, None],
    "breakpoint": [0, 1, -0.5, math.nan, True, "0.5"],
    "tract": [(0, 0.5), (0.5, 1), (0.6, 0.4), (0.5, 0.5), (math.nan, 0.5), (0.1, 0.2, 0.3), 0.5],
    "level": [-1, 2.0, True, None, 10**400],
    "at_most": ["no", None],
    "given_galled": ["no", 2, None],
    "log": ["no", None],
    "criterion": ["Edge", "", None, 1, ["edge"], np.array(["edge", "clade"])],
    "gametes": ["four", True],
    "pairing": ["pooled", None],
    "average": ["mean", None],
    "model": ["Little", None],
    "size": [2, "growth", [(0, 1, 0)]],
    "loci": [1, 2.0, "many", None, 10**9],
    "gamma": [-1, math.inf, "1"],
    "mean_tract": [0, math.inf, "1"],
    "missing_calls": [-0.1, 1, math.nan, None],
    "rho_max": [-1, math.inf, math.nan, "1"],
}
FUNCTIONS = [
    getattr(analytic, name) for name in analytic.__all__ if name.islower() and name != "solve"
]
TANGLES = [analytic.any_incompatibility, analytic.clades_recoverable]
PAIRS = [analytic.site_conflict, analytic.incompatible_pairs]


def parameters(function):
    return inspect.signature(function).parameters


def call(function, **changes):
    good = {name: value for name, value in GOOD.items() if name in parameters(function)}
    return function(**good | changes)


def test_public_names():
    assert issubclass(analytic.InputError, ValueError)
    assert {function.__name__: " ".join(parameters(function)) for function in FUNCTIONS} == {
        "tree_recoverable": "n theta missing size log",
        "lineage_recoverable": "n theta missing size log",
        "recombination_count": "n rho recombinations model size log",
        "galled": "n rho recombinations model size log",
        "crossover_detectable": "n theta rho breakpoint gametes model size log",
        "arg_recoverable": (
            "n theta rho recombinations breakpoint missing given_galled "
            "criterion gametes pairing model size log"
        ),
        "conversion_detectable": "n theta rho tract gametes model size log",
        "mean_recombinations": "n rho model size log",
        "level": "n rho level at_most size log",
        "level_one": "n rho model size log",
        "crossover_unseen": "n theta rho breakpoint gametes model size log",
        "any_incompatibility": "n theta rho breakpoint gametes size log",
        "clades_recoverable": "n theta rho breakpoint missing size log",
        "galled_averaged": "n recombinations average rho_max size log",
        "site_conflict": "n rho gametes gamma mean_tract missing_calls log",
        "incompatible_pairs": (
            "n theta rho breakpoint gametes loci gamma mean_tract missing_calls log"
        ),
    }
    for function in FUNCTIONS:
        for name in {"log", "criterion", "gametes", "pairing", "model", "size"} & set(
            parameters(function)
        ):
            assert parameters(function)[name].kind is inspect.Parameter.KEYWORD_ONLY


@pytest.mark.parametrize("function", FUNCTIONS)
def test_bad_input_gets_one_short_line(function):
    for name in parameters(function):
        for value in BAD[name]:
            if function in PAIRS and name == "rho" and value == math.inf:
                continue  # which stands for unlinked sites
            with pytest.raises(analytic.InputError, match=rf"\A{name} must be .{{5,130}}\Z"):
                call(function, **{name: value})


@pytest.mark.parametrize(
    "function",
    [
        *(function for function in FUNCTIONS if function not in TANGLES),
        lambda n, rho: analytic.galled(n, rho),
        lambda n, rho: analytic.galled(n, rho, model="little"),
        lambda n, rho: analytic.recombination_count(n, rho, 2, model="little"),
    ],
)
@pytest.mark.parametrize(
    "n",
    [[9, 2, 9, 5], (np.int8(7),), range(9, 2, -3), range(4, 5, 10**30), np.uint8([8, 3]), []],
    ids=str,
)
def test_a_sequence_gives_each_size_its_own_value(function, n):
    singles = [call(function, n=size) for size in n]
    values = call(function, n=n)
    assert all(type(single) is float for single in singles)
    assert values.dtype == float
    assert values.tolist() == pytest.approx(singles, rel=1e-13, abs=0)


def test_numpy_arguments():
    numbers = (np.int8(127), np.float32(8), np.int64(1), np.uint8(1), np.float16(0.5), np.int8(1))
    expected = analytic.arg_recoverable(127, 8, 1, 1, 0.5, 1)
    assert analytic.arg_recoverable(*numbers, np.False_) == expected
    assert analytic.tree_recoverable(np.array(3), 2) == 0.5
    as_array = analytic.conversion_detectable(5, 8, 1, np.array([0.2, 0.5]))
    assert as_array == analytic.conversion_detectable(5, 8, 1, [0.2, 0.5])


@pytest.mark.parametrize(
    ("function", "changes"),
    [
        (analytic.tree_recoverable, {"n": 10**6}),
        (analytic.tree_recoverable, {"n": 5000, "missing": 4000}),
        (analytic.lineage_recoverable, {"n": 10**6, "missing": 10**5}),
        (analytic.recombination_count, {"recombinations": 10**5}),
        (analytic.galled, {"n": 10**6, "recombinations": None}),
        (analytic.galled, {"n": 2, "recombinations": 10**5}),
        (analytic.galled, {"n": 10**4, "recombinations": 10**4}),
        (analytic.galled_averaged, {"n": 10**4, "recombinations": 10**4}),
        (analytic.arg_recoverable, {"n": 10**5}),
        (analytic.arg_recoverable, {"n": 500, "criterion": "local"}),
        (analytic.arg_recoverable, {"n": 50, "recombinations": 8}),
        (analytic.arg_recoverable, {"n": 10**7, "recombinations": 10**5, "missing": 10**6}),
    ],
)
def test_too_much_work_is_refused_before_memory_is_taken(function, changes):
    message = (
        r"\An=\d+.* needs about [\d,.e+]+ states, past the limit of 2,000,000,000; lower n.*\Z"
    )
    tracemalloc.start()
    try:
        with pytest.raises(analytic.InputError, match=message):
            call(function, **changes)
        assert tracemalloc.get_traced_memory()[1] < 10**7
    finally:
        tracemalloc.stop()


def test_too_much_memory_is_refused():
    with pytest.raises(analytic.InputError, match=r"needs about [\d,]+ MB .* limit of 3,000 MB"):
        analytic.arg_recoverable(15, 100, 0.1, 7)

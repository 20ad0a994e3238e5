import numpy as np
import pytest

from simcheck import InputError
from simcheck.model.parameters import combinations


@pytest.mark.parametrize(
    ("name", "given", "expected"),
    [
        ("n", "2:5", [2, 3, 4, 5]),
        ("n", ["2:10:4", "1e2"], [2, 6, 10, 100]),
        ("n", range(3, 5), [3, 4]),
        ("n", np.array([4, 2]), [4, 2]),
        ("n", np.int32(4), [4]),
        ("rho", "0:0.3:0.1", [0, 0.1, 0.2, 0.3]),
        ("theta", ["inf", " 1/4 "], [np.inf, 0.25]),
        ("tract", "1/4,0.5", [(0.25, 0.5)]),
        ("tract", [0.1, 0.2], [(0.1, 0.2)]),
        ("tract", [(0.1, 0.2), "0.3,0.4"], [(0.1, 0.2), (0.3, 0.4)]),
        ("given_galled", [np.True_, "False"], [True, False]),
        ("criterion", " Clade", ["clade"]),
        ("length", ["10kb", "1.5Mb", "2 GB", "500bp", "1.1kbp"], [1e4, 1.5e6, 2e9, 500, 1100]),
        ("tract_length", "0.5kb:1.5kb:500bp", [500, 1000, 1500]),
        ("breakpoint", ["99.9%", "10%:30%:10%"], [0.999, 0.1, 0.2, 0.3]),
        ("mean_tract", "5 %", [0.05]),
        ("tract", "20%,40%", [(0.2, 0.4)]),
    ],
)
def test_forms_of_a_value(name, given, expected):
    found = [point[name] for point in combinations({name: given})]
    assert found == expected
    assert not any(isinstance(value, np.generic) for value in found)


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"n": True}, "n must be a whole number"),
        ({"n": []}, "n is an empty list"),
        ({"n": [[2, 3]]}, "n must be a whole number"),
        ({"n": 10**5000}, "n must be a whole number"),
        ({"n": range(2, 10**12)}, "more than 100,000 values"),
        ({"n": "2:1000", "missing": "0:1000"}, "999,999 combinations"),
        ({"rho": "0,5"}, "comma is ambiguous"),
        ({"rho": "1/0"}, "rho must be"),
        ({"rho": "5%"}, "rho must be"),
        ({"Ne": "10kb"}, "Ne must be"),
        ({"length": "10cM"}, "such as 500, 10kb"),
        ({"length": "1:10:1kb"}, "a unit on all three"),
        ({"breakpoint": "10%:50%"}, "START:STOP:STEP"),
        ({"given_galled": 1}, "true or false"),
        ({"thetta": 1}, "did you mean 'theta'"),
    ],
)
def test_refused(given, message):
    with pytest.raises(InputError, match=message):
        combinations(given)


def test_n_varies_fastest():
    found = combinations({"n": [2, 3], "theta": [1, 5]})
    assert [(p["theta"], p["n"]) for p in found] == [(1, 2), (1, 3), (5, 2), (5, 3)]

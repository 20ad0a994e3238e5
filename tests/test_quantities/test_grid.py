"""Tables as R, pandas and spreadsheets in other languages save them."""

from pathlib import Path

import pytest

from simcheck import InputError
from simcheck.quantities import columns, grid
from simcheck.validation import suite

CASES = Path(__file__).parents[1] / "data/cases"


def read(path, *names, quantity=None):
    return [tuple(p.shown[k] for k in names) for p in grid.wanted_points(quantity, path, {})]


@pytest.fixture
def table(tmp_path):
    def save_and_read(text):
        (tmp_path / "g.csv").write_text(text)
        return read(tmp_path / "g.csv", "n", "theta", quantity="tree-recoverable")

    return save_and_read


@pytest.mark.parametrize("name", ["from_r.csv", "from_pandas.csv"])
def test_an_unnamed_first_column_is_row_names(name):
    assert read(CASES / name, "n", "theta", quantity="tree-recoverable") == [(3, 2), (10, 100)]


@pytest.mark.parametrize("name", ["remarks.csv", "decimal_comma.csv"])
def test_remarks_and_decimal_commas(name, caplog):
    expected = [(10, 12.5, 0.25), (20, 1500, 0.5), (1200, 2.75, 1.5)]
    assert read(CASES / name, "n", "theta", "rho") == expected
    assert ("passed over 'Remarks'" in caplog.text) == (name == "remarks.csv")


@pytest.mark.parametrize(
    ("text", "thetas", "note"),
    [
        ('"";"n";"theta"\n"1";3;2,5\n"2";3;1,5e-2', [2.5, 0.015], ""),
        ("n\ttheta\n3\t2,5", [2.5], ""),
        ("n\ttheta\n3\t2.125", [2.125], ""),
        ("n;theta\n3;0,125\n3;0,5:1:0,5", [0.125, 0.5, 1], ""),
        ("n;theta\n3;1,500\n3;0,5", [1.5, 0.5], "line 2: 1,500 is read as a decimal"),
        ("n;theta\n3;0.5\n3;1.500", [0.5, 1.5], "line 3: 1.500 is read as a decimal"),
        ("Unnamed: 0,n,theta\n0,3,2", [2], "'Unnamed: 0'"),
        ("name,n,theta,notes\nfirst,3,2,\n,,,a footnote", [2], "'name', 'notes'"),
    ],
)
def test_read(table, caplog, text, thetas, note):
    assert table(text) == [(3, theta) for theta in thetas]
    assert note in caplog.text
    assert bool(note) == bool(caplog.text)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("n;theta\n3;1,500", "line 2: theta is ambiguous.*1500 for thousands, or 1,5000"),
        ("n;theta\n3;1.500", "theta is ambiguous"),
        ("n;theta\n3;1.500\n3;0,5", "theta is ambiguous"),
        ("n\ttheta\n3\t1.500\n3\t0,5", "theta is ambiguous"),
        ("n;theta\n3;1,500\n3;0.5", "theta is ambiguous"),
        ("n;theta\n3;1,500\n3;0.5\n3;0,5", "theta is ambiguous"),
        ("n;theta\n2,000;0,5", "n is ambiguous"),
        ("n;Ne;length;mu\n3;1e4;29,903;1,5e-8", "length is ambiguous"),
        ("n;theta\n3;1.234,5", "comma is ambiguous"),
        ('n,theta\n3,"2,5"', "comma is ambiguous"),
        ("n,theta,remarks\n3,2,fine\n3,2,fine\n3,2,5", "line 4.*decimal comma"),
        ("n,theta,critreion\n3,2,any", "did you mean 'criterion'"),
        ("n,theta,k\n3,2,1", "unknown column 'k'"),
        ("n,theta,size\n3,2,10kb", "unknown column 'size'"),
        ("n,theta,test\n3,2,unrooted", "unknown column 'test'"),
        ("n,theta,history\n3,2,m.yaml", "unknown column 'history'"),
        ("n,theta,engine\n3,2,native", "unknown column 'engine'"),
        ("n,theta,Simulators\n3,2,mine", "unknown column 'Simulators'"),
        ("n,theta,source\n3,2,sims.py:full", "unknown column 'source'"),
        ("n,,theta\n3,1,2", "'1' is in column 2"),
    ],
)
def test_refused(table, text, message):
    with pytest.raises(InputError, match=message):
        table(text)


def test_no_setting_of_a_suite_is_passed_over_as_free_text(table):
    settings = {*suite._TOP_KEYS, *suite._CHECK_KEYS} - {"schema_version", "check", "name"}
    # Tables may have had these headings over free text since before they were settings.
    newer = {"given": "own.py:f", "divided_by": "own.py:f", "distribution": "true", "extra": "a=1"}
    newer |= {"recursion": "own.py:f", "state": "own.py:f"}
    for name, value in newer.items():
        assert table(f"n,theta,{name}\n3,2,some words") == [(3, 2)]
        with pytest.raises(InputError, match="unknown column"):
            table(f"n,theta,{name}\n3,2,{value}")
    for name in settings - {*columns.NAMES, *newer}:
        with pytest.raises(InputError, match=f"{name} is a setting, which no table can give"):
            table(f"n,theta,{name}\n3,2,some words")
    assert table("n,theta,file,simulation\n3,2,some words,the first") == [(3, 2)]


def test_exact_sends_a_table_with_code_to_a_command_that_can_run_it(command):
    Path("own.py").write_text("def sites(ts): return ts.num_sites")
    Path("own.csv").write_text("quantity,n,theta\nown.py:sites,3,1")
    command("exact --grid own.csv").assert_refused("use estimate --grid, with --allow-code")
    assert command("estimate --grid own.csv --allow-code --replicates 2 --seed 1").status == 0

import numpy as np
import pytest
import tskit

import simcheck
from tests.reference import PUBLIC, reference_rows
from tests.test_auditing import examples, literal


@pytest.mark.parametrize("expected", reference_rows("audit"), ids=lambda row: row["file"])
def test_public_files_match_the_reference(expected):
    path = PUBLIC / "trees" / expected["file"]
    if not path.exists():
        pytest.skip("the public tree sequences are not here")
    found = vars(simcheck.audit(path)) | {"file": path.name}
    assert {name: "" if found[name] is None else str(found[name]) for name in expected} == expected


@pytest.mark.parametrize("kind", examples.UNTIDY)
def test_untidy_files_match_the_definitions(kind):
    bounds = 0
    for seed in range(1, 13):
        ts = examples.untidy(kind, seed)
        found = simcheck.audit(ts)
        assert vars(found).items() >= literal.row(ts).items(), seed
        bounds += found.min_recombinations_rooted
    assert bounds > 0


@pytest.mark.parametrize("seed", range(1, 4))
def test_long_runs_of_sites_with_missing_data(seed):
    """Enough clades and stored sites to make every table grow."""
    ts = examples.mutated(examples.ancestry(seed, 150, 12), seed, theta=25)
    ts = examples.with_gaps(ts, np.random.default_rng(seed), range(0, 150, 10))
    assert vars(simcheck.audit(ts)).items() >= literal.row(ts).items()


@pytest.mark.parametrize("kind", ["plain", "no edges", "unary nodes", "anything"])
@pytest.mark.parametrize(("size", "interval"), [(20, None), (7.5, (12, 71)), (1000, None)])
def test_windows_match_the_definitions(kind, size, interval):
    ts = examples.untidy(kind, 1)
    windows = simcheck.audit(ts, window=size, interval=interval).windows
    left, right = interval or (0, examples.LENGTH)
    assert [w.left for w in windows] == list(np.arange(left, right, size))
    assert [w.right for w in windows] == [*(w.left for w in windows[1:]), right]
    for w in windows:
        assert w.clades == len(literal.clades(ts, w.left, w.right))
        assert w.supported_clades == len(literal.supported(ts, w.left, w.right))
        assert w.sites_used == sum(w.left <= x < w.right for x, _, _ in literal.sites(ts))


@pytest.mark.parametrize(("isolated", "bounds"), [(None, (1, 1)), (3, (1, 0)), (0, (0, 0))])
def test_an_unknown_sample_shows_no_gamete(isolated, bounds):
    #      5            5       Sites at 4 on each side. Samples 0 to 3 have gametes
    #   ┏━┳┻━┓       ┏━┳┻━┓     10, 11, 01 and 00, unless isolated on the right.
    #   2 3  4       0 3  4
    #       ┏┻┓          ┏┻┓
    #       0 1          1 2
    tables = tskit.TableCollection(2)
    for time in (0, 0, 0, 0, 1, 2):
        tables.nodes.add_row(int(time == 0), time)
    for left, parents in enumerate([(4, 4, 5, 5, 5), (5, 4, 4, 5, 5)]):
        for child, parent in enumerate(parents):
            if (left, child) != (1, isolated):
                tables.edges.add_row(left, left + 1, parent, child)
        tables.mutations.add_row(tables.sites.add_row(left, "0"), 4, "1")
    found = simcheck.audit(examples.finished(tables))
    assert (found.min_recombinations_rooted, found.min_recombinations_unrooted) == bounds


@pytest.mark.parametrize("samples", [0, 1, 3])
def test_a_file_with_no_edges(samples, tmp_path):
    tables = tskit.TableCollection(1)
    for _ in range(samples):
        tables.nodes.add_row(tskit.NODE_IS_SAMPLE)
    pictures = {"plot": tmp_path / "plot.png", "draw": tmp_path / "trees.svg"}
    found = simcheck.audit(tables.tree_sequence(), window=0.1, events=True, **pictures)
    assert (found.clades, found.supported_fraction, found.events) == (0, None, None)
    assert found.windows[3].left == 0.3
    assert "no mutations" in found.hint

"""The report of asv's results, in `asv_benchmarks/report`."""

import json
import math

import pytest
from report.asv_results import Result, read_results
from report.figures import Figures
from report.markdown import render, replace_blocks, with_best_in_bold

COMMIT = "0123456789abcdef"
STUDY = "studies.toy.Toy"
CALLS = f"{STUDY}.track_calls"


def write_run(folder, values, commit=COMMIT):
    """Return the configuration of a run that gave `values` for a and b, at 1 and 2."""
    config = folder / "studies.conf.json"
    config.write_text(json.dumps({"benchmark_dir": "studies", "results_dir": "out"}))
    run = {
        "params": {"cpu": "Abacus", "num_cpu": "2", "os": "Linux 6", "machine": "host"},
        "result_columns": ["result", "params", "version"],
        "results": {"toy.Toy.track_calls": [values, [["'a'", "'b'"], ["1", "2"]]]},
    }
    (folder / "out" / "host").mkdir(parents=True, exist_ok=True)
    (folder / "out" / "host" / f"{commit[:8]}-env.json").write_text(json.dumps(run))
    return config


def printed(figures):
    figure = figures.view().of(STUDY)
    return [f"{figure('calls', solver, n):,.0f}" for solver in "ab" for n in (1, 2)]


def test_a_partial_run_updates_only_its_own_figures(tmp_path):
    figures = Figures(Result(CALLS, case, 7, "old") for case in ["a, 1", "a, 2"])
    write_run(tmp_path, [1, 1, 1, 1], commit="f" * 16)
    config = write_run(tmp_path, [1234.0, math.nan, math.inf, math.nan])
    figures.merge(read_results(config, COMMIT))
    assert printed(figures) == ["1,234", "7", "\N{EN DASH}", ""]
    assert figures.machines() == ["Abacus, 2 cores, Linux", "old"]


@pytest.mark.parametrize("values", [None, [None, math.nan, math.nan, math.nan]])
def test_a_failure_is_reported(tmp_path, values):
    with pytest.warns(UserWarning, match=r"track_calls\(., .\) failed"):
        assert not list(read_results(write_run(tmp_path, values), COMMIT))


def test_the_data_file_is_strict_json_of_the_figures_in_use(tmp_path):
    figures = Figures([Result("studies.unused", "", 1, "old")])
    figures.merge(read_results(write_run(tmp_path, [1, 2, math.inf, 4]), COMMIT))
    before, path = printed(figures), tmp_path / "figures.json"
    figures.save(path)
    assert printed(Figures.load(path)) == before
    text = path.read_text()
    assert not any(word in text for word in ["unused", "host", "Infinity"])


def test_only_marked_blocks_are_rewritten():
    page = "before\n<!-- report: t -->\nstale\n<!-- end -->\nafter\n"
    blocks = {"t": render([["x", "y"], with_best_in_bold(["900", "1,000"])])}
    new = replace_blocks(page, blocks)
    assert new == page.replace("stale", "\n| x | y |\n|---|---|\n| 900 | **1,000** |\n")
    assert replace_blocks(new, blocks) == new
    for wrong in ["", page + page, page.replace(": t", ": u")]:
        with pytest.raises(ValueError, match="exactly one marked block"):
            replace_blocks(wrong, blocks)

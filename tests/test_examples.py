import runpy
from pathlib import Path


def test_quick_start_finds_the_solar_cycle_and_the_gkls_minimum(capsys):
    runpy.run_path(Path(__file__).parents[1] / "examples/quick_start.py")
    output = capsys.readouterr().out
    assert "divide_the_best: 10.999 years, error 364679," in output
    assert "gosh: -1.000000000" in output

"""The command: merge the results of a commit, and rewrite what shows them."""

import argparse
import subprocess
from pathlib import Path

from .asv_results import read_results
from .figures import Figures
from .markdown import render, replace_blocks
from .pictures import PICTURES
from .tables import TABLES, headline

BENCHMARKS = Path(__file__).resolve().parents[1]
README = BENCHMARKS.parent / "README.md"
PAGE = BENCHMARKS.parent / "docs" / "results.md"
FOLDER = PAGE.with_suffix("")
DATA = FOLDER / "figures.json"


def resolve(revision: str) -> str:
    command = ["git", "rev-parse", "--verify", "--quiet", f"{revision}^{{commit}}"]
    git = subprocess.run(command, cwd=BENCHMARKS, capture_output=True, text=True)
    if git.returncode:
        raise SystemExit(f"{revision!r} is no commit of this repository.")
    return git.stdout.strip()


def page_blocks(figures: Figures) -> dict[str, str]:
    blocks = {}
    for table in TABLES:
        view = figures.view()
        blocks[table.__name__] = f"{render(table(view))}\n\n{view.caption()}"
    return blocks | {"machines": "\n".join(f"- {m}" for m in figures.machines())}


def main() -> None:
    parser = argparse.ArgumentParser("python -m report", description=__doc__)
    parser.add_argument("commit", nargs="?", default="HEAD", help="default: HEAD")
    commit = resolve(parser.parse_args().commit)

    figures = Figures.load(DATA)
    for config in sorted(BENCHMARKS.glob("*.conf.json")):
        figures.merge(read_results(config, commit))

    for path, blocks in [
        (PAGE, page_blocks(figures)),
        (README, {"headline": render(headline(figures.view()))}),
    ]:
        path.write_text(replace_blocks(path.read_text("utf-8"), blocks), "utf-8")
    for draw in PICTURES:
        draw(figures.view()).savefig(FOLDER / f"{draw.__name__}.png", dpi=100)
    figures.save(DATA)
    print(figures.summary())


if __name__ == "__main__":
    main()

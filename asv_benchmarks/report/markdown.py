"""Writing tables into the marked blocks of a Markdown file."""

import re
from collections.abc import Callable, Iterable, Mapping

Rows = list[list[str]]

BLOCK = re.compile(r"<!-- report: (\S+) -->\n.*?<!-- end -->", re.DOTALL)


def render(rows: Rows) -> str:
    """The first row is the header."""
    header, *body = (f"| {' | '.join(row)} |" for row in rows)
    return "\n".join([header, "|---" * len(rows[0]) + "|", *body])


def with_best_in_bold(
    cells: Iterable[str], best: Callable[[Iterable[float]], float] = max
) -> list[str]:
    """Compare the numbers as they are printed, so that a tie shows as one."""
    cells = list(cells)
    numbers = {c: float(c.replace(",", "")) for c in cells if c[-1:].isdigit()}
    if len(numbers) < 2:
        return cells
    top = best(numbers.values())
    return [f"**{cell}**" if numbers.get(cell) == top else cell for cell in cells]


def replace_blocks(text: str, blocks: Mapping[str, str]) -> str:
    """Refill everything between ``<!-- report: NAME -->`` and ``<!-- end -->``."""
    marked = BLOCK.findall(text)
    if sorted(marked) != sorted(blocks):
        odd = [n for n in {*marked, *blocks} if marked.count(n) != (n in blocks)]
        raise ValueError(f"Each table needs exactly one marked block; see {odd}.")
    return BLOCK.sub(
        lambda m: f"<!-- report: {m[1]} -->\n\n{blocks[m[1]]}\n\n<!-- end -->", text
    )

"""The bar of ``progress=True``."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

from ._options import MAXFEV_WITH_OWN_RULE

Show = Callable[[int, float], None]
"""Takes the number of trials and the best value."""


@contextmanager
def open_bar(maxfev: int, n_stored: int = 0) -> Iterator[Show]:
    from tqdm.auto import tqdm  # The check of the options has found it.

    # So large a budget is seldom meant to be spent, and would give a false time left.
    total = maxfev if maxfev < MAXFEV_WITH_OWN_RULE else None
    with tqdm(total=total, initial=n_stored, unit="call", miniters=1) as bar:

        def show(nfev: int, best_value: float) -> None:
            bar.set_postfix_str(f"best={best_value:.8g}", refresh=False)
            bar.update(max(nfev - bar.n, 0))

        yield show

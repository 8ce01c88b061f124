from collections.abc import Callable
from typing import final

from ._callables import Listener
from ._checks import FloatArray
from ._exchange import Exchange
from ._options import Settings
from ._outcome import Proposal
from ._result import Status

@final
class Driver:
    def __init__(
        self,
        exchange: Exchange,
        start: FloatArray | None,
        settings: Settings,
        *,
        relay: Callable[[list[Proposal]], Status] | None,
        listener: Listener | None,
        progress: Callable[[], None] | None,
    ) -> None: ...
    def run(self) -> Status: ...

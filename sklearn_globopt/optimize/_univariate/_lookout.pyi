from collections.abc import Callable
from typing import Any, final

@final
class Lookout:
    def __init__(
        self, fun: Callable[..., Any], check: Callable[[Any, Any], bool]
    ) -> None: ...
    def hand_back_to(self, objective: object) -> None: ...
    def __call__(self, *arguments: Any) -> Any: ...

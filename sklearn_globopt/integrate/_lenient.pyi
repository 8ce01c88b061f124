from typing import final

from .._core._arithmetic._number import Number
from ..grossone import Gross

@final
class Lenient(Number):
    @property
    def value(self) -> Gross | float: ...
    @property
    def reason(self) -> str | None: ...
    def __init__(self, value: Gross | float, reason: str | None = None) -> None: ...

from typing import final

from ._minimizers import Minimizers

@final
class Boxes:
    def __init__(self, minimizers: Minimizers) -> None: ...

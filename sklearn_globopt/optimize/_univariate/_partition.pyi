from typing import final

from ._variants import Rules

@final
class Partition:
    def __init__(self, rules: Rules) -> None: ...

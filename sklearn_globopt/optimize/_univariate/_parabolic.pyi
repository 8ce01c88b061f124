from typing import final

from ._certificate import Certificate
from ._line_search import LineSearch
from ._variants import Rules

@final
class ParabolicScheme(LineSearch):
    def __init__(
        self, rules: Rules, certificate: Certificate | None, tol: float
    ) -> None: ...

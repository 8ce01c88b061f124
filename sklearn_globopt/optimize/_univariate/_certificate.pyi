from typing import final

@final
class Certificate:
    def __init__(
        self,
        constant: float,
        to_user_units: float,
        of_derivative: bool,
        resolution: float,
    ) -> None: ...
    @property
    def is_refuted(self) -> bool: ...
    def contradiction(self, name: str = "lipschitz") -> str: ...

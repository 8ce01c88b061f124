from typing import Never, final

from ._walks import Walk

@final
class PlaneHilbertWalk(Walk):
    # It takes no arguments, but a compiled signature shows these.
    def __init__(self, *args: Never, **kwargs: Never) -> None: ...

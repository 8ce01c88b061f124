from typing import ClassVar

from typing_extensions import disjoint_base

from ._result import Conclusion

@disjoint_base
class Search:
    fills_batches: ClassVar[bool]
    adopts_late: ClassVar[bool]
    @property
    def n_variables(self) -> int: ...
    @property
    def iterations(self) -> int: ...
    def conclude(self) -> Conclusion: ...

@disjoint_base
class SinglePoint(Search): ...

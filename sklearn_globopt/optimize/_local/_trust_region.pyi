from typing import final

from ._local_search import LocalSearch

@final
class TrustRegionSearch(LocalSearch): ...

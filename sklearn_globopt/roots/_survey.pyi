from ._findings import Findings
from ._sweep import Sweep

def survey(sweep: Sweep) -> Findings: ...

"""Long comparisons with other solvers. From ``asv_benchmarks``::

    asv run --config studies.conf.json --python=same --quick --bench 'BBOB.*hybrid'

``--bench`` is a regular expression that also sees the parameters, so it can select a
study, a solver or both.
"""

import sys
from pathlib import Path

# asv makes only this package importable, and `benchmarks.common` lies beside it.
sys.path.append(str(Path(__file__).resolve().parents[1]))

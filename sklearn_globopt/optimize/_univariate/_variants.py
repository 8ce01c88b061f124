"""The named methods, as rows that pick parts (thesis, Table 1.1)."""

from enum import Enum, IntEnum
from typing import NamedTuple


# These two repeat the enums of _partition.pxd.
class Characteristic(IntEnum):
    GEOMETRIC = 0
    INFORMATION = 1
    SMOOTH = 2


class Estimate(IntEnum):
    GLOBAL = 0
    MAXIMUM = 1
    ADDITIVE = 2
    MAXIMUM_ADDITIVE = 3


class Improvement(Enum):
    NONE = "none"
    PESSIMISTIC = "pessimistic"
    OPTIMISTIC = "optimistic"
    PARABOLIC = "parabolic"


class Handling(Enum):
    """What a variant does with constraints."""

    REFUSES = "refuses"
    PENALTY = "penalty"
    INDEX = "index"


class Rules(NamedTuple):
    """How a partition of [0, 1] rates its intervals. The defaults are the thesis'."""

    characteristic: Characteristic
    estimate: Estimate
    r: float
    xi: float
    """The least estimate of a slope."""
    constant: float
    """If positive, the slope that replaces every estimate until it is dropped."""
    resolution: float = 0.0
    """Intervals no longer than this are closed."""
    min_global_length: float = 0.0
    """In H^k, shorter intervals count as this long."""
    trusted_length: float = 0.0
    """In shorter intervals, the global term is at most a multiple of the local."""
    rescan_slack: float = 0.0
    """The share by which H^k and X^max may drift before a rescan."""
    leftmost_record: bool = True
    """Of equal values, the record is the leftmost; if false, the earliest."""


class Variant(NamedTuple):
    characteristic: Characteristic
    estimate: Estimate
    improvement: Improvement
    r: float
    needs_constant: bool = False
    """If so, `estimate` and `r` act only once the trials refute the constant."""
    handling: Handling = Handling.REFUSES


_C, _E, _I = Characteristic, Estimate, Improvement

VARIANTS = {
    "auto": Variant(_C.GEOMETRIC, _E.MAXIMUM_ADDITIVE, _I.PARABOLIC, 2.5),
    "geom-al": Variant(_C.GEOMETRIC, _E.GLOBAL, _I.NONE, 1.1, needs_constant=True),
    "geom-gl": Variant(_C.GEOMETRIC, _E.GLOBAL, _I.NONE, 1.1),
    "geom-ltm": Variant(_C.GEOMETRIC, _E.MAXIMUM, _I.NONE, 1.1),
    "geom-lta": Variant(_C.GEOMETRIC, _E.ADDITIVE, _I.NONE, 1.8),
    "geom-ltma": Variant(_C.GEOMETRIC, _E.MAXIMUM_ADDITIVE, _I.NONE, 1.1),
    "geom-ltimp": Variant(_C.GEOMETRIC, _E.MAXIMUM, _I.PESSIMISTIC, 1.1),
    "geom-ltiap": Variant(_C.GEOMETRIC, _E.ADDITIVE, _I.PESSIMISTIC, 1.8),
    "geom-ltimap": Variant(_C.GEOMETRIC, _E.MAXIMUM_ADDITIVE, _I.PESSIMISTIC, 1.1),
    "geom-ltimo": Variant(_C.GEOMETRIC, _E.MAXIMUM, _I.OPTIMISTIC, 1.1),
    "geom-ltiao": Variant(_C.GEOMETRIC, _E.ADDITIVE, _I.OPTIMISTIC, 1.6),
    "geom-ltimao": Variant(_C.GEOMETRIC, _E.MAXIMUM_ADDITIVE, _I.OPTIMISTIC, 1.1),
    "inf-al": Variant(_C.INFORMATION, _E.GLOBAL, _I.NONE, 2.0, needs_constant=True),
    "inf-gl": Variant(_C.INFORMATION, _E.GLOBAL, _I.NONE, 2.0),
    "inf-ltm": Variant(_C.INFORMATION, _E.MAXIMUM, _I.NONE, 2.0),
    "inf-lta": Variant(_C.INFORMATION, _E.ADDITIVE, _I.NONE, 2.3),
    "inf-ltma": Variant(_C.INFORMATION, _E.MAXIMUM_ADDITIVE, _I.NONE, 2.0),
    "inf-ltimp": Variant(_C.INFORMATION, _E.MAXIMUM, _I.PESSIMISTIC, 2.0),
    "inf-ltiap": Variant(_C.INFORMATION, _E.ADDITIVE, _I.PESSIMISTIC, 2.3),
    "inf-ltimap": Variant(_C.INFORMATION, _E.MAXIMUM_ADDITIVE, _I.PESSIMISTIC, 2.0),
    "inf-ltimo": Variant(_C.INFORMATION, _E.MAXIMUM, _I.OPTIMISTIC, 2.0),
    "inf-ltiao": Variant(_C.INFORMATION, _E.ADDITIVE, _I.OPTIMISTIC, 2.3),
    "inf-ltimao": Variant(_C.INFORMATION, _E.MAXIMUM_ADDITIVE, _I.OPTIMISTIC, 2.3),
    "smooth-ak": Variant(_C.SMOOTH, _E.GLOBAL, _I.NONE, 1.1, needs_constant=True),
    "smooth-ltm": Variant(_C.SMOOTH, _E.MAXIMUM, _I.NONE, 1.1),
}

# Section 2.2 of the thesis, which gives no r for Index-LT.
_INDEX = Variant(_C.GEOMETRIC, _E.MAXIMUM, _I.NONE, 2.0, handling=Handling.INDEX)
CONSTRAINED_VARIANTS = {
    "pen-al": VARIANTS["geom-al"]._replace(handling=Handling.PENALTY),
    "index-al": _INDEX._replace(needs_constant=True),
    "index-lt": _INDEX,
}
ALL_VARIANTS = VARIANTS | CONSTRAINED_VARIANTS

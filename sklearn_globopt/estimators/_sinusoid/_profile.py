"""The error of a fitted model against the frequency of one of its tones."""

import numpy as np
from numpy.typing import NDArray

from ..._core._checks import FloatArray
from ._record import Record
from ._scan import Spectrum, make_level
from ._search import Shape, make_joint_fit, model_rows

# A grid is made finer than the search's, up to this factor and this many points.
_MAX_FINENESS, _FINE_POINTS = 32, 2**17
_MAX_POINTS = 2**13


def error_profile(
    record: Record, others: FloatArray, growth: float, n_harmonics: int
) -> tuple[FloatArray, FloatArray]:
    """Return frequencies, and the RSS with a sinusoid of this `growth` at each.

    The `others` keep their frequency and growth, and all that is linear is fitted
    anew. Arguments are in the units of the search, and results in the user's.
    """
    held = make_joint_fit(record, Shape(False, n_harmonics, others[:, 0]))
    rows = model_rows(record, held, others)
    band, level = record.band, make_level(record, growth)
    fineness = min(max(_FINE_POINTS * level.step / band.high, 1), _MAX_FINENESS)
    spectrum = Spectrum(record, level._replace(step=level.step / fineness))
    errors = np.maximum(rows[-1] @ rows[-1] - spectrum.drops(rows), 0)
    shown = _extremes(errors)
    frequencies = spectrum.start + spectrum.step * shown
    inside = (band.low <= frequencies) & (frequencies <= band.high)
    return frequencies[inside] / record.span, record.to_rss(errors[shown[inside]])


def _extremes(values: FloatArray) -> NDArray[np.intp]:
    """Return about `_MAX_POINTS` indices that keep every dip and crest of a line."""
    width = 2 * values.size // _MAX_POINTS + 1
    starts = np.arange(0, values.size, width)
    # An extreme is reported at its first place, so never in the padding.
    blocks = np.pad(values, (0, -values.size % width), "edge").reshape(-1, width)
    return np.union1d(starts + blocks.argmin(axis=1), starts + blocks.argmax(axis=1))

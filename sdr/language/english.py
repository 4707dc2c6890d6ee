"""How likely words are in general English, by the trigram model that PocketSphinx ships."""

import math
from collections.abc import Sequence
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from sdr.errors import SdrError
from sdr.helpers.arrays import Floats, Ints

UNKNOWN = -19.0  # a little below the rarest word that the model knows
RARE = -11.5  # about ten in a million: below this, most words are names or jargon
COMMON = -6.7  # about the hundred most frequent words
_NATS_PER_UNIT = math.log(1.0001)


@cache
def _model() -> Any:
    import pocketsphinx

    # Not get_model_path: POCKETSPHINX_PATH would lead it to another model than the scorer knows.
    path = Path(pocketsphinx.__file__).parent / "model" / "en-us" / "en-us.lm.bin"
    if not path.is_file():
        raise SdrError(
            "The English model is missing. Run: pip install --force-reinstall pocketsphinx"
        )
    return pocketsphinx.NGramModel(pocketsphinx.Config(), pocketsphinx.LogMath(), str(path))


def log_probability(word: str, previous: str = "", before_previous: str = "") -> float:
    """Natural log of P(word | the two words before it). An unknown history is backed off."""
    units: int = _model().prob([word, previous, before_previous])
    return max(units * _NATS_PER_UNIT, UNKNOWN)


def log_probabilities(words: Sequence[str], history: Sequence[str] = ("", "")) -> list[float]:
    """`log_probability` of each word of a sequence that follows two words of history."""
    chain, units = [*history, *words], _model().prob
    nats = [units(chain[n : n + 3][::-1]) * _NATS_PER_UNIT for n in range(len(words))]
    return [value if value > UNKNOWN else UNKNOWN for value in nats]


def log_probabilities_in_rows(words: Sequence[str], rows: Ints, sizes: Ints) -> Floats:
    """`log_probabilities` for many sequences, each asked of the model only where it is new.

    A row holds places in `words`: two of history, then so many to rate. Beyond those it gives 0.
    """
    rated = np.arange(rows.shape[1] - 2) < sizes[:, None]
    shape = (len(words),) * 3
    keys = np.ravel_multi_index(
        (rows[:, 2:][rated], rows[:, 1:-1][rated], rows[:, :-2][rated]), shape
    )
    distinct, which = np.unique(keys, return_inverse=True)
    trigrams = zip(
        *np.array(words, object)[np.array(np.unravel_index(distinct, shape))].tolist(), strict=True
    )
    units = np.fromiter(map(_model().prob, trigrams), float, len(distinct))
    table = np.zeros(rated.shape)
    table[rated] = np.maximum(units * _NATS_PER_UNIT, UNKNOWN)[which]
    return table


STOP_WORDS = frozenset(
    "a an and are as at be been by did do does for from had has have he her his how in is it its "  # noqa: SIM905
    "of on or she that the their they this to was were what when where which who whom whose why "
    "with".split()
)
TITLES = "mr", "mrs", "ms", "miss", "dr", "sir", "professor", "st"

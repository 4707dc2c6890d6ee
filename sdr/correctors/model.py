"""A trained corrector with its gate, and their file: gzipped JSON with a format version."""

import gzip
import json
import math
import zlib
from dataclasses import dataclass
from itertools import groupby
from pathlib import Path
from typing import Any

from sdr.correctors.channel import ChannelCorrector
from sdr.correctors.crf import CrfCorrector
from sdr.correctors.domain import Domain
from sdr.correctors.edits import Corrector
from sdr.correctors.gate import Gate, Scored, described, winners
from sdr.correctors.ngram import NgramCorrector
from sdr.correctors.phones import PhoneCorrector
from sdr.correctors.utterances import Utterance
from sdr.correctors.wording import Rewordings, checked_spellings, letter_case, rewordings, speller
from sdr.errors import InputError
from sdr.language.mixture import Mixture

# A model names the evidence that it reads. Evidence may be added, and must keep its meaning.
FORMAT_VERSION = 1
METHODS: dict[str, type[Corrector]] = {
    "ngram": NgramCorrector,
    "phones": PhoneCorrector,
    "channel": ChannelCorrector,
    "crf": CrfCorrector,
}
_KIND = "sdr corrector"
_MOST_BYTES = 2**30  # once unpacked
_DAMAGE = (ValueError, LookupError, TypeError, AttributeError, EOFError, RecursionError, zlib.error)


@dataclass(frozen=True, eq=False)
class Model:
    method: str
    corrector: Corrector
    gate: Gate
    spellings: dict[str, str]  # of the tokens that are not written as they are matched
    rivals: int = 0  # how many other recognisers its networks were built from

    def corrections(
        self, utterances: list[Utterance], threshold: float | None = None
    ) -> list[list[Scored]]:
        """The edits to make in each utterance, in order, with their probabilities."""
        least = self.gate.threshold if threshold is None else threshold
        return [
            winners(((edit, self.gate.probability(edit)) for edit in edits), least)
            for edits in described(self.corrector, utterances)
        ]

    def rewordings(self, utterances: list[Utterance], threshold: float | None = None) -> Rewordings:
        """The corrections as text for spans of the source words."""
        known, found = set(self.corrector.language.own_words), {}
        both = zip(utterances, self.corrections(utterances, threshold), strict=True)
        for name, group in groupby(both, key=lambda each: each[0].recording):
            own = list(group)
            spelled = speller(self.spellings, known, letter_case([each for each, _ in own]))
            found[name] = [new for each, scored in own for new in rewordings(each, scored, spelled)]
        return found

    def to_bytes(self) -> bytes:
        data = {
            "kind": _KIND,
            "version": FORMAT_VERSION,
            "method": self.method,
            "rivals": self.rivals,
            "spellings": list(self.spellings.values()),
            "domain": self.corrector.domain.entries,
            "language": self.corrector.language.to_json(),
            "corrector": self.corrector.to_json(),
            "gate": self.gate.to_json(),
        }
        return gzip.compress(json.dumps(data, allow_nan=False).encode(), 6, mtime=0)

    @classmethod
    def load(cls, path: Path) -> "Model":
        try:
            data = _read(path)
            if data["kind"] != _KIND:
                raise ValueError
            if data["version"] > FORMAT_VERSION or data["method"] not in METHODS:
                raise InputError(f"{path} was made by a newer sdr. Upgrade sdr.")
            domain = Domain((str(name), str(phrase)) for name, phrase in data["domain"])
            language = Mixture.from_json(data["language"])
            return cls(
                data["method"],
                METHODS[data["method"]].from_json(data["corrector"], language, domain),
                Gate.from_json(data["gate"]),
                checked_spellings(data["spellings"]),
                int(data["rivals"]),
            )
        except (*_DAMAGE, gzip.BadGzipFile) as error:
            raise InputError(
                f"{path} is not a corrector, or is damaged. "
                f"Make one with `sdr train` and one of {', '.join(METHODS)}."
            ) from error
        except OSError as error:
            raise InputError(f"Cannot read {path}: {error.strerror}. Check the name.") from error


def is_model(path: Path) -> bool:
    """Whether the file begins as a corrector of any version does."""
    opening = json.dumps({"kind": _KIND}).encode()[:-1]
    try:
        with gzip.open(path) as file:
            return file.read(len(opening)) == opening
    except (OSError, EOFError, zlib.error):
        return False


def _read(path: Path) -> Any:
    with path.open("rb") as file:
        if file.peek(4).startswith(b"PK\3\4"):
            raise InputError(
                f"{path} looks like a scorer, which `sdr search` takes as --scorer. "
                f"Make a corrector with `sdr train` and one of {', '.join(METHODS)}."
            )
        text = gzip.GzipFile(fileobj=file).read(_MOST_BYTES)
    return json.loads(text, parse_constant=_finite, parse_float=_finite)


def _finite(text: str) -> float:
    if not math.isfinite(number := float(text)):
        raise ValueError
    return number

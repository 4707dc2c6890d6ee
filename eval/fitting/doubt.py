"""Refit the nets that find doubtful names: `python -m sdr.eval.fitting.doubt DATA`."""

import argparse
import random
from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from sdr.archive import Archive
from sdr.cooccur.counts import PADDING
from sdr.eval.alignment import AlignedRecording
from sdr.eval.fitting.curriculum import WHISPER_SETS, aligned_in, recognisers
from sdr.eval.fitting.examples import Examples
from sdr.eval.fitting.lessons import corpus_of
from sdr.eval.fitting.neural_net import Schedule, fitted, untrained
from sdr.eval.fitting.planting import without_case
from sdr.eval.queries import reference_vocabulary
from sdr.helpers.arrays import Floats, Ints
from sdr.helpers.one_thread import one_blas_thread
from sdr.index.corpus.corpus import Corpus
from sdr.names.doubt import BUNDLED, Doubter
from sdr.names.family_evidence import Forms, family_evidence
from sdr.names.register import Registrar
from sdr.names.seeds import Survey
from sdr.names.word_evidence import Kin, Words, word_evidence
from sdr.repair.neural_net import NeuralNet
from sdr.transcripts.tokens import Tokens

_SCHEDULE = Schedule(epochs=20, rate=6e-3, decay=0.5, dropout=0.05)
_GAIN_SCHEDULE = Schedule(epochs=40, rate=6e-3, decay=1.0, dropout=0.05)
_MEMBERS, _HIDDEN = 3, (48, 16)
_OTHER_RECOGNISERS = 0.3  # their weight beside Whisper, which archives use today
_LESSER_NAME = 0.25  # the worth of mending an acronym, a short name, or one that is also a word
_SHORTEST = 4  # letters
Taught = tuple[Examples, Examples]  # for the name net, and for the doubt net


def worth_of_names(aligned: Sequence[AlignedRecording]) -> dict[str, float]:
    words = {word for each in aligned for word in each.said.transcript.words}
    bare = {word.strip('.,;:?!"()') for word in words}
    proper = {word.lower() for word in bare if not word.isupper()} - bare
    return {
        name: 1 if name in proper and len(name) >= _SHORTEST else _LESSER_NAME
        for (name,) in reference_vocabulary(each.said for each in aligned).names
    }


def taught_by(data_set: Path) -> list[Taught]:
    taught = []
    for recogniser in recognisers(data_set):
        aligned, is_whisper = aligned_in(recogniser), recogniser.name == "whisper"
        names = worth_of_names(aligned)
        taught.append(_taught(aligned, names, 1 if is_whisper else _OTHER_RECOGNISERS))
        if is_whisper:
            few = random.Random(0).sample(aligned, len(aligned) // 4 + 1)
            taught += [_taught(few, names, 1), _taught(aligned, names, 0.3, cased=False)]
    return taught


def fit_word_nets(taught: Iterable[Taught]) -> Doubter:
    """The gain net is fitted afterwards, on the families that these two lead to."""
    name_net, doubt_net = (_fit(parts, _SCHEDULE) for parts in zip(*taught, strict=True))
    return Doubter(name_net, doubt_net, doubt_net)


def with_gain_net(doubter: Doubter, gains: Iterable[Examples]) -> Doubter:
    return replace(doubter, gain_net=_fit(gains, _GAIN_SCHEDULE))


def gains_in(doubter: Doubter, scorer: Path | None, data_set: Path) -> Examples:
    """Per form, the share of its places that a knowing archivist's one decision would mend."""
    with TemporaryDirectory() as folder, Archive(Path(folder) / "a.sdr", scorer=scorer) as archive:
        archive.add(data_set / "whisper")
        registrar = Registrar(archive.path, archive._snapshot(), archive._scorer, doubter=doubter)
        return _gains(*registrar.families(), aligned_in(data_set / "whisper"))


def _gains(survey: Survey, families: list[Forms], aligned: list[AlignedRecording]) -> Examples:
    by_name = {each.heard.transcript.recording: each for each in aligned}
    names, in_order = worth_of_names(aligned), [by_name[name] for name in survey.corpus.recordings]
    rows = [row for forms in families for row in _mended(survey.corpus, in_order, names, forms)]
    counts, mended = np.array(rows).T
    return Examples.of(family_evidence(survey, families), mended / counts, _weights(counts))


@one_blas_thread()
def _fit(parts: Iterable[Examples], schedule: Schedule) -> NeuralNet:
    examples = Examples.joined(parts)
    return fitted(untrained(examples, _MEMBERS, _HIDDEN, prior=-2), examples, schedule)


def _weights(counts: Ints) -> Floats:
    """A small error in the chance of a frequent word makes many expected places."""
    weights: Floats = np.minimum(counts, 300) ** 0.75
    return weights


def _taught(
    aligned: Sequence[AlignedRecording],
    names: Mapping[str, float],
    weight: float,
    cased: bool = True,
) -> Taught:
    """A word is wrong as far as one other spelling, written at all its places, would mend it."""
    heard = [recording.heard.transcript for recording in aligned]
    corpus = corpus_of(heard if cased else [*map(without_case, heard)])
    words = Words.of(corpus)
    said: dict[str, Counter[str]] = defaultdict(Counter)
    for recording in aligned:
        pairs = zip(recording.heard_position, _bare(recording.said.tokens), strict=True)
        named = {position: token for position, token in pairs if token in names}
        for position, token in enumerate(_bare(recording.heard.tokens)):
            if position not in recording.left_out:
                said[token][named.get(position, "")] += 1
    rows = []
    for text in words.texts:
        own = {name: count for name, count in said[text].items() if name}
        better = (n * names[name] for name, n in own.items() if n > own.get(text, 0))
        rows.append((said[text].total(), sum(own.values()), max(better, default=0)))
    counts, as_name, mended = np.array(rows).T
    features = word_evidence(corpus, words, Kin.of(words.texts, words.sounds, words))
    first, second = (
        Examples.of(features, labels / counts.clip(1), weight * _weights(counts)).pick(counts > 0)
        for labels in (as_name, mended)
    )
    return first, second


def _mended(
    corpus: Corpus, aligned: Sequence[AlignedRecording], names: Mapping[str, float], forms: Forms
) -> list[tuple[int, float]]:
    """Per form, its places and the worth of those that the best spelling mends."""

    def said_at(start: int, end: int) -> Tokens:
        number = int(corpus.recording_starts.searchsorted(start, "right")) - 1
        recording, first = aligned[number], corpus.recording_starts[number] + PADDING
        low, high = (bisect_left(recording.heard_position, at - first) for at in (start, end))
        return _bare(recording.said.tokens[low:high])

    said = {form: Counter(said_at(*p[1:]) for p in own) for form, own in forms.places.items()}
    options = sum(said.values(), Counter())
    best = max((o for o in options if names.keys() & o), key=options.__getitem__, default=())
    if options[best] <= sum(own[form] for form, own in said.items()):
        best = ()
    return [
        (own.total(), own[best] * min(sum(names.get(t, 0) for t in best if t not in form), 1))
        for form, own in said.items()
    ]


def _bare(tokens: Iterable[str]) -> Tokens:
    return tuple(token.removesuffix("'s") for token in tokens)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("--out", type=Path, default=BUNDLED)
    arguments = parser.parse_args()
    sets = [arguments.data / name for name in WHISPER_SETS[::-1]]
    with ProcessPoolExecutor() as pool:
        doubter = fit_word_nets(each for taught in pool.map(taught_by, sets) for each in taught)
        with_gain_net(doubter, pool.map(partial(gains_in, doubter, None), sets)).save(arguments.out)


if __name__ == "__main__":
    main()

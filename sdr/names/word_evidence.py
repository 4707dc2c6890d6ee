"""Evidence about each uncommon word of an archive: is it a name, and is it misspelled?"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np
from rapidfuzz import process
from rapidfuzz.distance import Levenshtein

from sdr.helpers.arrays import Floats, Ints, changes
from sdr.helpers.packed_texts import texts_at
from sdr.index.corpus.corpus import Corpus
from sdr.index.shards.shard import Shape
from sdr.language import english
from sdr.phonetics.dictionary import dictionary_sounds
from sdr.repair.candidates import Candidates
from sdr.repair.neural_net import Features
from sdr.repair.target import Places

_UNCOMMON = -9.0  # log probability in general English
_OVERUSED = 3.0  # nats above that
_SHORTEST = 3  # letters
_SAMPLED, _SAMPLED_SENTENCES = 40, 10  # places
_NEAR = 0.4  # edits per phone
_ROWS_AT_ONCE = 1000


@dataclass(frozen=True, eq=False)
class Words:
    """The words that may be names."""

    ids: Ints
    texts: list[str]
    sounds: list[bytes]

    @classmethod
    def of(cls, corpus: Corpus) -> "Words":
        general, capitals = corpus.english, corpus.capital_share
        overuse = corpus.log_counts - np.log(max(corpus.size, 1)) - general
        is_odd = (overuse > _OVERUSED) | (capitals < 0) | (capitals > 0.15)
        may_be = ((general < _UNCOMMON) & is_odd) | (capitals > 0.5)
        ids = np.flatnonzero(may_be & (corpus.searched_counts > 0))
        texts = texts_at(corpus.vocabulary, ids)
        kept = np.array([_is_plain(text) for text in texts], bool)
        return cls(ids[kept], [*filter(_is_plain, texts)], _sounds(corpus, ids[kept]))


def _is_plain(text: str) -> bool:
    """A possessive goes with its owner, and "I'll" is no name."""
    head, _, tail = text.partition("'")
    return (
        len(text) >= _SHORTEST and text[0].isalpha() and (not tail or len(head) < 3 < len(tail) + 1)
    )


def _sounds(corpus: Corpus, ids: Ints) -> list[bytes]:
    batch = corpus.sounds.in_rows(ids, np.arange(len(ids) + 1))
    phones = batch.symbols.tobytes()
    return [phones[start:end] for start, end, _ in batch.strings.T.tolist()]


def places_of(corpus: Corpus, ids: Ints, at_most: int | None = None) -> tuple[Places, Ints]:
    """Where some words stand in the searched text, and which is where."""
    ranges = corpus.word_ranges(ids)[:, : len(corpus.searched)].transpose(2, 0, 1)
    spans = Candidates([(word,) for word in ids.tolist()], np.zeros(len(ids)), ranges)
    return spans.occurrences(corpus, at_most)


@dataclass(frozen=True, eq=False)
class Kin:
    """Pairs of a row and a word that sounds like it, in order of rows."""

    rows: Ints
    words: Ints
    likeness: Floats  # from 0 to 1

    @classmethod
    def of(cls, texts: Sequence[str], sounds: Sequence[bytes], words: Words) -> "Kin":
        lengths, own = (np.array([*map(len, each)], np.int16) for each in (words.sounds, sounds))
        found = [np.zeros((3, 0), int)]
        for first in range(0, len(sounds), _ROWS_AT_ONCE):
            part = slice(first, first + _ROWS_AT_ONCE)
            edits = process.cdist(
                sounds[part], words.sounds, scorer=Levenshtein.distance, dtype=np.int16
            )
            rows, others = np.nonzero(edits <= (own[part, None] * _NEAR).astype(np.int16))
            found.append(np.array((rows + first, others, edits[rows, others])))
        rows, others, edits = np.hstack(found)
        by_letter = process.cpdist(
            [texts[row] for row in rows.tolist()],
            [words.texts[other] for other in others.tolist()],
            scorer=Levenshtein.normalized_distance,
        )
        longer = np.maximum(own[rows], lengths[others]).clip(1)
        # One edit means less between long words, of which few lie close by chance.
        likeness = np.exp(-4 * edits / longer - 2 * by_letter) * np.minimum(longer / 7, 1) ** 2
        kept = by_letter > 0
        return cls(rows[kept], others[kept], likeness[kept])

    def total(self, per_word: Floats, size: int) -> Floats:
        return np.bincount(self.rows, self.likeness * per_word[self.words], size).astype(float)


def word_evidence(corpus: Corpus, words: Words, kin: Kin) -> Features:
    counts, general = corpus.searched_counts[words.ids], corpus.english[words.ids]
    places, word = places_of(corpus, words.ids, _SAMPLED)
    spread, home = _spread(corpus, words.ids, places, word)
    return (
        {
            "count": counts,
            "english": general,
            "known": general > english.UNKNOWN + 0.1,
            "listed": corpus.in_dictionary[words.ids],
            "capitals": corpus.capital_share[words.ids],
            "overuse": np.log(counts / corpus.size) - general,
            "letters": np.array([*map(len, words.texts)]),
            "phones": np.array([*map(len, words.sounds)]),
        }
        | spread
        | _in_text(corpus, places, word)
        | _in_sentence(corpus, words)
        | _in_english(words.texts, general)
        | _other_spellings(corpus, words)
        | _among_kin(corpus, words, kin, home)
    )


def _spread(corpus: Corpus, ids: Ints, places: Places, word: Ints) -> tuple[Features, Ints]:
    """Also the recording in which each word stands most."""
    keys = np.sort(word * len(corpus.recordings) + corpus.recording_of(places.starts))
    firsts = changes(keys)
    owner, recording = np.divmod(keys[firsts], len(corpus.recordings))
    sizes, sampled = np.diff(firsts, append=len(keys)), np.bincount(word)
    order = np.lexsort((-sizes, owner))
    most = order[changes(owner[order])]
    in_one = sizes[most] / sampled
    at_home = np.log(in_one * corpus.searched_counts[ids] / corpus.recording_sizes[recording[most]])
    spread = {
        "recordings": np.log(np.bincount(owner)),
        "in_one": in_one,
        "repeats": np.log(sizes[most]),
        "overuse_at_home": at_home - corpus.english[ids],
    }
    return spread, recording[most]


def _in_text(corpus: Corpus, places: Places, word: Ints) -> Features:
    def mean(values: Floats | Ints) -> Floats:
        return np.bincount(word, values) / np.bincount(word)

    def is_capital(shapes: Ints) -> Ints:
        both = Shape.CAPITAL | Shape.CASE_TELLS
        return np.where(shapes & both == both, 1, 0)

    shapes = corpus.shapes(places.starts)
    features = {
        "capital": mean(is_capital(shapes)),
        "case_tells": mean(shapes & Shape.CASE_TELLS),
        "acronym": mean(np.sign(shapes & Shape.ACRONYM)),
        "before_punctuation": mean(np.sign(shapes & Shape.BEFORE_PUNCTUATION)),
        "confidence": mean(np.nan_to_num(corpus.confidences(places.starts), nan=-1)),
    }
    for side, positions in ("left", places.starts - 1), ("right", places.ends):
        beside = corpus.tokens(positions)
        features[f"{side}_capital"] = mean(is_capital(corpus.shapes(positions)))
        features[f"{side}_english"] = mean(np.where(beside, corpus.english[beside], english.COMMON))
        features[f"{side}_unknown"] = mean((corpus.in_dictionary[beside] == 0) * np.sign(beside))
        features[f"{side}_article"] = mean(
            np.isin(beside, [corpus.ids.get(w, -1) for w in ("a", "the")]) * 1
        )
    return features


def _in_sentence(corpus: Corpus, words: Words) -> Features:
    """An ordinary word that stands for a name does not suit the words beside it."""
    places, word = places_of(corpus, words.ids, _SAMPLED_SENTENCES)
    left, right = corpus.tokens(places.starts - 1), corpus.tokens(places.ends)
    own = [words.texts[row] for row in word.tolist()]
    features: Features = {}
    for side, ids, pairs in (
        ("left", words.ids[word], (own, texts_at(corpus.vocabulary, left))),
        ("right", right, (texts_at(corpus.vocabulary, right), own)),
    ):
        fit = np.array([*map(english.log_probability, *pairs)]) - corpus.english[ids]
        features[f"{side}_fit"] = np.bincount(word, fit.clip(-4, 4)) / np.bincount(word)
    return features


def _in_english(texts: list[str], general: Floats) -> Features:
    """Where there are no capitals, what follows a title and takes no endings is a name."""

    def lift(chances: Iterable[float]) -> Floats:
        lifts: Floats = np.array([*chances]) - general
        return lifts

    features: Features = {}
    for word in "mr", "in", "a", "the":
        features[f"after_{word}"] = lift(english.log_probability(text, word) for text in texts)
    for ending in "'s", "s", "ed", "ing", "ly":
        features[f"takes_{ending}"] = lift(english.log_probability(text + ending) for text in texts)
        stems = (text.removesuffix(ending) if text.endswith(ending) else "-" for text in texts)
        features[f"ends_in_{ending}"] = np.array([*map(english.log_probability, stems)])
    del features["ends_in_'s"]
    return features


def _other_spellings(corpus: Corpus, words: Words) -> Features:
    """A name with several spellings in the dictionary is written in the commonest, right or not."""
    rows = []
    for text, sound in zip(words.texts, words.sounds, strict=True):
        others = [other for other in _homophones().get(sound, ()) if other != text]
        commonest = max(map(english.log_probability, others), default=english.UNKNOWN - 1)
        rows.append((len(others), commonest))
    count, commonest_other = np.array(rows).T
    gap = (count > 0) * (commonest_other - corpus.english[words.ids])
    return {
        "homophones": np.log1p(count),
        "homophone_english": commonest_other,
        "homophone_gap": gap,
    }


@cache
def _homophones() -> dict[bytes, list[str]]:
    by_sound = defaultdict(list)
    for word, sound in dictionary_sounds():
        if word.isalpha():
            by_sound[sound].append(word)
    return dict(by_sound)


def _among_kin(corpus: Corpus, words: Words, kin: Kin, home: Ints) -> Features:
    """A recogniser that does not know a name spells it in many ways."""
    size, counts = len(words.ids), corpus.searched_counts[words.ids]
    capitals, general = corpus.capital_share[words.ids], corpus.english[words.ids]
    is_unknown = (corpus.in_dictionary[words.ids] == 0)[kin.words]
    is_name = ((capitals > 0.5) | (capitals < 0))[kin.words] | is_unknown
    at_home = home[kin.rows] == home[kin.words]
    ratio = counts[kin.words] / counts[kin.rows]
    features: Features = {}
    for name, chosen in {
        "names": is_name,
        "unknown": is_unknown,
        "at_home": is_name & at_home,
        "unknown_at_home": is_unknown & at_home,
        "commoner": is_name & (ratio >= 3),
        "commoner_at_home": is_name & (ratio > 1) & at_home,
        "better_known": is_name & (general[kin.words] > general[kin.rows] + 1),
    }.items():
        nearest = np.zeros(size)
        np.maximum.at(nearest, kin.rows[chosen], kin.likeness[chosen])
        features[f"nearest_{name}"] = nearest
        features[f"kin_{name}"] = np.log(0.02 + np.bincount(kin.rows, kin.likeness * chosen, size))
    near_uses = np.bincount(kin.rows, kin.likeness * ratio.clip(max=30) * is_name * at_home, size)
    return features | {"outnumbered": np.log(0.02 + near_uses)}

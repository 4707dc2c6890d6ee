"""Notice a probable typing mistake, and how the archive usually writes a word."""

from collections import Counter

import numpy as np
from rapidfuzz.distance import OSA

from sdr.helpers.suggestion import Suggestion
from sdr.index.shards.shard import Shape
from sdr.index.snapshot import Snapshot
from sdr.known.sources import knowledge_of
from sdr.repair.as_written import in_text
from sdr.repair.target import Target
from sdr.transcripts.signs import written_tokens
from sdr.transcripts.tokens import Tokens

_SHORTEST = 4  # letters
_LONG = 7  # from here on, a near neighbour is seldom chance
_TWO_SLIPS = 10
_NEAR = 0.26  # one slip in four letters, as an indel distance
# A word that no dictionary holds may be the recogniser's own misspelling of the query.
_LEAST, _LEAST_UNKNOWN = 3, 100
_SAMPLE = 25


def suggestion_for(snapshot: Snapshot, text: str) -> Suggestion | None:
    """Only for a word that no archive, dictionary or known name holds: a rare name is no typo."""
    written = written_tokens(text)
    typed = tuple(each.token for each in written)
    meant = tuple(_meant(snapshot, each.token, each.letters.istitle()) for each in written)
    if meant == typed or len(_target(snapshot, typed).exact):
        return None
    if not (count := len(_target(snapshot, meant).exact)):
        return None
    spelled = usual_spelling(snapshot, meant) or " ".join(meant)
    return Suggestion(typed=text, meant=spelled, count=count)


def usual_spelling(snapshot: Snapshot, tokens: Tokens) -> str | None:
    """As the recogniser most often wrote it within a sentence. None if it never did."""
    corpus = snapshot.corpus
    starts = corpus.find(tokens)
    starts = starts[starts < corpus.searched_end]
    starts = starts[(corpus.shapes(starts) & Shape.CASE_TELLS) > 0]
    spellings = Counter(
        "".join(w.letters + ("-" if w.tail[:1] == "-" else " ") for w in place.own)[:-1]
        for start in starts[:: max(len(starts) // _SAMPLE, 1)].tolist()
        for place in in_text(snapshot.overlay, start, start + len(tokens), [tokens])
    )
    return spellings.most_common(1)[0][0] if spellings else None


def _target(snapshot: Snapshot, tokens: Tokens) -> Target:
    return Target(tokens, snapshot.corpus, snapshot.lexicon, snapshot.overlay)


def _meant(snapshot: Snapshot, token: str, is_name: bool) -> str:
    corpus, knows = snapshot.corpus, snapshot.lexicon.knows
    if len(token) < _SHORTEST or not (token.isascii() and token.isalpha()):
        return token
    if snapshot.overlay.holds((token,)) or knows(token) or knowledge_of(snapshot).knows(token):
        return token
    near = corpus.spellings.within(token, _NEAR)[0]
    near = near[corpus.searched_counts[near] >= _LEAST]
    for word in near[np.argsort(-corpus.searched_counts[near], kind="stable")].tolist():
        other, count = corpus.vocabulary[word], corpus.searched_counts[word]
        is_ordinary = 0 <= corpus.capital_share[word] < 0.5
        # Many a short name lies one letter from a word or another name, but seldom by a swap.
        is_swap = sorted(token) == sorted(other)
        is_telling = is_swap or len(token) >= _LONG
        if not _is_slip(token, other, is_ordinary) or (is_ordinary and is_name and not is_telling):
            continue
        least = _LEAST * (1 if is_telling else 2) * (3 if is_ordinary else 1)
        if count >= (least if is_swap or knows(other) else _LEAST_UNKNOWN):
            return str(other)
    return token


def _is_slip(typed: str, word: str, is_ordinary: bool) -> bool:
    """People seldom miss the first letter. Another last vowel makes another name."""
    if (typed[0] != word[0] and typed[:2] != word[1::-1]) or typed.rstrip("s") == word:
        return False
    if len(word) < _SHORTEST or "'" in word:
        return False
    if typed[:-1] == word[:-1] and {typed[-1], word[-1]} <= set("aeiouy"):
        return False
    return OSA.distance(typed, word) <= 1 + (len(typed) >= _TWO_SLIPS and not is_ordinary)

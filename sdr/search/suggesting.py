"""Notice a probable typing mistake, and how the archive usually writes a word."""

from collections import Counter

import numpy as np
from rapidfuzz.distance import OSA

from sdr.helpers.suggestion import Suggestion
from sdr.index.shards.shard import Shape
from sdr.index.snapshot import Snapshot
from sdr.repair.as_written import in_text
from sdr.repair.target import Target
from sdr.transcripts.signs import written_tokens
from sdr.transcripts.tokens import Tokens

_SHORTEST = 4  # letters
_LONG = 8  # from here on, a near neighbour is seldom chance
_TWO_SLIPS = 10
_NEAR = 0.26  # one slip in four letters, as an indel distance
# A word that no dictionary holds may be the recogniser's own misspelling of the query.
_LEAST_KNOWN, _LEAST_UNKNOWN = 3, 20
_SAMPLE = 25


def suggestion_for(snapshot: Snapshot, text: str) -> Suggestion | None:
    """Only for a word that neither the archive nor a dictionary holds: a rare name is no typo."""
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
    if snapshot.overlay.holds((token,)) or knows(token):
        return token
    near = corpus.spellings.within(token, _NEAR)[0]
    near = near[corpus.searched_counts[near] >= _LEAST_KNOWN]
    for word in near[np.argsort(-corpus.searched_counts[near], kind="stable")].tolist():
        other = corpus.vocabulary[word]
        if not _is_slip(token, other):
            continue
        is_long = len(token) >= _LONG
        if is_name and not is_long and 0 <= corpus.capital_share[word] < 0.5:
            continue  # a short name that merely looks like an ordinary word
        if knows(other) or corpus.searched_counts[word] >= _LEAST_UNKNOWN:
            return other
    return token


def _is_slip(typed: str, word: str) -> bool:
    """People seldom miss the first letter, and a plural is no slip."""
    if (typed[0] != word[0] and typed[:2] != word[1::-1]) or typed.rstrip("s") == word:
        return False
    return "'" not in word and OSA.distance(typed, word) <= 1 + (len(typed) >= _TWO_SLIPS)

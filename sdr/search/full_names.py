"""The full names among a query's words, and what a part of one finds by itself."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from sdr.helpers.arrays import Flags, Ints
from sdr.index.shards.shard import Shape
from sdr.index.snapshot import Snapshot
from sdr.language import english
from sdr.repair.target import Places, ScoredPlaces
from sdr.search.query import LONGEST_NAME, Clause, Node, Term, is_stop_word, phrase_of
from sdr.search.term_matches import Finding
from sdr.transcripts.signs import written_tokens

_MOST_NAMES = 4  # each costs a search
_SHORTEST_RUN = 3  # the parser has already joined two
_FEW_WORDS = 8  # in so many, a phrase is worth finding though capitals do not mark it as a name
_SHORT, _LONGEST_ACRONYM = 2, 4  # letters
_ORDINARY_SHARE = 0.2  # of a word's places, in small letters


def with_full_names(snapshot: Snapshot, node: Node) -> Node:
    """Add the names that the archive has among words side by side."""
    if not isinstance(node, Clause) or node.operator == "NOT":
        return node
    parts = tuple(with_full_names(snapshot, part) for part in node.parts)
    names = [
        name for run in node.runs if len(run) >= _SHORTEST_RUN for name in _names_in(snapshot, run)
    ]
    return replace(node, parts=(*names[:_MOST_NAMES], *parts))


def _names_in(snapshot: Snapshot, run: Sequence[Term]) -> list[Term]:
    """Longest first. A part of a name counts too if it mostly stands without the rest."""
    kept: dict[range, int] = {}
    for words, count in sorted(_written(snapshot, run), key=lambda found: -len(found[0])):
        longer = (n for other, n in kept.items() if words[0] in other and words[-1] in other)
        if count > 2 * max(longer, default=0):
            kept[words] = count
    return [phrase_of(run[words.start : words.stop]) for words in kept]


def _written(snapshot: Snapshot, run: Sequence[Term]) -> Iterator[tuple[range, int]]:
    overlay, corpus = snapshot.overlay, snapshot.corpus
    for first in (at for at, word in enumerate(run) if not is_stop_word(word)):
        for end in range(first + 2, min(first + LONGEST_NAME, len(run)) + 1):
            tokens = tuple(token for word in run[first:end] for token in word.tokens)
            starts = (overlay if overlay.edits else corpus).find(tokens)
            if not len(starts):
                break
            if is_stop_word(run[end - 1]):
                continue
            starts = overlay.heard_at(starts, starts + 1)[0]
            starts = starts[starts < corpus.searched_end]
            shapes = corpus.shapes(starts), corpus.shapes(starts + len(tokens) - 1)
            tells = shapes[1] & Shape.CASE_TELLS > 0
            is_name = _mostly((shapes[0] & shapes[1])[tells] & Shape.CAPITAL > 0)
            is_name = is_name if tells.any() else len(run) <= _FEW_WORDS
            if is_name or (run[first].text[0].isupper() and run[end - 1].text[0].isupper()):
                yield range(first, end), len(starts)


def parts_as_names(findings: list[Finding]) -> list[Finding]:
    """A word of a full name is no hit where it is another word: "Un" is not the UN."""
    phrases = [f for f in findings if f.term.joins and len(f.exact.scores) + len(f.repairs.scores)]
    return [
        _as_name(each, own)
        if (own := [phrase for phrase in phrases if each.term.key in phrase.term.joins])
        and not (each.term.quoted or each.term.text.isupper() or len(each.term.tokens) > 1)
        else each
        for each in findings
    ]


def _as_name(word: Finding, phrases: list[Finding]) -> Finding:
    places = word.exact.places
    inside = np.any([places.overlap(phrase.exact.places) for phrase in phrases], axis=0)
    shapes, is_acronym = word.target.corpus.shapes(places.starts), _are_acronyms(word)
    tells, is_capital = shapes & Shape.CASE_TELLS > 0, shapes & Shape.CAPITAL > 0
    if _mostly(is_acronym[inside]):
        return word
    is_small, is_other = tells & ~is_capital, is_acronym.copy()
    # A recogniser also leaves the odd name without its capital.
    is_ordinary = english.log_probability(word.term.tokens[0]) > english.RARE
    is_ordinary = is_ordinary and _mostly(is_small[~inside & tells], _ORDINARY_SHARE)
    if is_ordinary and word.term.text[0].isupper() and not _mostly(is_small[inside & tells]):
        is_other |= is_small
    if _is_short_end(word, phrases):
        is_other |= ~is_capital  # also where a recogniser wrote no capitals at all
    is_other &= ~inside & ~places.overlap(Places(word.overlay.starts, word.overlay.ends))
    if not _mostly(is_other[~inside & (tells | is_other)]):
        return replace(word, exact=word.exact.pick(~is_other), note=_note(word, is_other))
    # Its repairs, and a capital that only opens a sentence, would be the other word's too.
    is_other |= ~inside & ~tells
    none = ScoredPlaces.none()
    note = _note(word, is_other)
    return replace(word, exact=word.exact.pick(~is_other), repairs=none, possible=none, note=note)


def _note(word: Finding, is_other: Flags) -> str | None:
    if not is_other.any():
        return word.note
    return (
        f"{word.term.text!r} was taken as part of a name. Places where it is another word are "
        f"left out ({np.count_nonzero(is_other):,}): put it in quotes to list them."
    )


def _is_short_end(word: Finding, phrases: list[Finding]) -> bool:
    """Such as the last syllable of a Korean name, by which nobody is called."""
    text, name = word.term.text, max((phrase.term.joins for phrase in phrases), key=len)
    is_short = len(text) <= _SHORT and text.isascii() and text.isalpha()
    return is_short and name[0] != word.term.key and (len(name) > 2 or text[0].isupper())


def _are_acronyms(word: Finding) -> Flags:
    places, locations = word.exact.places, word.overlay.locations
    shapes: Ints = word.target.corpus.shapes(places.starts)
    found: Flags = (shapes & Shape.ACRONYM > 0) & (shapes & Shape.OPENS_WORD > 0)
    if len(word.term.text) > _SHORT + 1:
        return found & (len(word.term.text) <= _LONGEST_ACRONYM)
    found |= places.ends - places.starts > 1  # spelled out
    # Shapes are those of whole source words, and miss "U.N." and "anti-UN".
    unclear = (shapes & Shape.CAPITAL > 0) | (shapes & Shape.OPENS_WORD == 0)
    for row in np.flatnonzero(unclear & ~found).tolist():
        recording = locations.at(start := int(places.starts[row]))
        found[row] = any(
            each.letters[:3].replace(".", "")[:2].isupper()
            for each in written_tokens(recording.word(recording.word_of(start)))
            if each.token.startswith(word.term.tokens[0])
        )
    return found


def _mostly(flags: Flags, share: float = 0.5) -> bool:
    return bool(np.count_nonzero(flags) > share * len(flags))

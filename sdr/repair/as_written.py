"""Tell apart by their source words the places that tokens cannot: C and C++, 5 and 3.5."""

import re
from collections.abc import Collection, Sequence
from typing import NamedTuple

import numpy as np

from sdr.helpers.arrays import Flags, Ints, block_of, expand
from sdr.index.corpus.corpus import Corpus
from sdr.index.corpus.overlay import Overlay
from sdr.phonetics.numbers import digits_of
from sdr.repair.forms import is_number, without_article
from sdr.transcripts.respelling import respell
from sdr.transcripts.signs import (
    LONGEST_SIGNED_NAME,
    SCALES,
    SIGNS,
    UNITS,
    Written,
    said_as,
    written_tokens,
)
from sdr.transcripts.tokens import Tokens, tokens_of

_AROUND = 2  # source words on each side
_PAUSE = re.compile(r"[,;:?!…]")


class InText(NamedTuple):
    """A place as it is written, between its nearest tokens."""

    before: list[Written]
    own: list[Written]
    after: list[Written]

    @property
    def said(self) -> Tokens | None:
        """With its signs in words. None for a part of an amount, as "$4" is of "$4 million"."""
        said = said_as(self.own)
        is_whole = said_as(self.own + self.after)[: len(said)] == said
        return said if is_whole and not self.own[0].is_decimals else None

    @property
    def is_another_word(self) -> bool:
        """Whether a sign makes it something other than its tokens."""
        return any(
            each.has_decimals
            or each.is_decimals
            or (each.letter_sign and len(each.token) <= LONGEST_SIGNED_NAME)
            for each in self.own
        )

    @property
    def is_part_of_a_number(self) -> bool:
        """As "five" is of "twenty five" and of "three point five"."""
        first, last = self.own[0].token, self.own[-1]
        before = [each.token for each in self.before if each.tail[:1] in ("", "-")]
        after = [each.token for each in self.after] if last.tail[:1] in ("", "-") else []
        if self.before and self.before[-1].tail[:1] not in ("", "-"):
            before = []
        return bool(
            (is_number(first) and _leads_into(before[-2:], first))
            or (is_number(last.token) and after and _is_compound(last.token, after[0]))
            or (
                is_number(last.token)
                and after[1:]
                and _leads_into([last.token, after[0]], after[1])
            )
        )

    @property
    def is_spelled_out(self) -> bool:
        """Whether its single letters are all of one acronym: not "a, I", nor "U S" in "U S A"."""
        letters = [each for each in self.own if _is_letter(each.token)]
        cases = {each.letters.isupper() for each in letters}
        if len(cases) > 1 or any(_PAUSE.match(each.tail) for each in letters[:-1]):
            return False
        pairs = (self.before[-1:], self.own[:1], 0), (self.own[-1:], self.after[:1], 1)
        for left, right, outer in pairs:
            pair = left + right
            if len(pair) == 2 and all(_is_letter(each.token) for each in pair):
                other, is_joined = pair[outer], pair[0].tail[:1] in ("", "-")
                if is_joined and (other.token not in "ai" or (outer and other.letters == "A")):
                    return False
        return True

    def has_case_of(self, text: str) -> bool:
        """An ending, an elided article, or a number in other words has no case to compare."""
        typed, found = _letters(written_tokens(text)), _letters(self.own)
        if (
            without_article(self.own[0].token) != self.own[0].token
            and "'" not in tokens_of(text)[0]
        ):
            found = found[self.own[0].token.index("'") :]
        for one, other in zip(typed, found, strict=False):
            if tokens_of(one) != tokens_of(other):
                break
            if one.isupper() != other.isupper():
                return False
        return True


def in_text(overlay: Overlay, start: int, end: int, forms: Collection[Tokens]) -> list[InText]:
    """How any of the forms is written at a place, with the overlay's edits.

    An edit counts as a whole, so one place may hold a form more than once.
    """
    recording = overlay.locations.at(start)
    first, last = recording.word_of(start), recording.word_of(end - 1)
    near = overlay.touching(start - 2 * _AROUND, end + 2 * _AROUND)
    new = respell(
        recording.word, [(e.span, e.text) for e in near if e.span.recording == recording.name]
    )
    words = [
        new[word] if word in new else recording.word(word)
        for word in range(first - _AROUND, last + _AROUND + 1)
    ]
    written = written_tokens(" ".join(words))
    low = len(written_tokens(" ".join(words[:_AROUND])))
    high = len(written_tokens(" ".join(words[:-_AROUND])))
    tokens = tuple(each.token for each in written)
    if overlay.touching(*recording.positions([first, last + 1]).tolist()):
        extents = [(at, at + len(form)) for form in forms for at in range(low, high)]
    else:
        at = low + start - int(recording.positions([first])[0])
        extents = [(at, at + end - start)]
    return [
        InText(written[:at], written[at:stop], written[stop:])
        for at, stop in extents
        if stop <= len(tokens) and tokens[at:stop] in forms
    ]


def may_differ(form: Tokens, query: Tokens) -> bool:
    """False for most forms, which need no look at the text."""
    return any(
        len(token) <= LONGEST_SIGNED_NAME or token in UNITS or any(map(str.isdigit, token))
        for token in form + query
    )


def reads_as(
    overlay: Overlay, starts: Ints, ends: Ints, form: Tokens, spellings: Sequence[Tokens]
) -> Flags:
    """Which places of a form are the query, whose first spelling is as it was typed.

    A form that is no spelling lacks words, so signs must stand for them.
    """
    corpus, query = overlay.corpus, spellings[0]
    needs_signs = form not in spellings
    is_figure = any(token.isdigit() or token in UNITS for token in query)
    is_spelled = sum(map(_is_letter, form)) > sum(map(_is_letter, query)) + 1
    doubtful = np.full(len(starts), is_spelled)
    if needs_signs or any(len(token) <= LONGEST_SIGNED_NAME for token in form):
        doubtful |= _has_sign_near(corpus, starts, ends, SIGNS if needs_signs else "+#")
        doubtful |= _is_edited(overlay, starts, ends)
    if any(
        token[0].isdigit() or token[-1].isdigit() or (is_figure and is_number(token))
        for token in form
    ):
        doubtful |= _has_number_beside(corpus, starts, ends) | _is_edited(overlay, starts, ends)
        doubtful |= len(form) > 1

    def is_query(place: InText) -> bool:
        if (is_figure and place.is_part_of_a_number) or (is_spelled and not place.is_spelled_out):
            return False
        return place.said in spellings if needs_signs else not place.is_another_word

    kept = np.full(len(starts), not needs_signs)
    for row in np.flatnonzero(doubtful & (starts < corpus.searched_end)).tolist():
        if places := in_text(overlay, int(starts[row]), int(ends[row]), [form]):
            kept[row] = any(map(is_query, places))
    return kept


def _letters(written: list[Written]) -> str:
    return "".join(filter(str.isalpha, "".join(each.letters for each in written)))


def _is_letter(token: str) -> bool:
    return len(token) == 1 and "a" <= token <= "z"


def _is_compound(tens: str, units: str) -> bool:
    return tens.endswith("ty") and len(digits_of([tens, units]) or "") == 2


def _leads_into(before: list[str], number: str) -> bool:
    if len(before) == 2 and before[1] in ("point", "and"):
        return is_number(before[0]) if before[1] == "point" else before[0] == "hundred"
    return bool(before) and (_is_compound(before[-1], number) or before[-1] == SCALES[0])


def _is_edited(overlay: Overlay, starts: Ints, ends: Ints) -> Flags:
    edited: Flags = overlay.ends.searchsorted(starts, "right") < overlay.starts.searchsorted(ends)
    return edited


def _has_number_beside(corpus: Corpus, starts: Ints, ends: Ints) -> Flags:
    beside = corpus.tokens(np.array([starts - 1, ends]))
    words = ((word, corpus.vocabulary[word]) for word in np.unique(beside).tolist())
    numbers = [
        word
        for word, token in words
        if token in ("point", "and") or is_number(token) or any(map(str.isdigit, token))
    ]
    found: Flags = np.isin(beside[0], numbers) | np.isin(beside[1], numbers)
    return found


def _has_sign_near(corpus: Corpus, starts: Ints, ends: Ints, signs: str) -> Flags:
    """A sieve on the shards' bytes, since a short word can stand at a million places."""
    found = np.zeros(len(starts), bool)
    last_bytes = [sign.encode()[-1] for sign in signs]
    holders = block_of(corpus.offsets, starts)
    for number in np.unique(holders).tolist():
        shard, rows = corpus.shards[number], np.flatnonzero(holders == number)
        first, last = shard.source_words[
            np.array([starts[rows], ends[rows] - 1]) - corpus.offsets[number]
        ]
        low = shard.text_offsets[np.maximum(first - 1, 0)]
        high = shard.text_offsets[np.minimum(last + 2, len(shard.text_offsets) - 1)]
        places, owners = expand(low.astype(np.int64), high.astype(np.int64))
        found[rows[owners[np.isin(shard.text[places], last_bytes)]]] = True
    return found

"""Put new text in the place of a span, and keep every other character of its source words."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence

from sdr.transcripts.possessives import with_possessive
from sdr.transcripts.replacements import Replacement
from sdr.transcripts.signs import (
    CURRENCIES,
    LETTER_SIGN,
    LONGEST_SIGNED_NAME,
    UNITS,
    head_of,
    said_tokens,
    tail_of,
)
from sdr.transcripts.spans import Span
from sdr.transcripts.tokens import tokens_of

WordAt = Callable[[int], str]  # a source word by its number; "" beyond the recording

_CLOSERS = "\"')]”’»"
_STOPS = tuple(".?!…")
_FIGURE = re.compile(
    r"\d|(teen|ty|illion)\Z|\A(zero|one|two|three|four|five|six|seven|eight|nine|ten|eleven|twelve"
    r"|hundred|thousand)\Z"
)
_ENDS_IN_INITIAL = re.compile(r"(?:^|\W)[^\W\d_]\Z")


def respell(word_at: WordAt, changes: Iterable[tuple[Span, str]]) -> dict[int, str]:
    """The new text of each source word that changes: "" for one that has joined another."""
    new: dict[int, str] = {}

    def current(word: int) -> str:
        return new[word] if word in new else word_at(word)

    # Right to left, so that a change moves no character that another in the same word needs.
    for span, text in sorted(changes, reverse=True):
        around = replaced_edges(current, span, text)
        spoken, texts = list(around), text.split()
        if texts:
            head, tail = around[last := spoken[-1]]
            text, tail = with_possessive(word_at, last, span.tokens[-1], text, tail)
            texts, around[last] = text.split(), (head, tail)
        if len(texts) == len(spoken):
            for word, own in zip(spoken, texts, strict=True):
                new[word] = _joined(around[word][0], own, around[word][1])
            continue
        head, tail = around[spoken[0]][0], around[spoken[-1]][1]
        if not texts:
            _close_gap(current, new, spoken, head, tail)
            continue
        new.update(dict.fromkeys(spoken, ""))
        new[spoken[0]] = _joined(head, text, tail)
    return new


def respell_words(words: Sequence[str], changes: Iterable[tuple[Span, str]]) -> dict[int, str]:
    """`respell` for a recording whose source words are all at hand."""
    return respell(lambda word: words[word] if word < len(words) else "", changes)


def as_replacements(new_words: Mapping[int, str]) -> list[Replacement]:
    """A word and the emptied ones after it are one replacement, so that it takes all their time."""
    replacements: list[Replacement] = []
    for word, text in sorted(new_words.items()):
        last = replacements[-1] if replacements else None
        if last and not text and last.word + last.words == word:
            replacements[-1] = Replacement(last.word, last.words + 1, last.text)
        else:
            replacements.append(Replacement(word, 1, text))
    return replacements


def surroundings(word_at: WordAt, span: Span) -> dict[int, tuple[str, str]]:
    """What stands before and after the span's own characters, in each of its spoken words."""
    around = {}
    for step, part in enumerate(span.parts):
        if not part:
            continue
        word, skip = span.word + step, 0 if step else span.skip
        written = word_at(word)
        head, tail = head_of(written, skip), tail_of(written, skip + len(part))
        if tail.startswith(".") and _ENDS_IN_INITIAL.search(written.removesuffix(tail)):
            # The point of "U.K." goes with it, unless it also ends the sentence.
            is_last = step == len(span.parts) - 1
            is_stop = is_last and tail == "." and not word_at(word + 1)[:1].islower()
            tail = tail if is_stop else tail[1:]
        around[word] = head, tail
    return around


def replaced_edges(word_at: WordAt, span: Span, text: str) -> dict[int, tuple[str, str]]:
    """`surroundings`, less the signs that go with the old words: the "#" of "C#", or a unit that
    the new text says itself or has no figure for."""
    around = surroundings(word_at, span)
    first, last, said = min(around), max(around), said_tokens(text)
    keeps_unit = UNITS.isdisjoint(said) and any(map(_FIGURE.search, said))
    head, tail = around[first]
    if head[-1:] in CURRENCIES and span.tokens[0].isdigit() and not keeps_unit:
        around[first] = head[:-1], tail
    (head, tail), token = around[last], span.tokens[-1]
    if token.isdigit() and tail[:1] in ("%", *CURRENCIES) and not keeps_unit:
        around[last] = head, tail[1:]
    elif token.isalpha() and (sign := LETTER_SIGN.match(tail)):
        is_said = said[-1:] in (("plus",), ("sharp",), ())
        if is_said or len(token) <= LONGEST_SIGNED_NAME:
            around[last] = head, tail[sign.end() :]
    return around


def ends_sentence(word: str) -> bool:
    return word.rstrip(_CLOSERS).endswith(_STOPS)


def _close_gap(
    current: WordAt, new: dict[int, str], words: list[int], head: str, tail: str
) -> None:
    """Remove words. Their full stop, quotes and opening capital pass to their neighbours."""
    was_capital = current(words[0]).removeprefix(head)[:1].isupper()
    new.update(dict.fromkeys(words, ""))
    if tokens_of(head + " " + tail):  # a part of a word, as of "anti-war"
        new[words[0]] = head + tail[1:] if tokens_of(tail) else head.rstrip("-/") + tail
        return
    before, after = words[0] - 1, words[-1] + 1
    while new.get(after) == "":
        after += 1
    previous, following = current(before) if before >= 0 else "", current(after)
    if head and any(mark in _CLOSERS for mark in tail):  # it stood alone in its quotes or brackets
        head, tail = "", "".join(mark for mark in tail if mark not in _CLOSERS)
    opens = not previous or ends_sentence(previous)
    closing = tail.lstrip(",").removeprefix("...").removeprefix("…").strip("-–—")
    if previous and closing and not opens:
        new[before] = previous.rstrip(",") + closing
    elif previous and (quotes := "".join(mark for mark in closing if mark in _CLOSERS)):
        new[before] = previous + quotes
    if following:
        takes_capital = was_capital and (opens or bool(head)) and following.islower()
        handed = head + (following[0].upper() + following[1:] if takes_capital else following)
        if handed != following:
            new[after] = handed


def _joined(head: str, text: str, tail: str) -> str:
    if text and not text[-1].isalnum():
        tail = tail.removeprefix(text[-1])  # "Inc." at the end of a sentence has one point
    if tokens_of(head + text) != tokens_of(head) + tokens_of(text):
        head += " "
    if tokens_of(head + text + tail) != tokens_of(head + text) + tokens_of(tail):
        tail = " " + tail
    return head + text + tail

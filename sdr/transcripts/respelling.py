"""Put new text in the place of a span, and keep every other character of its source words."""

import re
import unicodedata
from collections.abc import Callable, Iterable, Mapping, Sequence

from sdr.transcripts.replacements import Replacement
from sdr.transcripts.spans import Span
from sdr.transcripts.tokens import tokens_of

WordAt = Callable[[int], str]  # a source word by its number; "" beyond the recording

_ENDS_IN_INITIAL = re.compile(r"(?:^|\W)[^\W\d_]\Z")


def respell(word_at: WordAt, changes: Iterable[tuple[Span, str]]) -> dict[int, str]:
    """The new text of each source word that changes: "" for one that has joined another."""
    new: dict[int, str] = {}

    def current(word: int) -> str:
        return new[word] if word in new else word_at(word)

    # Right to left, so that a change moves no character that another in the same word needs.
    for span, text in sorted(changes, reverse=True):
        around = surroundings(current, span)
        spoken, texts = list(around), text.split()
        if len(texts) == len(spoken):
            for word, own in zip(spoken, texts, strict=True):
                new[word] = _joined(around[word][0], own, around[word][1])
            continue
        head, tail = around[spoken[0]][0], around[spoken[-1]][1]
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
        head, tail = _head(written, skip), _tail(written, skip + len(part))
        if tail.startswith(".") and _ENDS_IN_INITIAL.search(written.removesuffix(tail)):
            # The point of "U.K." goes with it, unless it also ends the sentence.
            is_last = step == len(span.parts) - 1
            ends_sentence = is_last and tail == "." and not word_at(word + 1)[:1].islower()
            tail = tail if ends_sentence else tail[1:]
        around[word] = head, tail
    return around


def _cuts(word: str, count: int) -> list[int]:
    """Where a word can be cut so that just its first `count` tokens lie before the cut."""
    tokens = tokens_of(word)
    return [
        cut
        for cut in range(len(word) + 1)
        if not (cut < len(word) and unicodedata.combining(word[cut]))
        and tokens_of(word[:cut]) == tokens[:count]
        and tokens_of(word[cut:]) == tokens[count:]
    ]


def _head(word: str, count: int) -> str:
    if word.isascii() and word.isalnum():
        return ""
    cuts = _cuts(word, count)  # none if one character, such as "½", gives two tokens
    return word[: cuts[-1]] if cuts else " ".join(tokens_of(word)[:count])


def _tail(word: str, count: int) -> str:
    if word.isascii() and word.isalnum():
        return ""
    cuts = _cuts(word, count)
    return word[cuts[0] :] if cuts else " ".join(tokens_of(word)[count:])


def _joined(head: str, text: str, tail: str) -> str:
    if text and not text[-1].isalnum():
        tail = tail.removeprefix(text[-1])  # "Inc." at the end of a sentence has one point
    if tokens_of(head + text) != tokens_of(head) + tokens_of(text):
        head += " "
    if tokens_of(head + text + tail) != tokens_of(head + text) + tokens_of(tail):
        tail = " " + tail
    return head + text + tail

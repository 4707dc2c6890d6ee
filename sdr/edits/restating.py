"""Replace words within a short text: that of an earlier edit, or a speaker's name."""

from collections.abc import Callable, Iterator

from rapidfuzz.distance import Indel

from sdr.edits.accent_variants import variant_of
from sdr.edits.wording import is_last_sound
from sdr.repair.as_written import InText
from sdr.search.query import Term
from sdr.transcripts.respelling import respell_words
from sdr.transcripts.signs import said_as, written_tokens
from sdr.transcripts.spans import Span
from sdr.transcripts.tokens import tokens_of

_ALIKE = 0.75


def occurrences(text: str, heard: Term) -> Iterator[tuple[Span, InText]]:
    """Of the words, also with a possessive. The spans count the words of `text`."""
    if heard.tokens[0] not in " ".join(tokens_of(text)):
        return
    split, size = [*map(written_tokens, text.split())], len(heard.tokens)
    written = [each for own in split for each in own]
    cells = [(word, place) for word, own in enumerate(split) for place in range(len(own))]
    forms, start = (heard.tokens, (*heard.tokens[:-1], heard.tokens[-1] + "'s")), 0
    while start + size <= len(written):
        place = InText(written[:start], written[start : start + size], written[start + size :])
        tokens = tuple(each.token for each in place.own)
        if tokens in forms and is_heard(place, heard):
            yield Span.of("", cells[start : start + size], tokens), place
            start += size
        else:
            start += 1


def variants_in(text: str, heard: Term) -> list[str]:
    """How each occurrence is accented."""
    return [variant_of(_letters(place)) for _, place in occurrences(text, heard)]


def restated(text: str, heard: Term, new: str, is_meant: Callable[[str], bool]) -> str:
    """`is_meant` judges the accents of each occurrence."""
    changes = []
    for span, place in occurrences(text, heard):
        letters = _letters(place)
        if is_meant(variant_of(letters)) and not _stands_around(place, new):
            has_ending = span.tokens != heard.tokens
            if new or not has_ending:
                changes.append((span, possessive(new, letters) if has_ending else new))
    words = text.split()
    changed = respell_words(words, changes)
    return " ".join(filter(None, (changed.get(number, word) for number, word in enumerate(words))))


def is_heard(place: InText, heard: Term, is_named: bool = False) -> bool:
    """At a place that a person named, a part of an amount will do."""
    if heard.match_case and not place.has_case_of(heard.text):
        return False
    if heard.said == heard.tokens:
        return not place.is_another_word
    plain = [
        each._replace(token=token) for each, token in zip(place.own, heard.tokens, strict=True)
    ]
    return (is_named or place.said is not None) and said_as(plain) == heard.said


def possessive(text: str, old: str) -> str:
    """With the "'s" of the old word, unless that is just the new one's last sound."""
    said, heard = tokens_of(text)[-1], tokens_of(old)[-1]
    sounds_so = Indel.normalized_similarity(said, heard.replace("'", "")) >= _ALIKE
    if said.endswith("'s") or (is_last_sound(heard, said) and (sounds_so or old.islower())):
        return text
    return text + ("’s" if "’" in old else "'s")


def _letters(place: InText) -> str:
    return " ".join(each.letters for each in place.own)


def _stands_around(place: InText, new: str) -> bool:
    """The "York" of "New York" is not to become "New York" again."""
    said, size = tokens_of(new), len(place.own)
    tokens = [each.token.removesuffix("'s") for each in (*place.before, *place.own, *place.after)]
    firsts = range(max(len(place.before) + size - len(said), 0), len(place.before) + 1)
    return len(said) > size and any(tuple(tokens[at : at + len(said)]) == said for at in firsts)

"""From edits of tokens to text for the source words, with their capitals and punctuation."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

from sdr.correctors.edits import Edit
from sdr.correctors.utterances import Utterance, bare
from sdr.transcripts.spans import Span
from sdr.transcripts.tokens import tokens_of

_SENTENCE_ENDS = tuple(".?!…")


class Rewording(NamedTuple):
    span: Span
    text: str
    score: float


Rewordings = dict[str, list[Rewording]]  # by recording


def checked_spellings(words: Iterable[str]) -> dict[str, str]:
    """Each word that is one token and no more, by that token, unless it is spelled just so."""
    plain = (word for word in words if word == bare(word) and word.isprintable())
    split = ((tokens_of(word), word) for word in plain if " " not in word)
    return {tokens[0]: word for tokens, word in split if len(tokens) == 1 and tokens[0] != word}


def extent(edit: Edit, utterance: Utterance) -> range | None:
    """The tokens whose words an edit rewrites. None if that would cost a mark or part of a word.

    An insertion needs a word to stand in. A deletion hands its marks and capital to a neighbour.
    """
    start, end, words = edit.start, edit.end, utterance.words
    if not all(map(utterance.is_plain, range(start, end))):
        return None
    if edit.new and start < end:
        is_safe = len(edit.new) == end - start or not _marks_between(words[start:end])
        return range(start, end) if is_safe else None
    if start < end and all(word == bare(word) and not word.istitle() for word in words[start:end]):
        return range(start, end)
    if start < end and end - start == len(words):
        return range(start, end) if all(word == bare(word) for word in words) else None
    for wider in range(start, end + 1), range(start - 1, end):
        if (
            0 <= wider.start < wider.stop <= len(words)
            and all(map(utterance.is_plain, wider))
            and not _marks_between(words[wider.start : wider.stop]).strip(",")
        ):
            return wider
    return None


def letter_case(utterances: Sequence[Utterance]) -> Callable[[str], str] | None:
    """What writes a word as a recording without a distinction of case does."""
    text = "".join(word for utterance in utterances for word in utterance.words)
    return next((case for case in (str.lower, str.upper) if case(text) == text), None)


def rewordings(
    utterance: Utterance,
    scored: Sequence[tuple[Edit, float]],
    spelled: Callable[[str, str], str],
) -> Iterator[Rewording]:
    """`spelled` writes a token, given the word that it replaces. Edits come in order."""
    groups: list[tuple[range, list[Edit], float]] = []
    for edit, score in scored:
        own, edits = extent(edit, utterance), [edit]
        assert own is not None  # the gate passes no other
        if groups and own.start < groups[-1][0].stop:  # both lean on the word between them
            before, earlier, least = groups.pop()
            own, edits, score = range(before.start, own.stop), [*earlier, edit], min(score, least)
        groups.append((own, edits, score))
    for own, edits, score in groups:
        place = slice(own.start, own.stop)
        span = Span.of(utterance.recording, utterance.cells[place], utterance.tokens[place])
        yield Rewording(span, " ".join(_words(utterance, own, edits, spelled)), score)


def speller(
    spellings: Mapping[str, str], known: set[str], case: Callable[[str], str] | None
) -> Callable[[str, str], str]:
    """As the references write a token. One that they lack takes the capital of the old word."""

    def spelled(token: str, old: str) -> str:
        word = spellings.get(token, token)
        if token == "i" or token.startswith("i'") or (token not in known and old.istitle()):
            word = _capitalised(word)
        return case(word) if case else word

    return spelled


def _words(
    utterance: Utterance, own: range, edits: list[Edit], spelled: Callable[[str, str], str]
) -> list[str]:
    old = [bare(word) for word in utterance.words[own.start : own.stop]]
    before = utterance.words[own.start - 1].rstrip("\"')]”’»") if own.start else "."
    opens = before.endswith(_SENTENCE_ENDS) and old[0][0].isupper()
    # "I" has its capital anywhere, and a cue may begin in the middle of a sentence.
    opens &= own.start > 0 or utterance.tokens[0].partition("'")[0] != "i"
    words = list(old)
    if opens and edits[0].end == own.start:
        words[0] = spelled(utterance.tokens[own.start], old[0])
    for start, end, new, *_ in reversed(edits):
        replaced = old[start - own.start] if start < end else ""
        words[start - own.start : end - own.start] = [
            spelled(token, "" if at else replaced) for at, token in enumerate(new)
        ]
    return [_capitalised(words[0]), *words[1:]] if opens and words else words


def _marks_between(words: Sequence[str]) -> str:
    edges = [edge for word in words for edge in word.split(bare(word), 1)]
    return "".join(edges[1:-1])


def _capitalised(word: str) -> str:
    return word[0].upper() + word[1:] if word.islower() else word

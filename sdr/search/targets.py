"""A term's target, with the further ways of writing it that only the archive's words can tell."""

import re
from itertools import islice, product

import numpy as np

from sdr.errors import QueryError
from sdr.helpers.arrays import Ints
from sdr.index.corpus.overlay import Overlay
from sdr.index.snapshot import Snapshot
from sdr.language.endings import TURKISH_LETTERS, is_korean, is_korean_ending, is_turkish_ending
from sdr.repair.forms import exact_forms, without_article
from sdr.repair.target import Target
from sdr.search.query import Term
from sdr.transcripts.tokens import Tokens

_MOST_COMPLETIONS = 5000
_MOST_VARIANTS = 16
_LONGEST_WORD = 40  # letters
_SHORTEST_WORD = 3
_MARKS = "'ʿʾ"  # an okina is folded to the first; the others write Arabic and Hebrew
_WITHOUT_MARKS = str.maketrans("", "", _MARKS)
_CONTRACTED = re.compile(r"'(?:s|t|d|m|ll|re|ve|em)\Z")  # "we'll" is not "well"
_TWO_VOWELS = re.compile(r"(?<=[aeiou])(?=[aeiou])")
_AROUND = 40  # source words that show a place's language


def target_of(snapshot: Snapshot, term: Term) -> Target:
    return _Prefix(snapshot, term) if term.is_prefix else _Word(snapshot, term.said)


class _Prefix(Target):
    def __init__(self, snapshot: Snapshot, term: Term) -> None:
        super().__init__(term.tokens, snapshot.corpus, snapshot.lexicon, snapshot.overlay)
        *head, last = term.tokens
        stems = dict.fromkeys([last, *_through_marks(snapshot.overlay, last)])
        words = (word for stem in stems for word in snapshot.overlay.words_beginning(stem))
        self.spellings = [(*head, w) for w in dict.fromkeys(islice(words, _MOST_COMPLETIONS + 1))]
        if len(self.spellings) > _MOST_COMPLETIONS:
            raise QueryError(
                f"{term.text!r} stands for over {_MOST_COMPLETIONS:,} words. "
                "Type more letters before the *."
            )
        self.forms, self.signed = [*filter(self._may_stand, self.spellings)], []

    def _starts_of(self, form: Tokens, overlay: Overlay | None) -> Ints:
        return (overlay or self.corpus).find(form)


class _Word(Target):
    """Also through an okina, and before the endings of Korean and Turkish."""

    def __init__(self, snapshot: Snapshot, tokens: Tokens) -> None:
        super().__init__(tokens, snapshot.corpus, snapshot.lexicon, snapshot.overlay)
        self._text = overlay = snapshot.overlay
        choices = (dict.fromkeys([token, *_through_marks(overlay, token)]) for token in tokens)
        variants = [*islice(product(*choices), 1, _MOST_VARIANTS)]
        more = [form for each in variants for form in (*exact_forms(each), _possessive(each))]
        *head, last = tokens
        more += [_possessive(tokens)] if "'" in last else []
        more += [(*head, word) for word in _with_endings(overlay, last)]
        self._in_turkish = {(*head, word) for word in _with_bare_endings(overlay, last)}
        self._backticked = {*_cut_between_vowels(tokens)}
        for doubtful in self._in_turkish, self._backticked:
            doubtful.difference_update(self.spellings)
            more += sorted(doubtful)
        more = [f for f in dict.fromkeys(more) if overlay.holds(f) and f not in self.spellings]
        own, self.spellings = self.spellings, [*self.spellings, *more]
        more = [form for form in more if len(self._starts_of(form, self._overlay))]
        self.spellings = [*own, *more]
        self.forms = [*self.forms, *filter(self._may_stand, more)]

    def _starts_of(self, form: Tokens, overlay: Overlay | None) -> Ints:
        starts = super()._starts_of(form, overlay)
        if form not in self._in_turkish and form not in self._backticked:
            return starts
        heard = overlay.heard_at(starts, starts + 1)[0] if overlay else starts
        return np.compress([self._is_at(form, start) for start in heard.tolist()], starts)

    def _is_at(self, form: Tokens, start: int) -> bool:
        if start >= self.corpus.searched_end:
            return False
        recording = self._text.locations.at(start)
        word = recording.word_of(start)
        if form in self._backticked:
            return "`" in recording.text(word, word + len(self.tokens))
        is_english = self.corpus.in_english[self._text.locations.numbers[recording.name]]
        around = recording.text(word - _AROUND, word + _AROUND)
        return not is_english and not TURKISH_LETTERS.isdisjoint(around)


def _possessive(tokens: Tokens) -> Tokens:
    return (*tokens[:-1], f"{tokens[-1]}'s")


def _through_marks(overlay: Overlay, token: str) -> list[str]:
    """How the archive's words begin that differ from a token only in such marks."""
    bare = token.translate(_WITHOUT_MARKS)
    if not (_SHORTEST_WORD <= len(bare) <= _LONGEST_WORD and bare.isalpha() and bare.isascii()):
        return []
    if token.endswith("'s"):
        return [f"{stem}'s" for stem in _through_marks(overlay, token[:-2])]
    if _CONTRACTED.search(token) or without_article(token) != token:
        return []
    stems = [""]
    for letter in bare:
        longer = (stem + mark + letter for stem in stems for mark in ("", *_MARKS))
        stems = [*filter(overlay.has_word_beginning, longer)]
    stems = [s for s in stems if not _CONTRACTED.search(s) and without_article(s) == s]
    return stems + [s + mark for s in stems for mark in _MARKS[1:] if overlay.holds((s + mark,))]


def _cut_between_vowels(tokens: Tokens) -> list[Tokens]:
    """A backtick, which is often typed for an okina, splits its word into two tokens."""
    bare = [token.translate(_WITHOUT_MARKS) for token in tokens]
    return [
        (*tokens[:at], word[: cut.start()], word[cut.start() :], *tokens[at + 1 :])
        for at, word in enumerate(bare)
        for cut in _TWO_VOWELS.finditer(word[:_LONGEST_WORD])
    ]


def _with_endings(overlay: Overlay, stem: str) -> list[str]:
    if is_korean(stem):
        return [w for w in overlay.words_beginning(stem) if is_korean_ending(stem, w[len(stem) :])]
    words = overlay.words_beginning(f"{stem}'") if len(stem) > 1 else ()
    return [w for w in words if is_turkish_ending(stem, w[len(stem) + 1 :])]


def _with_bare_endings(overlay: Overlay, stem: str) -> list[str]:
    """Only a name keeps its Turkish endings apart. In other languages these are other words."""
    if len(stem) < 2 or not stem.isalpha() or overlay.corpus.in_english.all():
        return []
    words = (word for word in overlay.words_beginning(stem) if len(word) > _SHORTEST_WORD)
    return [word for word in words if is_turkish_ending(stem, word[len(stem) :])]

"""The recordings' catalogue records, titles included, and the names that they hold."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

from sdr.index.corpus.corpus import Corpus
from sdr.language import english
from sdr.phonetics.dictionary import dictionary_pronunciations
from sdr.transcripts.metadata import Metadata, row_name
from sdr.transcripts.tokens import Tokens, folded, tokens_of

_ADDRESS = re.compile(r"\S*(?:://|www\.)\S*|\S*@\S*")
_WORD = re.compile(r"[^\W\d_][^\W_]*(?:['’](?!s\b)[^\W_]+)*")
_SHORTEST = 3  # letters
_UNCOMMON = -9.0  # log probability: the commonest first names lie about here


class RecordWord(NamedTuple):
    text: str
    token: str
    is_name: bool
    joins: bool  # it and the word before are capitalised, with only a space or hyphen between


class Mention(NamedTuple):
    """What one record says of a name."""

    times: int
    is_capitalised: bool
    before: frozenset[str]  # the rest of its full name
    after: frozenset[str]


class Catalogue:
    """Recordings go by their number in the corpus. A record is read when it is first needed."""

    def __init__(
        self, corpus: Corpus, metadata: Mapping[str, Metadata], descriptions: Mapping[str, str]
    ) -> None:
        self.corpus, self._metadata, self._descriptions = corpus, metadata, descriptions
        self._words: dict[int, list[RecordWord]] = {}

    @cached_property
    def texts(self) -> dict[int, str]:
        titles = {name: row.title for name, row in self._metadata.items() if row.title}
        parts = defaultdict(list)
        rows = self._metadata.keys() | self._descriptions.keys()
        for table in filter(None, (titles, self._descriptions)):
            for number, name in enumerate(self.corpus.recordings):
                if text := table.get(row_name(name, rows)):
                    parts[number].append(text)
        return {number: "\n".join(own) for number, own in sorted(parts.items())}

    @cached_property
    def _folded(self) -> dict[int, str]:
        return {number: folded(text) for number, text in self.texts.items()}

    def words(self, recording: int) -> list[RecordWord]:
        if recording not in self._words:
            self._words[recording] = [*self._read(self.texts.get(recording, ""))]
        return self._words[recording]

    def names(self) -> list[str]:
        """Each name and each two-word name once, as the records mostly spell it."""
        spellings: dict[Tokens, list[str]] = defaultdict(list)
        for words in map(self.words, self.texts):
            for word in words:
                if word.is_name:
                    spellings[word.token,].append(word.text)
            for first, second in pairwise(words):
                if second.joins and first.is_name and second.is_name:
                    spellings[first.token, second.token].append(f"{first.text} {second.text}")
        return [max(dict.fromkeys(own), key=own.count) for own in spellings.values()]

    def mentions(self, tokens: Tokens) -> dict[int, Mention]:
        """By recording, where the tokens stand in a row in its record, as a name."""
        found, size = {}, len(tokens)
        longest = max(tokens, key=len)
        for recording in (number for number, text in self._folded.items() if longest in text):
            words = self.words(recording)
            starts = [
                at
                for at, word in enumerate(words)
                if word.token == tokens[0]
                and tuple(each.token for each in words[at : at + size]) == tokens
            ]
            if any(word.is_name for at in starts for word in words[at : at + size]):
                following = (word for at in starts for word in words[at + size : at + size + 1])
                found[recording] = Mention(
                    len(starts),
                    any(not words[at].text.islower() for at in starts),
                    frozenset(words[at - 1].token for at in starts if words[at].joins),
                    frozenset(word.token for word in following if word.joins),
                )
        return found

    def _read(self, record: str) -> Iterator[RecordWord]:
        text, end, last = _ADDRESS.sub("/", record), 0, ""
        for match in _WORD.finditer(text):
            word, gap = match[0], text[end : match.start()]
            if len(tokens := tokens_of(word)) == 1:
                joins = gap in (" ", "-") and last[:1].isupper() and word[0].isupper()
                yield RecordWord(word, tokens[0], self._is_name(word, tokens[0]), joins)
                end, last = match.end(), word

    def _is_name(self, word: str, token: str) -> bool:
        """Headings and job titles have capitals too, so the archive's own usage has a say."""
        if len(token) < _SHORTEST or not token.isascii():
            return False
        general = english.log_probability(token)
        if word.islower():
            return general <= english.UNKNOWN and not dictionary_pronunciations(token)
        share = self.corpus.capital_share[self.corpus.ids.get(token, 0)]
        return bool(share > 0.5 or general < (english.RARE if share >= 0 else _UNCOMMON))

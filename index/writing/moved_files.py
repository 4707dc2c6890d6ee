"""Tell a file that was renamed or moved from a new one, so that it stays one recording."""

from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Mapping
from functools import cache, lru_cache
from pathlib import Path

from rapidfuzz.distance import Indel

from sdr.index.store.entries import Entry
from sdr.index.writing.reading_jobs import speech_of
from sdr.index.writing.writer import Writer
from sdr.transcripts.tokens import Tokens, tokens_of

_SAME_TALK = 0.9  # of its words, for a file that was also edited
_OTHER_TALK = 0.5
_MOST_COMPARED = 3  # for one new file, the nearest in length: thousands may be "transcript.txt"


def find_moves(writer: Writer, before: Mapping[tuple[str, bool], Entry]) -> dict[str, str]:
    """The new id of each recording that has one. Those that have left their old id are dropped."""
    finder = _Finder(writer, before)
    if not (finder.waiting and finder.olds):
        return {}
    finder.pair_by(finder.digest, 1.0, may_overwrite=True)
    finder.pair_by(_file_name, _SAME_TALK)
    finder.pair_by(lambda entry: entry.words, 1.0)  # saved again, with other line ends or the like
    for name in finder.moves:
        if finder.now.get(name) is finder.olds[name]:
            writer.drop(name, False)
    return finder.moves


class _Finder:
    """A file of several recordings gives them their ids itself, and is left out."""

    def __init__(self, writer: Writer, before: Mapping[tuple[str, bool], Entry]) -> None:
        self.store = writer.store
        self.now = {name: e for (name, background), e in writer.entries.items() if not background}
        olds = {name: entry for (name, background), entry in before.items() if not background}
        arrived = [entry for name, entry in self.now.items() if olds.get(name) is not entry]
        held = Counter(entry.source for entry in [*olds.values(), *arrived])
        self.olds = {name: entry for name, entry in olds.items() if held[entry.source] == 1}
        self.waiting = {entry.name: entry for entry in arrived if held[entry.source] == 1}
        rows = self.store.sql.execute("SELECT id, path, digest FROM sources") if arrived else ()
        self.sources = {number: (path, digest) for number, path, digest in rows}
        self.digests = set(map(self.digest, self.olds.values())) if arrived else set()
        self.moves: dict[str, str] = {}
        self.words, self.has_left = lru_cache(16)(self._words), cache(self._has_left)
        self.paths_by_case = {self.path(e).as_posix().lower(): self.path(e) for e in arrived}

    def digest(self, entry: Entry) -> str:
        return str(self.sources[entry.source][1])

    def path(self, entry: Entry) -> Path:
        return Path(self.sources[entry.source][0])

    def pair_by(
        self, clue: Callable[[Entry], Hashable], least: float, may_overwrite: bool = False
    ) -> None:
        """Only the very same file is believed to have taken the place of another."""
        news = [new for new in self.waiting.values() if may_overwrite or new.name not in self.olds]
        wanted, by_clue = set(map(clue, news)), defaultdict(list)
        for old in self.olds.values():
            if clue(old) in wanted and self.has_left(old):
                by_clue[clue(old)].append(old)
        for new in news:
            if (own := self.olds.get(new.name)) and self.digest(own) == self.digest(new):
                continue
            free = [old for old in by_clue[clue(new)] if old.name not in self.moves]
            free.sort(key=lambda o: (abs(o.words - new.words), _file_name(o) != _file_name(new)))
            for old in free[:_MOST_COMPARED]:
                if old is not own and self._is_like(old, new, least):
                    self.moves[old.name] = self.waiting.pop(new.name).name
                    break

    def _has_left(self, old: Entry) -> bool:
        if (successor := self.now.get(old.name)) is old:
            path = self.path(old)
            return _is_gone(path, self.paths_by_case.get(path.as_posix().lower()))
        if successor is None or self.digest(successor) == self.digest(old):
            return successor is None
        if self.digest(successor) in self.digests:
            return True
        return not self._is_like(old, successor, _OTHER_TALK)

    def _is_like(self, old: Entry, new: Entry, least: float) -> bool:
        if self.digest(old) == self.digest(new):
            return True
        one, other = self.words(old), self.words(new)
        return bool(one and Indel.normalized_similarity(one, other, score_cutoff=least))

    def _words(self, entry: Entry) -> Tokens:
        return tokens_of(speech_of(self.store.transcript(entry.id)))


def _file_name(entry: Entry) -> str:
    return entry.name.rpartition("/")[2]


def _is_gone(old: Path, namesake: Path | None) -> bool:
    """On a disk that ignores capitals, the old name still leads to the file."""
    try:
        return not old.exists() or (namesake is not None and old.samefile(namesake))
    except OSError:
        return False

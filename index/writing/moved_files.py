"""Tell a file that was renamed or moved from a new one, so that it stays one recording."""

from collections import Counter, defaultdict
from collections.abc import Mapping
from functools import cache
from pathlib import Path

from rapidfuzz.distance import Indel

from sdr.index.store.entries import Entry
from sdr.index.writing.reading_jobs import speech_of
from sdr.index.writing.writer import Writer
from sdr.transcripts.tokens import Tokens, tokens_of

_SAME_TALK = 0.9  # of its words, for a file that was also edited
_OTHER_TALK = 0.5


def find_moves(writer: Writer, before: Mapping[tuple[str, bool], Entry]) -> dict[str, str]:
    """The new id of each recording that has one. Those that have left their old id are dropped."""
    olds = {name: entry for (name, background), entry in before.items() if not background}
    now = {name: entry for (name, background), entry in writer.entries.items() if not background}
    arrived = [entry for name, entry in now.items() if olds.get(name) is not entry]
    if not arrived or not olds:
        return {}
    rows = writer.store.sql.execute("SELECT id, path, digest FROM sources")
    paths, digests = {}, {}
    for number, path, digest in rows:
        paths[number], digests[number] = path, digest
    held = Counter(entry.source for entry in [*olds.values(), *arrived])

    def clues(entry: Entry) -> list[object]:
        """The surest first. Most files share none with another, and need no look."""
        return [digests[entry.source], entry.name.rpartition("/")[2], entry.words]

    @cache
    def words(entry: Entry) -> Tokens:
        return tokens_of(speech_of(writer.store.transcript(entry.id)))

    def is_like(old: Entry, new: Entry, least: float) -> bool:
        if digests[old.source] == digests[new.source]:
            return True
        return bool(Indel.normalized_similarity(words(old), words(new), score_cutoff=least))

    def has_left(old: Entry, new: Entry) -> bool:
        if (successor := now.get(old.name)) is old:
            return _is_gone(Path(paths[old.source]), Path(paths[new.source]))
        if successor is None or digests[successor.source] == digests[old.source]:
            return successor is None
        is_taken = any(o.name != old.name for o in by_clue[digests[successor.source]])
        return is_taken or not is_like(old, successor, _OTHER_TALK)

    by_clue = defaultdict(list)
    for old in olds.values():
        for clue in clues(old) if held[old.source] == 1 else ():
            by_clue[clue].append(old)
    moves: dict[str, str] = {}
    waiting = {new.name: new for new in arrived if held[new.source] == 1}
    for rank, least in enumerate((1.0, _SAME_TALK, 1.0)):
        for new in list(waiting.values()):
            own = olds.get(new.name)
            if own and (rank or digests[own.source] == digests[new.source]):
                continue
            name = clues(new)[1]
            for old in sorted(by_clue[clues(new)[rank]], key=lambda old: clues(old)[1] != name):
                if rank == 2 and not writer.log(old.name):
                    continue  # many are equally long, and reading them all would be slow
                is_free = old is not own and old.name not in moves
                if is_free and has_left(old, new) and is_like(old, new, least):
                    moves[old.name] = waiting.pop(new.name).name
                    break
    for name in moves:
        if now.get(name) is olds[name]:
            writer.drop(name, False)
    return moves


def _is_gone(old: Path, new: Path) -> bool:
    """On a disk that ignores capitals, the old name still leads to the file."""
    try:
        return not old.exists() or (str(old).lower() == str(new).lower() and old.samefile(new))
    except OSError:
        return False

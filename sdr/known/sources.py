"""Gather an archive's known names. What is learnt from its own text is kept beside its index."""

import hashlib
import json
from collections.abc import Callable, Iterable
from contextlib import suppress
from datetime import date
from pathlib import Path
from weakref import WeakKeyDictionary

from sdr.helpers.titles import title_from_name
from sdr.index.shards.derived import discard, faults, new_name, seal
from sdr.index.snapshot import Snapshot
from sdr.index.store.database import open_store
from sdr.index.store.papers import paper_lines, stored_papers
from sdr.index.upkeep.upgrading import kept_folder
from sdr.known.knowledge import Knowledge, Origin, Source
from sdr.known.table import FORMAT_VERSION, NameTable, month_of
from sdr.known.world import world_names
from sdr.known.written_text import Text
from sdr.transcripts.rough_dates import Year

FOLDER = "known"
_METHOD = 3  # raise it with any change to how names are learnt
_gathered: "WeakKeyDictionary[Snapshot, Knowledge]" = WeakKeyDictionary()


def knowledge_of(snapshot: Snapshot) -> Knowledge:
    if snapshot not in _gathered:
        _gathered[snapshot] = _gather(snapshot)
    return _gathered[snapshot]


def with_names(known: Knowledge, origin: Origin, names: Iterable[str]) -> Knowledge:
    """With a list that a person gave, in which every word is a name."""
    if not (lines := [f"{name} ." for name in names]):
        return known
    from sdr.known.learning import learn  # a search does not need it

    return known.with_table(origin, learn([Text(lines)], "list"), _digest(lines))


def _gather(snapshot: Snapshot) -> Knowledge:
    corpus, names = snapshot.corpus, [*snapshot.corpus.recordings]
    records = [(text, names[number]) for number, text in snapshot.catalogue.texts.items()]
    with open_store(snapshot.folder) as store:
        papers = stored_papers(store)

    def of_papers() -> list[Text]:
        with open_store(snapshot.folder) as store, store.transaction():
            texts = [(paper_lines(store, paper), paper) for paper in stored_papers(store)]
        return [Text(lines, home) for lines, paper in texts for home in paper.recordings or [""]]

    def of_records() -> list[Text]:
        """A line is a passage of its own, as a guest and their firm are."""
        return [Text([line], home) for text, home in records for line in text.splitlines()]

    def of_titles() -> list[Text]:
        return [Text([title_from_name(name)], name) for name in names]

    own: dict[Origin, tuple[object, Callable[[], list[Text]]]] = {
        "papers": ([(paper.digest, paper.recordings) for paper in papers], of_papers),
        "catalogue": (records, of_records),
        "titles": (names, of_titles),
    }
    sources: dict[Origin, Source] = {}
    if snapshot.has_world_names:
        sources["world"] = Source(world_names(), corpus, "world")
    for origin, (content, texts) in own.items():
        if content:
            stamp = _digest(content)
            table = _kept(kept_folder(snapshot.folder, FOLDER), origin, stamp, texts)
            sources[origin] = Source(table, corpus, stamp)
    about = snapshot.about  # not the snapshot itself, which is to be let go with its knowledge
    return Knowledge(corpus, sources, lambda number: month_of_date(about(names[number]).date))


def month_of_date(when: date | None) -> int:
    """As a table counts months; 0 if the date does not give one."""
    return 0 if when is None or isinstance(when, Year) else max(month_of(when.year, when.month), 0)


def _kept(home: Path, origin: Origin, stamp: str, texts: Callable[[], list[Text]]) -> NameTable:
    folder = home / f"{origin}-{stamp}"
    with suppress(OSError, ValueError, LookupError, TypeError):
        if not any(faults(folder, contents=True)):
            return NameTable.load(folder)
    from sdr.known.learning import learn  # most searches find it kept

    table = learn(texts(), "records" if origin == "catalogue" else "prose")
    unfinished = home / new_name()
    with suppress(OSError):  # a full disk costs only the time of learning it again
        for old in home.glob(f"{origin}-*"):
            discard(old)
        unfinished.mkdir(parents=True)
        table.save(unfinished)
        seal(unfinished)
        unfinished.rename(folder)
    discard(unfinished)
    return table


def _digest(content: object) -> str:
    text = json.dumps([FORMAT_VERSION, _METHOD, content])
    return hashlib.sha256(text.encode()).hexdigest()[:16]

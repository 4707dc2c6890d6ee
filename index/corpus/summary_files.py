"""A summary's folder: written with each change of shards, and opened with them as a corpus."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple, Self

from sdr.index.corpus.corpus import Corpus
from sdr.index.corpus.sounds import SoundTable
from sdr.index.corpus.summary import Summary, summarised
from sdr.index.shards.array_file import load_arrays, save_arrays
from sdr.index.shards.derived import SHARDS, SUMMARIES, damage_reported, new_name, opened, seal
from sdr.index.shards.shard import Shard


class Layout(NamedTuple):
    """The names of the shards, in the order of the corpus."""

    searched: list[str]
    background: list[str]

    @classmethod
    def of(cls, homes: Iterable[tuple[str, bool]]) -> Self:
        """From each recording's shard and whether it is background text, in order of their ids."""
        shards = dict(homes)
        return cls(*([n for n in shards if shards[n] == kind] for kind in (False, True)))


def write_summary(archive: Path, layout: Layout, earlier: object) -> str:
    """The name of a summary of these shards. An `earlier` one saves work, if it is whole."""
    vocabulary: Sequence[str] = ()
    known = {}
    with damage_reported(archive):
        with suppress(ValueError):
            before, summary = _load(opened(archive, SUMMARIES, earlier, contents=True))
            if before == layout:
                return str(earlier)
            vocabulary = summary.vocabulary
            known = dict(zip(_names(before), summary.ids_by_shard(), strict=True))
        ids = [known.get(name) for name in _names(layout)]
        values = dict(vars(summarised(*_shards(archive, layout), vocabulary, ids)))
    sounds = {f"sounds.{name}": array for name, array in vars(values.pop("sounds")).items()}
    folder = archive / SUMMARIES / new_name()
    folder.mkdir(parents=True)
    save_arrays(folder, layout._asdict() | values | sounds)
    seal(folder)
    return folder.name


def open_corpus(archive: Path, layout: Layout, name: object, window: int) -> Corpus:
    searched, background = _shards(archive, layout)
    summed_up, summary = _load(opened(archive, SUMMARIES, name))
    if summed_up != layout:
        raise ValueError("its shards are not those of the store")
    return Corpus(searched, background, window, summary)


def _load(folder: Path) -> tuple[Layout, Summary]:
    values = load_arrays(folder)
    layout = Layout(*(list(values.pop(name)) for name in Layout._fields))
    of_sounds = [name for name in values if name.startswith("sounds.")]
    sounds = SoundTable(**{name.removeprefix("sounds."): values.pop(name) for name in of_sounds})
    return layout, Summary(**values, sounds=sounds)


def _shards(archive: Path, layout: Layout) -> tuple[list[Shard], list[Shard]]:
    shards = [Shard.load(opened(archive, SHARDS, name)) for name in _names(layout)]
    return shards[: len(layout.searched)], shards[len(layout.searched) :]


def _names(layout: Layout) -> list[str]:
    return [*layout.searched, *layout.background]

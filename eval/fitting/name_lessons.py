"""The archives that the linker is fitted on: of several sizes, with and without papers."""

import random
import shutil
from dataclasses import dataclass
from pathlib import Path

from sdr.archive import Archive
from sdr.eval.fitting.curriculum import (
    ARTICLES,
    CALLS,
    CATALOGUE,
    NEWS,
    WHISPER_SETS,
    transcripts_in,
)
from sdr.eval.fitting.lessons import aligned_with
from sdr.eval.fitting.made_records import write_made_records
from sdr.eval.fitting.name_labels import NameTruth
from sdr.index.snapshot import Snapshot
from sdr.known.knowledge import Knowledge
from sdr.known.sources import knowledge_of, with_names
from sdr.transcripts.tokens import tokens_of

NAMED_NEWS, WRITTEN_NEWS = "news-names", "current-events"
NAMED_SETS = NAMED_NEWS, *WHISPER_SETS
_LISTED, _LISTED_IN_VAIN = 400, 400


@dataclass(frozen=True)
class NameLesson:
    data_set: str
    variant: str = "plain"
    recogniser: str = "whisper"
    weight: float = 1.0

    @property
    def name(self) -> str:
        return f"{self.data_set}-{self.recogniser}-{self.variant}"

    @property
    def caution(self) -> float:
        """How much more a wrong claim weighs where the recogniser was right.

        In calls and podcasts most people are private, and only they know how they are spelled.
        """
        return 3.0 if self.data_set in WHISPER_SETS else 1.0

    @property
    def teaches_forms(self) -> bool:
        """A few lessons are enough for the net that only sifts."""
        if self.data_set in WHISPER_SETS:
            return (self.variant, self.recogniser) == ("own text", "whisper")
        return self.variant not in ("list", "background", "no dates", "made records")

    def archive(self, data: Path, work: Path) -> Archive:
        """It is built once, and kept."""
        archive = Archive(work / f"{self.name}.sdr")
        if not archive.path.exists():
            unfinished = archive.path.with_suffix(".part")
            shutil.rmtree(unfinished, ignore_errors=True)
            self._fill(Archive(unfinished), data, work)
            unfinished.rename(archive.path)
        return archive

    def _fill(self, archive: Archive, data: Path, work: Path) -> None:
        folder = data / self.data_set
        heard = sorted((folder / self.recogniser).iterdir())
        records, papers = folder / CATALOGUE, data / f"{self.data_set}-papers"
        if self.variant == "own text":
            metadata = records if records.exists() else None
            archive.add(heard, metadata=metadata, background=[papers] * papers.exists())
        elif self.variant == "records":
            archive.add(heard, metadata=records)
        elif self.variant == "made records":
            made = work / f"{self.name}.csv"
            write_made_records(transcripts_in(folder / "reference"), made)
            archive.add(heard, metadata=made)
        elif self.variant == "no dates":
            (undated := work / f"{self.name}.csv").write_text(
                "recording,date\n" + "".join(f"{path.stem},1901-01-01\n" for path in heard), "utf-8"
            )
            archive.add(heard, metadata=undated)
        elif self.variant == "among all":
            archive.add(data / NEWS)
        elif self.variant == "background":
            written = sorted((data / WRITTEN_NEWS).iterdir())[-36:]
            archive.add(heard[1::2], background=written, world_names=False)
        elif self.variant == "no capitals":
            (plain := work / "no capitals").mkdir(exist_ok=True)
            for each in transcripts_in(folder / self.recogniser)[::2]:
                spoken = (
                    word
                    for word, is_speech in zip(each.words, each.speech, strict=True)
                    if is_speech
                )
                (plain / f"{each.recording}.txt").write_text(
                    " ".join(tokens_of(" ".join(spoken))), "utf-8"
                )
            archive.add(plain)
        elif self.variant.startswith("from "):
            archive.add(heard[slice(*map(int, self.variant.split()[1::2]))])
        else:
            archive.add(heard)

    def truth(self, data: Path, snapshot: Snapshot) -> NameTruth:
        folder = data / self.data_set
        references = {each.recording: each for each in transcripts_in(folder / "reference")}
        numbers = {name.rpartition("/")[2]: n for n, name in enumerate(snapshot.corpus.recordings)}
        heard = [
            each for each in transcripts_in(folder / self.recogniser) if each.recording in numbers
        ]
        aligned = zip(heard, aligned_with(heard, references), strict=True)
        usual: dict[str, str] = {}
        if (path := folder / "spellings.tsv").exists():
            lines = path.read_text("utf-8").splitlines()[1:]
            usual.update(line.partition("\t")[::2] for line in lines)
        return NameTruth(
            snapshot.corpus, {numbers[h.recording]: each for h, each in aligned}, usual
        )

    def knowledge(self, snapshot: Snapshot, truth: NameTruth) -> Knowledge:
        """A person's list holds some of the names that were said, and some that were not."""
        known = knowledge_of(snapshot)
        if self.variant != "list":
            return known
        chance, table = random.Random(self.name), known.sources["world"].table
        misheard = [name for _, name, _ in truth.mishearings]
        terms = [
            *chance.sample(misheard, _LISTED),
            *chance.sample(sorted(truth.names), _LISTED),
            *chance.sample(table.words[1 : table.name_end], _LISTED_IN_VAIN),
        ]
        return with_names(known, "list", [term.capitalize() for term in sorted(set(terms))])


LESSONS = (
    NameLesson("talk-python", weight=0.7),
    NameLesson(NAMED_NEWS, "among all"),
    *(NameLesson(name, weight=0.7) for name in WHISPER_SETS[:-1]),
    *(NameLesson(name, "own text") for name in WHISPER_SETS[:-1]),
    NameLesson(NAMED_NEWS),
    NameLesson(NAMED_NEWS, "no dates"),
    NameLesson(NAMED_NEWS, "made records", weight=0.5),
    NameLesson("earnings22", "made records", weight=0.3),
    NameLesson(NAMED_NEWS, "list", weight=0.4),
    NameLesson("python-bytes", "list", weight=0.3),
    NameLesson(CALLS, "records", weight=0.5),
    NameLesson(CALLS, "own text", "google", 0.4),
    NameLesson(CALLS, "own text", "microsoft", 0.4),
    NameLesson(CALLS, "own text", "amazon", 0.4),
    NameLesson(CALLS, "records", "rev-kaldi", 0.4),
    # Famous names, by a recogniser that writes only the words of its dictionary.
    NameLesson(ARTICLES, "articles", "sphinx", 0.3),
    NameLesson(NAMED_NEWS, "background", weight=0.5),
    NameLesson(NAMED_NEWS, "no capitals", weight=0.5),
    *(NameLesson(NAMED_NEWS, f"from {n} to {n + 8}", weight=0.7) for n in (0, 25, 50)),
    *(NameLesson(NAMED_NEWS, f"from {n} to {n + 1}") for n in range(10, 50, 8)),
)

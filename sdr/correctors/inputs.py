"""The transcripts that a corrector is trained on or applied to."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from sdr.correctors.utterances import Utterance, reading_order, utterances_of
from sdr.errors import InputError
from sdr.transcripts.model import Transcript
from sdr.transcripts.reading import Reading, read_transcripts
from sdr.transcripts.sources import Source, find_sources, read_bytes

_NAMES_SHOWN = 3
_BATCH = 20_000  # words whose edits are in memory at once
WITH_IDS = ("kaldi", "mesh", "sausages", "nbest")  # the formats that give Kaldi text out


@dataclass(frozen=True)
class File:
    source: Source
    data: bytes
    reading: Reading


@dataclass(frozen=True)
class Input:
    """A file or a folder of transcripts, or an archive, which has no `files`."""

    path: Path
    files: list[File]
    transcripts: dict[str, Transcript]

    def companion(self, path: Path, warnings: list[str]) -> "Input":
        """References, or another recogniser's transcripts, by the ids of this input."""
        other = read_input(path, warnings)
        if (
            len(self.transcripts) == 1
            and other._is_named_by_its_file()
            and not other._has_ids(self)
        ):
            (name,), (transcript,) = self.transcripts, other.transcripts.values()
            return Input(path, other.files, {name: transcript})
        if other._has_ids(self):  # Kaldi text whose ids hold no digit looks like prose
            other = read_input(path, [], "kaldi")
        common = {
            name: each for name, each in other.transcripts.items() if name in self.transcripts
        }
        if not common:
            raise InputError(
                f"No id in {path} ({some(other.transcripts)}) is in {self.path} "
                f"({some(self.transcripts)}). Give a recording the same id in both."
            )
        if missing := self.transcripts.keys() - common.keys():
            warnings.append(
                f"Ids in {self.path} that {path} lacks are passed over "
                f"({len(missing):,}): {some(missing)}."
            )
        return Input(path, other.files, common)

    def batches(self, rivals: Sequence["Input"]) -> Iterator[tuple[int, int, list[Utterance]]]:
        """The utterances of the recordings that every rival has too, by whole conversations.

        Each batch comes with how many recordings went before it, and how many there are.
        """
        names = sorted(self.transcripts, key=reading_order)
        batch: list[Utterance] = []
        done = words = 0
        for at, name in enumerate(names):
            goes_on = batch and reading_order(name)[0] == batch[-1].conversation
            if words >= _BATCH * (4 if goes_on else 1):
                yield done, len(names), batch
                batch, done, words = [], at, 0
            if all(name in rival.transcripts for rival in rivals):
                others = [rival.transcripts[name] for rival in rivals]
                batch += (own := utterances_of(self.transcripts[name], others))
                words += sum(len(utterance.tokens) for utterance in own)
        yield done, len(names), batch

    def utterances(self, rivals: Sequence["Input"] = ()) -> list[Utterance]:
        return [utterance for *_, batch in self.batches(rivals) for utterance in batch]

    def check_alternatives(self, rivals: Sequence["Input"]) -> None:
        if not rivals and not any(each.alternatives for each in self.transcripts.values()):
            raise InputError(
                f"{self.path} holds no alternatives, which crf chooses among. Give word meshes, "
                "sausages, an n-best list (--input-format nbest) or other recognisers' "
                "transcripts (--with), or use channel."
            )

    def _is_named_by_its_file(self) -> bool:
        return self.path.is_file() and list(self.transcripts) == [self.files[0].source.name]

    def _has_ids(self, other: "Input") -> bool:
        """Whether this is plain text that begins with one of the other's ids."""
        first = self.files[0].reading
        return (
            first.format == "text"
            and any(file.reading.format in WITH_IDS for file in other.files)
            and first.transcripts[0].words[0] in other.transcripts
        )


def read_input(path: Path, warnings: list[str], input_format: str | None = None) -> Input:
    files, transcripts, read_from = [], {}, dict[str, Path]()
    for source in find_sources([path]):
        data = read_bytes(source.path)
        files.append(File(source, data, read_transcripts(data, source, input_format)))
        warnings += files[-1].reading.notes
        for transcript in files[-1].reading.transcripts:
            name = transcript.recording
            if read_from.setdefault(name, source.path) != source.path:
                raise InputError(
                    f"{source.path}: {read_from[name]} also holds {name!r}. Keep one of them."
                )
            transcripts[name] = transcript
    if not files:
        raise InputError(f"There are no transcripts in {path}. Name a folder that holds some.")
    return Input(path, files, transcripts)


def paths_of(inputs: Iterable[Input]) -> list[Path]:
    return [file.source.path for each in inputs for file in each.files]


def some(names: Collection[str]) -> str:
    return ", ".join(sorted(names)[:_NAMES_SHOWN]) + (", ..." if len(names) > _NAMES_SHOWN else "")

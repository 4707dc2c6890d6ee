"""Read human references, and align each with its recording in an archive."""

from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path

from sdr.errors import InputError
from sdr.eval.alignment import AlignedRecording, TokenText
from sdr.index.store.database import open_store
from sdr.index.store.entries import published_entries
from sdr.transcripts.model import Transcript
from sdr.transcripts.reading import read_transcripts
from sdr.transcripts.sources import find_sources, read_bytes

# Any short reference finds its words one by one in a long recording, so only runs of words count.
_TELLING_RUN = 3
_LEAST_AGREEMENT = 0.1  # of the reference; a very poor recogniser reaches about a third
_ENOUGH_TO_TELL = 30  # tokens; a short utterance may well be wrong throughout
_NAMES_SHOWN = 3


def read_references(
    paths: Sequence[Path], warnings: list[str], other_inputs: Iterable[Path] = ()
) -> dict[str, Transcript]:
    """By recording, from files and folders in any format that can be indexed."""
    taken = {path.resolve() for path in other_inputs}
    references: dict[str, Transcript] = {}
    read_from: dict[str, Path] = {}
    for source in find_sources(paths):
        if source.path.resolve() in taken:
            continue
        try:
            reading = read_transcripts(read_bytes(source.path), source)
        except InputError as error:
            if "is empty" not in str(error).removeprefix(str(source.path)):
                raise
            warnings.append(f"{source.path}: the reference is empty, so it is left out.")
            continue
        warnings += reading.notes
        for transcript in reading.transcripts:
            name = transcript.recording
            if read_from.setdefault(name, source.path) != source.path:
                raise InputError(
                    f"{source.path}: {read_from[name]} is also a reference for {name!r}. "
                    "Keep one of them."
                )
            references[name] = transcript
    if not references:
        raise InputError(f"There are no references in {paths[0]}. Name a folder that holds some.")
    return references


def align_archive(
    folder: Path, references: Mapping[str, Transcript], warnings: list[str], label: str = ""
) -> dict[str, AlignedRecording]:
    """The searched recordings that have a reference, by name, as they were recognised."""
    with open_store(folder) as store:
        ids = {entry.name: entry.id for entry in published_entries(store) if not entry.background}
        aligned = {
            name: AlignedRecording(
                TokenText(references[name]), TokenText(store.transcript(ids[name]))
            )
            for name in sorted(ids.keys() & references.keys())
        }
    if not aligned:
        raise InputError(
            f"No reference ({_some(references)}) is named like a recording in {label or folder} "
            f"({_some(ids)}). Give each reference the name of its recording."
        )
    problems = {
        "Recordings without a reference are left out": ids.keys() - aligned.keys(),
        "References without a recording are left out": references.keys() - aligned.keys(),
    }
    warnings += [
        f"{what} ({len(names):,}): {_some(names)}." for what, names in problems.items() if names
    ]
    if partial := [name for name, recording in aligned.items() if recording.left_out]:
        left_out = sum(len(recording.left_out) for recording in aligned.values())
        words = sum(len(recording.heard.tokens) for recording in aligned.values())
        warnings.append(
            f"{left_out:,} of {words:,} words ({left_out / words:.1%}) lie in stretches without a "
            f"reference, in {_some(partial)}. Hits and errors there are not counted."
        )
    if mismatched := [name for name, recording in aligned.items() if _is_mismatched(recording)]:
        warnings.append(
            f"References that share few words with their recording ({len(mismatched):,}): "
            f"{_some(mismatched)}. They are counted, so check that they are the right files."
        )
    return aligned


def _is_mismatched(recording: AlignedRecording) -> bool:
    said = len(recording.said.tokens)
    runs = (b.src_end - b.src_start for b in recording.blocks if b.tag == "equal")
    same = sum(run for run in runs if run >= _TELLING_RUN)
    longer = max(said, len(recording.heard.tokens))
    return longer >= _ENOUGH_TO_TELL and same <= _LEAST_AGREEMENT * said


def _some(names: Iterable[str]) -> str:
    ordered = sorted(names)
    return ", ".join(ordered[:_NAMES_SHOWN]) + (", ..." if len(ordered) > _NAMES_SHOWN else "")

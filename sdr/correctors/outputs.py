"""The files that training and correcting write. None is ever an input, or left half written."""

import os
from collections.abc import Iterable, Iterator
from pathlib import Path

from sdr.correctors.inputs import WITH_IDS, File
from sdr.correctors.wording import Rewordings
from sdr.errors import InputError
from sdr.helpers.whole_files import replace_file, unwritable
from sdr.transcripts.model import Transcript
from sdr.transcripts.respelling import as_replacements, respell_words
from sdr.transcripts.writing import (
    Replacement,
    apply_replacements,
    can_rewrite,
    rewrite_source,
    write_transcript,
)


def check_writable(out: Path, inputs: Iterable[Path]) -> None:
    """Called before the work, so that none of it is lost to a bad name."""
    if out.is_dir():
        raise InputError(f"{out} is a folder. Name a file with --out.")
    if out.is_file() and any(path.exists() and out.samefile(path) for path in inputs):
        raise InputError(f"{out} is an input, and is never overwritten. Name another --out.")
    folder = next(parent for parent in out.absolute().parents if parent.exists())
    if not _is_device(out) and not (folder.is_dir() and os.access(folder, os.W_OK)):
        raise InputError(f"Cannot write {out}: {folder} is no folder open to you. Name another.")


def write_whole(out: Path, content: bytes) -> None:
    if not _is_device(out):
        replace_file(out, content)
        return
    try:
        with out.open("ab") as stream:
            stream.write(content)
    except OSError as error:
        raise unwritable(out, error) from error


def output_suffix(file: File) -> str | None:
    """None if the file is written in its own format."""
    if file.reading.format in WITH_IDS and file.reading.format != "kaldi":
        return ".txt"
    if can_rewrite(file.reading.format):
        return None
    if len(file.reading.transcripts) > 1:
        raise InputError(
            f"{file.source.path}: {file.reading.format} with several recordings cannot be written. "
            "Index it, then run `sdr correct --archive DIR` and `sdr export`."
        )
    return ".json"


def corrected_file(file: File, rewordings: Rewordings) -> bytes:
    transcripts, suffix = file.reading.transcripts, output_suffix(file)
    if suffix is None:
        new = {t.recording: _replacements(t, rewordings) for t in transcripts}
        return rewrite_source(file.data, file.source, file.reading.format, new)
    written = [corrected(transcript, rewordings) for transcript in transcripts]
    if suffix == ".json":
        return write_transcript(written[0], "json")
    return "".join(_kaldi_lines(written)).encode()


def corrected(transcript: Transcript, rewordings: Rewordings) -> Transcript:
    return apply_replacements(transcript, _replacements(transcript, rewordings))


def _replacements(transcript: Transcript, rewordings: Rewordings) -> list[Replacement]:
    changes = [(span, text) for span, text, _ in rewordings.get(transcript.recording, ())]
    return as_replacements(respell_words(transcript.words, changes))


def _kaldi_lines(transcripts: Iterable[Transcript]) -> Iterator[str]:
    for transcript in transcripts:
        yield " ".join(["_".join(transcript.recording.split()), *transcript.words]) + "\n"


def _is_device(path: Path) -> bool:
    """Such as /dev/stdout, which must be written through and never replaced."""
    return path.exists() and (not path.is_file() or path.parent.as_posix() in ("/dev", "/dev/fd"))

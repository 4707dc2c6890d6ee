"""Search speech-recognition transcripts, and find what the recogniser got wrong.

The names below are the public library. Every submodule is internal.
"""

from sdr.archive import Archive
from sdr.errors import ArchiveError, InputError, QueryError, SdrError
from sdr.helpers.suggestion import Suggestion
from sdr.recordings.recording_text import Paragraph, RecordingText, Word
from sdr.repair.paper import PaperMethod
from sdr.reports import (
    ArchiveInfo,
    Change,
    ExportReport,
    IndexReport,
    RecordingInfo,
    RepairReport,
    Run,
)
from sdr.results import ContextWord, Evidence, Hit, Results, TermSummary, WordContext

__all__ = [
    "Archive",
    "ArchiveError",
    "ArchiveInfo",
    "Change",
    "ContextWord",
    "Evidence",
    "ExportReport",
    "Hit",
    "IndexReport",
    "InputError",
    "PaperMethod",
    "Paragraph",
    "QueryError",
    "RecordingInfo",
    "RecordingText",
    "RepairReport",
    "Results",
    "Run",
    "SdrError",
    "Suggestion",
    "TermSummary",
    "Word",
    "WordContext",
]

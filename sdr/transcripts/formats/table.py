"""Every format that can be read, and how a file's format is recognised."""

from collections.abc import Callable, Iterable
from typing import NamedTuple

from sdr.transcripts.formats import captions, ctm, lines, nlp
from sdr.transcripts.formats.document import Document
from sdr.transcripts.pieces import Piece


class Format(NamedTuple):
    name: str
    matches: Callable[[Document], bool]
    read: Callable[[Document], Iterable[Piece]]
    suffixes: tuple[str, ...] = ()
    one_word_each: bool = False  # a piece is one source word, even if empty or with a space in it


_TABLE = (
    Format("vtt", captions.is_vtt, captions.read_vtt, (".vtt",)),
    Format("srt", captions.is_srt, captions.read_srt, (".srt",)),
    Format("nlp", nlp.is_nlp, nlp.read_nlp, (".nlp",), one_word_each=True),
    Format("ctm", ctm.is_ctm, ctm.read_ctm, (".ctm",), one_word_each=True),
    Format("text", lambda _: False, lines.read_text),
)
FORMATS = {format.name: format for format in _TABLE}


def recognise(document: Document) -> Format:
    """The content decides. Failing that the suffix does, so that damage is not read as prose."""
    for format in _TABLE:
        if format.matches(document):
            return format
    return next((f for f in _TABLE if document.suffix in f.suffixes), FORMATS["text"])

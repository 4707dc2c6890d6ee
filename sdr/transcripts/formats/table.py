"""Every format that can be read, and how a file's format is recognised."""

from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

from sdr.transcripts.formats import (
    aapb,
    assemblyai,
    aws,
    azure,
    captions,
    ctm,
    deepgram,
    google,
    lines,
    networks,
    nlp,
    own,
    records,
    rev,
    sclite,
    speechmatics,
    ttml,
    vosk,
    whisper,
    youtube,
)
from sdr.transcripts.formats.document import Document
from sdr.transcripts.formats.nodes import Node
from sdr.transcripts.pieces import Malformed, Piece


class Format(NamedTuple):
    name: str
    matches: Callable[[Document], bool]
    read: Callable[[Document], Iterable[Piece]]
    suffixes: tuple[str, ...] = ()
    one_word_each: bool = False  # a piece is one source word, even if empty or with a space in it


def _json(
    name: str, fits: Callable[[Node], bool], read_root: Callable[[Node], Iterable[Piece]]
) -> Format:
    """A format whose files are one JSON object, or several in a row."""

    def matches(document: Document) -> bool:
        return any(map(fits, document.records[:1]))

    def read(document: Document) -> Iterator[Piece]:
        if not matches(document):
            raise Malformed(f"not {name} JSON. Leave out --input-format to have it recognised.")
        for root in document.records:
            yield from read_root(root)

    return Format(name, matches, read)


# The first match wins, so a format comes before any looser one that would also take its files.
_JSON_LAYOUTS = (
    _json("sdr", own.is_own, own.read_own)._replace(one_word_each=True),
    _json("whisper-cpp", whisper.is_whisper_cpp, whisper.read_whisper_cpp),
    _json("aws", aws.is_aws, aws.read_aws),
    _json("deepgram", deepgram.is_deepgram, deepgram.read_deepgram),
    _json("speechmatics", speechmatics.is_speechmatics, speechmatics.read_speechmatics),
    _json("google", google.is_google, google.read_google),
    _json("azure", azure.is_azure, azure.read_azure),
    _json("assemblyai", assemblyai.is_assemblyai, assemblyai.read_assemblyai),
    _json("rev", rev.is_rev, rev.read_rev),
    _json("aapb", aapb.is_aapb, aapb.read_aapb),
    _json("json3", youtube.is_json3, youtube.read_json3),
    _json("whisper", whisper.is_whisper, whisper.read_whisper),
    Format("vosk", vosk.is_vosk, vosk.read_vosk),
    Format("jsonl", records.is_json_lines, records.read_json_lines),
)
_OTHERS = (
    Format("ttml", ttml.is_xml, ttml.read_ttml, (".ttml", ".dfxp", ".xml")),
    Format("vtt", captions.is_vtt, captions.read_vtt, (".vtt",)),
    Format("srt", captions.is_srt, captions.read_srt, (".srt",)),
    Format("mesh", networks.is_mesh, networks.read_mesh, (".mesh",)),
    Format("sausages", networks.is_sausages, networks.read_sausages, (".sau",)),
    Format("nlp", nlp.is_nlp, nlp.read_nlp, (".nlp",), one_word_each=True),
    Format("tsv", records.is_tsv, records.read_table, (".tsv",)),
    Format("csv", records.is_csv, records.read_table, (".csv",)),
    Format("ctm", ctm.is_ctm, ctm.read_ctm, (".ctm",), one_word_each=True),
    Format("stm", sclite.is_stm, sclite.read_stm, (".stm",)),
    Format("whisper-text", lines.is_whisper_text, lines.read_whisper_text),
    Format("trn", sclite.is_trn, sclite.read_trn, (".trn",)),
    Format("kaldi", lines.is_kaldi, lines.read_kaldi),
    Format("nbest", lambda _: False, networks.read_nbest),  # looks just like Kaldi text
    Format("text", lambda _: False, lines.read_text, (".txt",)),
)
_JSON_SUFFIXES = (".json", ".jsonl", ".json3", ".ndjson")

FORMATS = {format.name: format for format in _JSON_LAYOUTS + _OTHERS}
SUFFIXES = {*_JSON_SUFFIXES, *(suffix for format in _OTHERS for suffix in format.suffixes)}


def recognise(document: Document) -> Format:
    """The content decides. Failing that the suffix does, so that damage is not read as prose."""
    if document.is_json:
        return recognise_json(document)
    for format in _OTHERS:
        if format.matches(document):
            return format
    if document.suffix in _JSON_SUFFIXES:
        return recognise_json(document)
    return next((f for f in _OTHERS if document.suffix in f.suffixes), FORMATS["text"])


def recognise_json(document: Document) -> Format:
    for format in _JSON_LAYOUTS:
        if format.matches(document):
            return format
    raise Malformed(
        "JSON with no transcript in a known layout. Leave it out, or name the field 'text'."
    )

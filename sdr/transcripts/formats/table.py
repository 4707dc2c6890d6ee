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
    ebu_stl,
    elevenlabs,
    google,
    hugging_face,
    ibm,
    lines,
    markdown,
    mmif,
    nemo,
    networks,
    nlp,
    own,
    podcast,
    records,
    rev,
    sami,
    sbv,
    scenarist,
    sclite,
    speechmatics,
    substation,
    ttml,
    turns,
    vosk,
    whisper,
    youtube,
)
from sdr.transcripts.formats.document import Document
from sdr.transcripts.formats.nodes import Node
from sdr.transcripts.formats.unreadable import refuse_other_formats, refuse_unless_prose
from sdr.transcripts.pieces import Malformed, Piece, quoted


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
        for root in document.records:
            yield from read_root(root)

    return _layout(name, matches, read)


def _layout(
    name: str, matches: Callable[[Document], bool], read: Callable[[Document], Iterable[Piece]]
) -> Format:
    def read_if_it_matches(document: Document) -> Iterable[Piece]:
        if not matches(document):
            raise Malformed(f"not {name} JSON. Leave out --input-format to have it recognised.")
        return read(document)

    return Format(name, matches, read_if_it_matches)


def _read_stl(document: Document) -> list[Piece]:
    """A true one is binary, and never becomes a document."""
    return ebu_stl.read_stl(b"", document.notes)


def _read_word(document: Document) -> Iterable[Piece]:
    return recognise(document).read(document)


# The first match wins, so a format comes before any looser one that would also take its files.
_JSON_LAYOUTS = (
    _json("sdr", own.is_own, own.read_own)._replace(one_word_each=True),
    _layout("mmif", mmif.is_mmif, mmif.read_mmif),
    _layout("nemo", nemo.is_nemo, nemo.read_nemo),
    _json("whisper-cpp", whisper.is_whisper_cpp, whisper.read_whisper_cpp),
    _json("aws", aws.is_aws, aws.read_aws),
    _layout("deepgram", deepgram.is_deepgram, deepgram.read_deepgram),
    _json("speechmatics", speechmatics.is_speechmatics, speechmatics.read_speechmatics),
    _layout("ibm", ibm.is_ibm, ibm.read_ibm),
    _json("google", google.is_google, google.read_google),
    _layout("azure", azure.is_azure, azure.read_azure),
    _json("elevenlabs", elevenlabs.is_elevenlabs, elevenlabs.read_elevenlabs),
    _json("assemblyai", assemblyai.is_assemblyai, assemblyai.read_assemblyai),
    _json("rev", rev.is_rev, rev.read_rev),
    _json("aapb", aapb.is_aapb, aapb.read_aapb),
    _json("json3", youtube.is_json3, youtube.read_json3),
    _json("podcast", podcast.is_podcast, podcast.read_podcast),
    _layout("hugging-face", hugging_face.is_hugging_face, hugging_face.read_hugging_face),
    Format("jsonl", records.is_unlike_whisper, records.read_json_lines),
    _json("whisper", whisper.is_whisper, whisper.read_whisper),
    Format("vosk", vosk.is_vosk, vosk.read_vosk),
    Format("jsonl", records.is_json_lines, records.read_json_lines),
)
_OTHERS = (
    Format("sami", sami.is_sami, sami.read_sami, (".smi", ".sami")),
    Format("scc", scenarist.is_scc, scenarist.read_scc, (".scc",)),
    Format("ass", substation.is_substation, substation.read_substation, (".ass", ".ssa")),
    Format("sbv", sbv.is_sbv, sbv.read_sbv, (".sbv",)),
    Format("ttml", ttml.is_xml, ttml.read_ttml, (".ttml", ".dfxp", ".xml")),
    Format("vtt", captions.is_vtt, captions.read_vtt, (".vtt",)),
    Format("turns", turns.is_named_cues, turns.read_turns),
    Format("srt", captions.is_srt, captions.read_srt, (".srt",)),
    Format("markdown", markdown.has_front_matter, markdown.read_markdown),
    Format("mesh", networks.is_mesh, networks.read_mesh, (".mesh",)),
    Format("sausages", networks.is_sausages, networks.read_sausages, (".sau",)),
    Format("nlp", nlp.is_nlp, nlp.read_nlp, (".nlp",), one_word_each=True),
    Format("tsv", records.is_tsv, records.read_table, (".tsv",)),
    Format("csv", records.is_csv, records.read_table, (".csv",)),
    Format("ctm", ctm.is_ctm, ctm.read_ctm, (".ctm",), one_word_each=True),
    Format("stm", sclite.is_stm, sclite.read_stm, (".stm",)),
    Format("whisper-text", lines.is_whisper_text, lines.read_whisper_text),
    Format("markdown", markdown.is_markdown, markdown.read_markdown, markdown.SUFFIXES),
    Format("turns", turns.is_turns, turns.read_turns),
    Format("trn", sclite.is_trn, sclite.read_trn, (".trn",)),
    Format("kaldi", lines.is_kaldi, lines.read_kaldi),
    Format("nbest", lambda _: False, networks.read_nbest),  # looks just like Kaldi text
    Format("text", lambda _: False, lines.read_text, (".txt",)),
    Format("stl", lambda _: False, _read_stl, (".stl",)),
    Format("docx", lambda _: False, _read_word),
)
_JSON_SUFFIXES = (".json", ".jsonl", ".json3", ".ndjson", ".mmif")

FORMATS = {format.name: format for format in _JSON_LAYOUTS + _OTHERS}
SUFFIXES = {".docx", ".xlsx", *_JSON_SUFFIXES, *(s for format in _OTHERS for s in format.suffixes)}


def recognise(document: Document) -> Format:
    """The content decides. Failing that the suffix does, so that damage is not read as prose."""
    if document.is_json:
        return recognise_json(document)
    refuse_other_formats(document)
    for format in _OTHERS:
        if format.matches(document):
            return format
    if document.suffix in _JSON_SUFFIXES:
        return recognise_json(document)
    format = next((f for f in _OTHERS if document.suffix in f.suffixes), FORMATS["text"])
    if format.name == "text":
        refuse_unless_prose(document)
    return format


def recognise_json(document: Document) -> Format:
    for format in _JSON_LAYOUTS:
        if format.matches(document):
            return format
    fields = [key for root in document.records[:1] for key in root.fields]
    raise Malformed(
        f"JSON with no transcript in a known layout: its fields are {quoted(', '.join(fields))}. "
        "Give a list of records with 'text', 'start' and 'end', or export it as SRT."
    )

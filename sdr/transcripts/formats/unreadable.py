"""Prose is the last resort, and has to look like it: markup and codes are refused by name."""

import re

from sdr.transcripts.formats.document import Document
from sdr.transcripts.pieces import Malformed

_CONVERT = "Save it as SRT, WebVTT or plain text."
_AS_METADATA = "Give it with --metadata."
_ROOTS = {
    "html": f"It looks like a web page. {_CONVERT}",
    "annotation_document": f"It looks like an ELAN file. {_CONVERT}",
    "trans": f"It looks like a Transcriber file. {_CONVERT}",
    "tei": f"It looks like TEI. {_CONVERT}",
    "rss": f"It looks like a feed. {_AS_METADATA}",
    "feed": f"It looks like a feed. {_AS_METADATA}",
    "pbcorecollection": f"It looks like a catalogue. {_AS_METADATA}",
    "pbcoredescriptiondocument": f"It looks like a catalogue. {_AS_METADATA}",
} | dict.fromkeys(("transcript", "timedtext"), f"It looks like YouTube's XML. {_CONVERT}")
_SIGNATURES = {
    "MicroDVD subtitles": r"\{\d+\}\{\d*\}",
    "MPL2 subtitles": r"\[\d+\]\[\d*\]",
    "MacCaption (MCC) captions": r"File Format=MacCaption",
    "a Praat TextGrid": r'File type = "ooTextFile',
    "a CHAT transcript": r"@(UTF8|Begin)\s",
    "RTTM, which holds speakers and no words": r"(SPEAKER|SPKR-INFO) \S+ \d+ [\d.<]",
    "an edit decision list": r"TITLE:.*\s+FCM:",
    "an HTK label file or lattice": r"#!MLF!#|VERSION=\d.*\s+UTTERANCE=",
    "a playlist": r"#EXTM3U",
    "LaTeX": r"\\documentclass",
    "printed Python values, not JSON": r"\[?\s*\{\s*'\w+':|\[?Segment\(\w+=",
    "a printed protocol buffer, not JSON": r"results \{\s",
    "a JSON list of plain values": r'\[\s*(\[\s*["\d]|"[^"\n]*"\s*,\s*")',
}
_SIGNS = {
    "HTML or XML": r"</\w[^<>]*+>|<\w+\s[^<>=]*+=[^<>]*+>|<(?:p|br|div|li) ?/?>",
    "subtitles with styling codes": r"\{\\[^{}]*+\}",
    "captions or a log with times in an unknown layout": r"(?<!\d)\d++(?:[:;]\d++)++(?:[.,]\d++)?",
    "caption codes in hexadecimal": r"(?:\b(?=[a-f]{0,3}\d)[0-9a-f]{4}\b[ \t]*){3,}(?<![\d ]{10})",
    "encoded data": r"(?<![\w+/])(?=[a-z+/]{0,30}\d)[a-z0-9+/]{40,}+",
    "a table of numbers without a header": r"(?<![\d.])-?\d++\.\d++[,;\t|]",
}
_FEWEST_SIGNS = 2
_OWN_CLOSING_TAG = re.compile(r"<((?!s>)[\w:]+)[\s>]")  # <s> and </s> mark sentences


def advice_on_markup(root: str) -> str:
    return _ROOTS.get(root.lower(), _CONVERT)


def refuse_other_formats(document: Document) -> None:
    """Those that announce themselves, before a lenient reader takes them for its own."""
    for kind, signature in _SIGNATURES.items():
        if re.match(signature, document.head):
            raise _refusal(kind)


def refuse_unless_prose(document: Document) -> None:
    if kind := _other_kind(document):
        raise _refusal(kind)


def _refusal(kind: str) -> Malformed:
    return Malformed(
        f"not prose, and in no format that sdr reads: it looks like {kind}. {_CONVERT} "
        "To index it as it stands, give --input-format text."
    )


def _other_kind(document: Document) -> str | None:
    head = document.head
    if (tag := _OWN_CLOSING_TAG.match(head)) and document.text.rstrip().endswith(f"</{tag[1]}>"):
        return "HTML or XML"
    found = {kind: re.findall(sign, head, re.IGNORECASE) for kind, sign in _SIGNS.items()}
    sizes = {kind: _visible("".join(signs)) for kind, signs in found.items()}
    kind = max(sizes, key=sizes.__getitem__)
    is_mostly_signs = 2 * sum(sizes.values()) > _visible(head)
    is_repeated = len(found[kind]) >= _FEWEST_SIGNS or sizes[kind] > 30
    return kind if is_mostly_signs and is_repeated else None


def _visible(text: str) -> int:
    return len("".join(text.split()))

"""MMIF, as the CLAMS apps write it: a text, its tokens, time frames, and alignments between them.

Source: app.py of clamsproject/app-whisper-wrapper, and the MMIF specification's Kaldi example.
"""

import re
from collections.abc import Iterator
from itertools import chain
from math import nan
from typing import NamedTuple

from sdr.transcripts.formats.document import Document
from sdr.transcripts.formats.nodes import Node
from sdr.transcripts.formats.word_times import timed_words
from sdr.transcripts.pieces import Malformed, Piece, quoted

_KIND = re.compile(r"(\w+)(?:/v\d+)?/?$")
_A_SECOND = {"milliseconds": 1000, "millisecond": 1000, "ms": 1000, "seconds": 1, "second": 1}


class _Annotation(NamedTuple):
    kind: str
    view: str
    properties: Node  # with those that the view gives to all of its kind

    def link(self, key: str) -> str:
        return _full_id(self.view, self.properties.text(key))


def is_mmif(document: Document) -> bool:
    return any(root.peek("metadata", "mmif") and root.has("views") for root in document.records[:1])


def read_mmif(document: Document) -> Iterator[Piece]:
    if not document.records:
        return
    annotations = dict(_annotations(document.records[0]))
    frames: dict[str, _Annotation] = {}  # by the id of what was said in them
    for each in annotations.values():
        if each.kind == "Alignment":
            ends = each.link("source"), each.link("target")
            for frame, other in ends, ends[::-1]:
                if frame in annotations and annotations[frame].kind == "TimeFrame":
                    frames[other] = annotations[frame]
    texts = {name: each for name, each in annotations.items() if each.kind == "TextDocument"}
    timed = [name for name in annotations if name in frames]
    kind = "Token" if any(annotations[name].kind == "Token" for name in timed) else "Sentence"
    tokens: dict[str, list[str]] = {}  # by the id of their text
    for name in timed:
        if annotations[name].kind == kind:
            tokens.setdefault(annotations[name].link("document"), []).append(name)
    if not texts:  # an aligner's text lies in another file
        for name in chain.from_iterable(tokens.values()):
            yield _token(annotations[name].properties, "", frames[name])
    # Other views hold text that was read off the screen, or the work of another recogniser.
    heard = [texts[name].view for name in texts if name in tokens]
    views = list(dict.fromkeys(heard or [each.view for each in texts.values()]))
    if len(views) > 1:
        document.notes.append(
            f"of {len(views)} views with text, only the last, {quoted(views[-1])}, was read."
        )
    for number, (name, text) in enumerate(texts.items()):
        if text.view != views[-1]:
            continue
        value = text.properties.child("text").text("@value")
        own = tokens.get(name) or (tokens.get(f"{text.view}:", []) if len(texts) == 1 else [])
        parts = [_token(annotations[token].properties, value, frames[token]) for token in own]
        whole = Piece(value, *_times(frames.get(name)), -1 if parts else number)
        yield from timed_words(whole, parts)


def _annotations(root: Node) -> Iterator[tuple[str, _Annotation]]:
    for view in root.children("views"):
        contains, name = view.child("metadata").child("contains"), view.text("id")
        shared = {_kind(key): contains.child(key).fields for key in contains.fields}
        for annotation in view.children("annotations"):
            kind, own = _kind(annotation.text("@type")), annotation.child("properties")
            properties = Node(shared.get(kind, {}) | own.fields, own.place)
            yield _full_id(name, own.text("id")), _Annotation(kind, name, properties)


def _kind(address: str) -> str:
    match = _KIND.search(address[-100:])
    return match[1] if match else ""


def _full_id(view: str, name: str) -> str:
    return name if ":" in name else f"{view}:{name}"


def _token(token: Node, text: str, frame: _Annotation) -> Piece:
    start, end = token.peek("start"), token.peek("end")
    spelled = text[start:end] if isinstance(start, int) and isinstance(end, int) else ""
    speaker = frame.properties.name("speaker") or token.name("speaker")
    return Piece(token.text("word", "text") or spelled[:1000], *_times(frame), speaker=speaker)


def _times(frame: _Annotation | None) -> tuple[float, float]:
    if frame is None:
        return nan, nan
    properties = frame.properties
    unit = properties.text("timeUnit", "unit") or "milliseconds"
    if unit not in _A_SECOND:
        raise Malformed(f"MMIF timed in {quoted(unit)}. Export it in milliseconds or seconds.")
    return properties.number("start") / _A_SECOND[unit], properties.number("end") / _A_SECOND[unit]

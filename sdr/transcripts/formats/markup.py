"""Tags and entities inside the text of a WebVTT or SRT cue."""

import html
import re
from collections.abc import Iterator

from sdr.transcripts.formats.clock import STAMP, stamp_seconds
from sdr.transcripts.pieces import Piece

# No text holds these. One stands for a character that is hidden, the other for a backslash.
HIDDEN, ESCAPE = "\0", "\ud801"
# Only known tags are markup: "<unk>" and "x < y" are text.
_MARKUP = re.compile(
    rf"""<(?P<time>{STAMP})>
      | <v(?:\.[^\s<>]*)?[ \t]++(?P<voice>[^<>\n]*)>
      | (?P<voice_end></v>)
      | \0+                                               # this and \ud800 come from `masked`
      | \ud801(?P<escaped>.)
      | <rt>[^<]*(?:</rt>)?                               # a reading aid above the text
      | (?P<space><br[ ]?/?>|(?-i:\\[Nh])|\ud800+)
      | </?(?:[bcisuv]|em|font|lang|ruby|span|strong)(?:[. \t][^<>\n]{{0,200}})?>
      | \{{\\[^{{}}\n]{{0,200}}\}} | \{{/?[biu]\}}        # SubStation styling, common in SRT
      | (?P<entity>&(?:\#\d{{1,7}}|\#x[0-9a-f]{{1,6}}|[a-z][a-z0-9]{{1,30}});)""",
    re.VERBOSE | re.IGNORECASE,
)
_REACH = 300  # characters, enough to see past the tags around a place
_DIRECTION_MARKS = "\u200e\u200f"


def plain_text(markup: str) -> str:
    return _MARKUP.sub(_shown, markup)


def masked(cue: Piece, hidden: re.Pattern[str]) -> Piece:
    """A cue in another format's markup. A match is hidden, or is a space if its group is named so.

    Every character keeps its offset, so that a correction can be put into the file.
    """

    def mask(match: re.Match[str]) -> str:
        return ("\ud800" if match.lastgroup == "space" else "\0") * len(match[0])  # in no text

    markup = hidden.sub(mask, cue.text)
    return cue._replace(text=plain_text(markup), markup=markup)


def escape_vtt(text: str) -> str:
    return _escape_styling(html.escape(text, quote=False))


def escape_srt(text: str) -> str:
    """SRT has no escapes and many players show them, so only what would be misread gets them."""
    return escape_vtt(text) if _MARKUP.search(text) or "->" in text else text


def visible_characters(markup: str) -> Iterator[tuple[str, int, int]]:
    """Each character of `plain_text(markup)`, with the stretch of `markup` that gave it."""
    done = 0
    for match in _MARKUP.finditer(markup):
        yield from ((markup[i], i, i + 1) for i in range(done, match.start()))
        yield from ((character, *match.span()) for character in _shown(match))
        done = match.end()
    yield from ((markup[i], i, i + 1) for i in range(done, len(markup)))


def split_cue(cue: Piece) -> Iterator[Piece]:
    """Take the markup out of a cue, and cut it where a tag gives a new time or voice."""
    markup, start, speaker = cue.text, cue.start, cue.speaker
    first, waiting = 0, []  # the pieces whose end is the next word time
    for tag in _MARKUP.finditer(markup):
        if tag.lastgroup not in ("time", "voice", "voice_end"):
            continue
        cut = tag.start()
        if not tag["voice"] and _is_inside_word(markup, cut):
            continue
        waiting.append(_part(cue, first, cut, start, speaker))
        first = cut
        if tag["time"]:
            start = stamp_seconds(tag["time"])
            yield from (piece._replace(end=start) for piece in waiting)
            waiting = []
        else:
            speaker = html.unescape(tag["voice"] or "").strip() or None
    yield from waiting
    yield _part(cue, first, len(markup), start, speaker)


def _escape_styling(text: str) -> str:
    return text.replace("{", "&#123;").replace("\\", "&#92;")


def _is_inside_word(markup: str, place: int) -> bool:
    """Karaoke times syllables."""
    before, after = markup[max(place - _REACH, 0) : place], markup[place : place + _REACH]
    return bool(plain_text(before)[-1:].strip() and plain_text(after)[:1].strip())


def _part(cue: Piece, first: int, stop: int, start: float, speaker: str | None) -> Piece:
    markup = cue.text[first:stop]
    return cue._replace(
        text=plain_text(markup),
        markup=markup,
        offset=cue.offset + first,
        start=start,
        speaker=speaker,
    )


def _shown(match: re.Match[str]) -> str:
    if match["entity"]:
        return html.unescape(match[0]).strip(_DIRECTION_MARKS)
    return " " if match["space"] else match["escaped"] or ""

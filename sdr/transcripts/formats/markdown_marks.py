"""Markdown's marks, hidden in place.

A Markdown parser does not say where in the file a word stands, which a correction needs.
"""

import re

from sdr.transcripts.annotations import names_a_sound
from sdr.transcripts.formats.markup import ESCAPE, HIDDEN
from sdr.transcripts.formats.shown_lines import Line, hidden, shown, shown_lines, without_footnotes

_ADDRESS = r"\((?:[^()\s]|\([^()\s]{0,200}\))*+(?: \"[^\"\n]{0,200}\")?\)"
_BLOCKS = re.compile(
    r"""<!--(?:[^<-]|<(?!!--)|-(?!->))*+-->
      | ^[ ]{0,3}(?:
            \[[^\[\]\n]{1,80}\]:[ ]*+(?:<|https?:|mailto:|data:|\#)\S*+(?:[ ]"[^"\n]*+")?[ ]*+$
          | \[\^[^\[\]\n]{1,40}\]:.*+        # a footnote
          | (?:```|~~~)[\w ]*+$              # what it fences is often the transcript itself
          | [-=_*|:][-=_*|: ]{2,}+$          # a rule
        )""",
    re.VERBOSE | re.MULTILINE,
)
_LINE_START = re.compile(r"^(?: {0,3}>(?!>) ?)*+(?: *+[-+*] +(?:\[[ x]\] )?| {0,3}#{1,6} +)?", re.M)
_INLINE = re.compile(
    rf"""(?P<escaped>\\[!-/:-@\[-`{{-~])
      | !\[[^\[\]\n]{{0,300}}\](?:{_ADDRESS}|\[[^\[\]\n]{{0,80}}\])           # a picture
      | \[(?P<label>(?:[^\[\]\\\n]|\\.|\[[^\[\]\n]{{0,40}}\]){{1,300}}+)\]{_ADDRESS}  # a link
      | \[\^[^\[\]\n]{{1,40}}\] | <sup>[^<\n]{{0,20}}</sup>
      | <(?:https?|mailto):[^<>\s]*+>
      | </?(?:a|p|div|img|mark|small|sub|details|summary)(?:[ ][^<>\n]{{0,500}})?>
      | \{{(?:\#|\.[a-z]|width=|%)[^{{}}\n]{{0,200}}\}}                      # an anchor, a style
      | (?<![^\s\0])\*(?P<aside>[^*\n]{{1,30}})\*(?![\w*])
      | \*\*++ | ~~ | `++ | (?<![\w*])\*(?=\S) | (?<=\S)\*(?!\w)
      | (?<!\w)_{{1,3}}+(?=[^\s_]) | (?<=[^\s_])_{{1,3}}+(?!\w)
      | \\(?=[ ]?$) | (?<=[ ])\#++(?=[ ]*+$)""",
    re.VERBOSE | re.MULTILINE,
)
_BOLD = re.compile(r"(\*{1,3}|_{1,3})(?=\S).{1,100}?(?<!\\)\1|<(b|strong)>.{1,100}?</\2>")
_BOLD_TAG = re.compile(r"</?(?:b|strong)>")
_TITLE = re.compile(r" {0,3}#{1,6} ")
_ESCAPED = str.maketrans({mark: f"\\{mark}" for mark in "\\*_`[]<>#~&{|"})


def markdown_lines(text: str, body: int = 0) -> list[Line]:
    """Those from the offset `body` on."""
    masked = hidden(text[:body]) + without_footnotes(text[body:])
    masked = _BLOCKS.sub(lambda block: hidden(block[0]), masked)
    rows = _LINE_START.sub(lambda start: HIDDEN * len(start[0]), masked)
    plain = _BOLD_TAG.sub(lambda tag: HIDDEN * len(tag[0]), _INLINE.sub(_masked, rows))
    lines = list(shown_lines(plain, has_markup=True))
    for line in lines:
        first = text.rfind("\n", 0, line.offset) + 1
        line.is_title = bool(_TITLE.match(masked, first))
        opening = rows[first : line.offset + 1]
        start = first + len(opening) - len(opening.lstrip(f"{HIDDEN} "))
        if start < line.offset and (bold := _BOLD.match(rows, start)):
            line.bold = len(shown(plain[line.offset : bold.end()]).rstrip())
    return lines


def escape_markdown(text: str) -> str:
    return text.translate(_ESCAPED)


def _masked(mark: re.Match[str]) -> str:
    if mark["escaped"]:
        return ESCAPE + mark[0][1]
    if mark["aside"] and names_a_sound(mark["aside"]) and " " not in mark["aside"]:
        return mark[0]  # "*laughs*", which is known by its stars
    if inner := mark["label"] or mark["aside"]:
        return HIDDEN + _INLINE.sub(_masked, inner) + HIDDEN * (len(mark[0]) - len(inner) - 1)
    return HIDDEN * len(mark[0])

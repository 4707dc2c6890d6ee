"""The text of a Word document or of PowerPoint slides: a line for each paragraph."""

import re

from sdr.transcripts.office.package import damage_explained, xml_parts
from sdr.transcripts.safe_xml import XmlWalker

_WORD_PARTS = re.compile(r"word/(document|footnotes|endnotes|header|footer)(\d*)\.xml")
_SLIDE_PARTS = re.compile(r"ppt/\w+/(slide|notesSlide)(\d+)\.xml")
_ORDER = ("header", "document", "footnotes", "endnotes", "footer", "slide", "notesSlide")
# Tracked deletions, a drawing's second copy for older programs, and the list of tab stops.
_NOT_SHOWN = ("del", "moveFrom", "Fallback", "pPr")
_CHARACTERS = {"p": "\n", "br": "\n", "cr": "\n", "tab": "\t", "noBreakHyphen": "-"}


def office_text(data: bytes) -> tuple[str, str] | None:
    """Its format and its text. None for any other zip file."""
    parts = xml_parts(data)
    for format, pattern in ("docx", _WORD_PARTS), ("pptx", _SLIDE_PARTS):
        found = [match for name in parts if (match := pattern.fullmatch(name))]
        if found:
            found.sort(key=lambda match: (_ORDER.index(match[1]), len(match[2]), match[2]))
            return format, "\n".join("".join(_Part(parts[match[0]]).texts) for match in found)
    return None


class _Part(XmlWalker):
    """Unlike a transcript's reader, it keeps apart the paragraphs of a cell or a text box."""

    def __init__(self, xml: bytes) -> None:
        super().__init__()
        self.texts: list[str] = []
        self._hidden, self._in_text = 0, False
        with damage_explained():
            self.walk(xml)

    def start(self, name: str, attributes: dict[str, str]) -> None:
        self._hidden += name in _NOT_SHOWN
        self._in_text = name == "t"
        if not self._hidden:
            self.texts.append(_CHARACTERS.get(name, ""))

    def end(self, name: str) -> None:
        self._hidden -= name in _NOT_SHOWN
        self._in_text = False
        if name == "p" and not self._hidden:
            self.texts.append("\n")

    def characters(self, text: str) -> None:
        if self._in_text and not self._hidden:
            self.texts.append(text)

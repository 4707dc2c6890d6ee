"""The text layer of a PDF file, through PDFium."""

import re
import threading
from contextlib import closing

import pypdfium2
from pypdfium2 import raw

from sdr.papers.prose import LINE_END_HYPHEN
from sdr.transcripts.limits import MAX_PAPER_CHARACTERS, MAX_PAPER_PAGES
from sdr.transcripts.pieces import Malformed

_ONE_AT_A_TIME = threading.Lock()  # PDFium is not thread-safe, and a Dask worker has threads
_LOCKED = (raw.FPDF_ERR_PASSWORD, raw.FPDF_ERR_SECURITY)
_SPACES = re.compile(r"(?<=\S) +(?=\S)")
_WORD = re.compile(r"[^\W\d_]{2}")
_CELL_GAP = 1.2  # in heights of a line; justified text stays below it
_RUN_OCR = "Run text recognition (OCR) on it, such as `ocrmypdf`, and give the result."


def pdf_text(data: bytes, notes: list[str]) -> str:
    """Its lines as printed, with tabs between a table's cells and a blank line after each page."""
    with _ONE_AT_A_TIME:
        try:
            with closing(pypdfium2.PdfDocument(data)) as document:
                total, pages = len(document), _pages(document)
        except pypdfium2.PdfiumError as error:
            if error.err_code in _LOCKED:
                raise Malformed(
                    "a PDF file that is locked with a password. Save a copy without one."
                ) from error
            raise Malformed(
                "a PDF file that is damaged or cut off. Copy it or save it again."
            ) from error
    blank = sum(not _WORD.search(page) for page in pages)
    if blank == len(pages):
        raise Malformed(f"a PDF file with no text in it, probably a scan. {_RUN_OCR}")
    if 2 * blank >= len(pages):
        notes.append(f"no text on {blank:,} of its {total:,} pages, probably scans. {_RUN_OCR}")
    if len(pages) < total:
        notes.append(f"only the first {len(pages):,} of {total:,} pages were read. Split the file.")
    return "\n\n".join(pages)


def _pages(document: pypdfium2.PdfDocument) -> list[str]:
    pages, room = [], MAX_PAPER_CHARACTERS
    for number in range(min(len(document), MAX_PAPER_PAGES)):
        with closing(document[number]) as page, closing(page.get_textpage()) as layer:
            pages.append(_page_text(layer, room))
        if (room := room - len(pages[-1])) <= 0:
            break
    return pages


def _page_text(layer: pypdfium2.PdfTextPage, most: int) -> str:
    def box(offset: int) -> tuple[float, float, float, float]:
        index = raw.FPDFText_GetCharIndexFromTextIndex(layer, offset)
        return layer.get_charbox(index, loose=True) if index >= 0 else (0, 0, 0, 0)

    def space_or_tab(spaces: re.Match[str]) -> str:
        _, bottom, right, top = box(spaces.start() - 1)
        return "\t" if box(spaces.end())[0] - right > _CELL_GAP * (top - bottom) > 0 else " "

    text: str = layer.get_text_range()[:most]
    if max(text, default="") <= "\uffff":  # beyond that, PDFium's offsets are not Python's
        text = _SPACES.sub(space_or_tab, text)
    return text.replace("\r\n", "\n").replace("\ufffe", LINE_END_HYPHEN)

"""What a spreadsheet does to a cell that nobody edited, told from what a person typed."""

import codecs
import re
import unicodedata
from collections.abc import Container, Iterator

from sdr.transcripts.tokens import folded

_WESTERN = "cp1252"
_OPENED_AS = _WESTERN, "mac_roman", "cp850", "cp1250", "cp1251", "cp1257"  # the commonest
_CODE_PAGES = (
    *_OPENED_AS,
    *("latin-1", "cp437", "cp874", "cp1253", "cp1254", "cp1255", "cp1256", "cp1258"),
    *("cp932", "cp936", "cp949", "cp950"),
)
_LOST = re.compile(r"[?\ufffd\x80-\x9f\uf100-\uf1ff\s]")  # LibreOffice puts a byte at U+F1xx
_LOST_LETTER = re.compile(r"[\ufffd\uf100-\uf1ff]|\?[?\w]|\w\?(?:\W|\Z)|\A\?")
# Latin letters and punctuation, or another script alone. Real spellings decode to neither.
_ONE_SCRIPT = re.compile(
    r"[ -~\xa0-\u021b\u02bb\u02bc\u0300-\u036f\u1e00-\u1eff\u2010-\u2026]+|[^A-Za-z]{2,}"
)
_NEVER_IN_A_WORD = re.compile(
    r"[†‡ˆ‰‹›˜ƒ¢£¤¥¦§¨¬¯±³µ¶¸¹¼½¾÷][^\W\d]|[^\W\d][†‡ˆ‰‹›˜ƒ¢¤¦§¨¬¯±¶¸¼½¾÷]"
    r"|[ŠŒŽŸÀ-Þ](?<=[A-Za-z].)[a-z]|[¡-ÿ]{4}|\A[¡-ÿ]{2,}\Z"
)
_TRUTH = re.compile(
    r"TRUE|FALSE|WAHR|FALSCH|VRAI|FAUX|VERDADE(?:I?RO)|FALSO|VERO|(?:ON)?WAAR|SAN[TDN]|FALSKT?"
    r"|PRAWDA|FAŁSZ|PRAVDA|NEPRAVDA|ИСТИНА|ЛОЖЬ"
)
_MONTH = (
    r"(?:jan(?:uary|v)?|feb(?:ruary)?|f[eé]vr?|mar(?:ch|s)?|mrz|mär|apr(?:il)?|a[bv]r|ma[iyg]"
    r"|june?|juin|july?|juil|aug(?:ust)?|ago|août|sept?(?:ember)?|o[ck]t(?:ober)?"
    r"|nov(?:ember)?|d[eé][cz](?:ember)?|ene|dic)"
)
_VALUE = re.compile(rf"(?=.*\d)(?:[\W\d]|{_MONTH}|[ap]m|(?<=\d)[et])+", re.IGNORECASE)
_DATE = re.compile(
    rf"\d\d?(?:-|\. ){_MONTH}\.?(?:-\d+)?|{_MONTH}-\d\d|\d{{4}}-\d\d-\d\d.*"
    r"|\d\d?([/.])\d\d?\1\d{4}|\d[.,]\d+E\+\d+",
    re.IGNORECASE,
)
_FORMULA_ERROR = re.compile(r"#[A-ZÄÖÜ¿¡/0]+[?!]|#N/A|Err:\d+")


def _as_western(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.start + 1].decode(_WESTERN, "replace"), error.start + 1


codecs.register_error("sdr.western", _as_western)


def mixed_text(data: bytes) -> str:
    """Excel saves the UTF-8 that it misread as it was, and what was typed in Windows-1252."""
    return data.decode("utf-8", "sdr.western")


def is_same_text(listed: str, cell: str) -> bool:
    """But for its encoding or Unicode form."""
    if _regular(listed) == _regular(cell):
        return True
    return not listed.isascii() and any(
        _kept(cell) == _kept(garbled) and cell.isascii() == garbled.isascii()
        for garbled in _garblings(listed)
        if garbled != listed
    )


def may_be_converted(listed: str, cell: str, elsewhere: Container[str]) -> bool:
    """Into a date, a number or a truth value, or into letters that the file could hold.

    `elsewhere` has the file's characters: one that stands there was not beyond its code page.
    """
    if _TRUTH.fullmatch(listed.upper()):
        return bool(_TRUTH.fullmatch(cell)) or cell in ("0", "1")
    if _VALUE.fullmatch(cell) and _VALUE.fullmatch(listed + " 1"):
        return True
    lost = set(listed) - set(cell) - set(map(chr, range(128)))
    return (
        bool(lost)
        and not any(letter in elsewhere for letter in lost)
        and re.fullmatch(
            "".join(_stand_ins(c) if c in lost else re.escape(c) for c in listed), cell
        )
        is not None
    )


def is_in_other_code_page(listed: str, cell: str) -> bool:
    """The cell shows that its file, which was read as Windows-1252, was saved in another."""
    pages = {page for page in _CODE_PAGES if mixed_text(listed.encode(page, "replace")) == cell}
    return bool(pages) and _WESTERN not in pages and not cell.isascii()


def damage_to(typed: str, is_unicode: bool = True) -> str | None:
    """What became of a typed spelling, and what to do. None if it looks whole."""
    if _FORMULA_ERROR.fullmatch(typed):
        return "is a spreadsheet's error. Type it again, as text."
    if _DATE.fullmatch(typed) or typed in ("TRUE", "FALSE"):
        return "looks like a spreadsheet's date or value. Type it again, in a column set to Text."
    if _LOST_LETTER.search(typed) and not (is_unicode and _is_question(typed)):
        cause = "has lost letters that the code page of the file cannot hold"
    elif meant := _before_misreading(typed):
        cause = f"is {meant!r}, misread in an old code page"
    elif not is_unicode and _NEVER_IN_A_WORD.search(typed):
        cause = "was saved in another code page than Windows-1252"
    else:
        return None
    return f'{cause}. Type it again, and save as "CSV UTF-8" or xlsx.'


def _is_question(text: str) -> bool:
    """A title may end so. One word that does has more likely lost its last letter."""
    return " " in text and text.count("?") == 1 and text.endswith("?")


def _before_misreading(text: str) -> str | None:
    for page in () if text.isascii() else _OPENED_AS:
        try:
            data = b"".join(c.encode("latin-1" if "\x80" <= c < "\xa0" else page) for c in text)
            meant = (data + b"\xa0" * text.endswith("Ã")).decode()  # a trimmed no-break space
        except UnicodeError:
            continue
        if _ONE_SCRIPT.fullmatch(meant) and not (text.isupper() and text.endswith("Ã")):
            return meant
    return None


def _garblings(text: str) -> Iterator[str]:
    for form in {text, unicodedata.normalize("NFC", text), unicodedata.normalize("NFD", text)}:
        yield form.encode("ascii", "replace").decode()
        for page in _CODE_PAGES:
            misread = form.encode().decode(page, "replace")
            yield misread
            yield misread.encode().decode(page, "replace")  # opened and saved twice
            yield mixed_text(misread.encode(page, "replace"))
            yield mixed_text(form.encode(page, "replace"))


def _regular(text: str) -> str:
    """Some spreadsheets take a first apostrophe for the mark of text."""
    return " ".join(unicodedata.normalize("NFKC", text).replace("’", "'").split()).lstrip("'")


def _kept(text: str) -> str:
    """Programs differ in what they put for a byte that a code page lacks. That they do counts."""
    return unicodedata.normalize("NFC", _LOST.sub("", text)) + "?" * (
        text.isascii() and "?" in text
    )


def _stand_ins(letter: str) -> str:
    return f"(?i:{re.escape(folded(letter))}|[?_])"

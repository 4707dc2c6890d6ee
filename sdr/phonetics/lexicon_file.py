"""Read a lexicon in the layouts of CMUdict, Sphinx and Kaldi, or as a spreadsheet saves it."""

import csv
import re
from collections import defaultdict
from pathlib import Path

from sdr.errors import InputError
from sdr.phonetics.phones import PHONES, encode
from sdr.transcripts.decoding import read_text
from sdr.transcripts.tokens import tokens_of

_EXAMPLE = "kherson K EH R S AA N"
_COMMENT = re.compile(r"^(?:;;|#|//).*|\s#.*")
_VARIANT = re.compile(r"\(\d+\)$")
_THOUSANDS = re.compile(r"\d+(?:,\d{3})+\s")
_NUMBER = re.compile(r"\d*[.,]?\d+(?:[eE][-+]?\d+)?")
_HEADING = re.compile(r"pronunciations?|phones|phonemes|arpabet|transcription", re.IGNORECASE)
_STRESS_AND_POSITION = re.compile(r"[012]?(?:_[BEIS])?$")
_NOT_A_WORD = re.compile(r"<.*>|\[.*\]|\+\+.*\+\+|!sil", re.IGNORECASE)
_NOT_A_PHONE = re.compile(r"SIL|SP|SPN|NSN|LAU|PAU|\+.*\+")
# The wider ARPAbet of some recognisers, in CMUdict's phones.
_NARROWED = {"AX": "AH", "AXR": "ER", "IX": "IH", "UX": "UW", "DX": "T", "HV": "HH", "NX": "N"} | {
    "EL": "AH L",
    "EM": "AH M",
    "EN": "AH N",
}


def read_lexicon(path: Path) -> dict[str, list[bytes]]:
    """Pronunciations by token, likeliest first. Spaces join the tokens of a longer entry."""
    entries: dict[str, list[tuple[float, bytes]]] = defaultdict(list)
    for number, line in enumerate(read_text(path).splitlines(), start=1):
        try:
            word, fields = _word_and_fields(_COMMENT.sub("", line.strip()))
            is_heading = not entries and any(map(_HEADING.fullmatch, fields))
            key = " ".join(tokens_of(_VARIANT.sub("", word)))
            if key and not is_heading and not _NOT_A_WORD.fullmatch(word):
                probability, phones = _pronunciation(word, fields)
                if phones:
                    entries[key].append((probability, phones))
        except (ValueError, csv.Error) as problem:
            raise InputError(
                f"{path}, line {number}: {problem}. "
                f'Write a word and then its CMUdict phones, such as "{_EXAMPLE}".'
            ) from None
    if not entries:
        raise InputError(f'{path} holds no pronunciations. Add lines such as "{_EXAMPLE}".')
    return {
        key: list(dict.fromkeys(phones for _, phones in sorted(variants, key=lambda v: -v[0])))
        for key, variants in entries.items()
    }


def _word_and_fields(line: str) -> tuple[str, list[str]]:
    # Kaldi's scripts put a space before the probability and a tab after it.
    line = re.sub(r"^(\S+) +(?=\d\.\d+\t)", r"\1\t", line)
    separator = next((mark for mark in "\t;," if mark in line[1:]), None)
    if separator is None or _THOUSANDS.match(line):
        word, *fields = line.split() or [""]
        return word, fields
    word, *cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True))
    return word.strip(), " ".join(cells).split()


def _pronunciation(word: str, fields: list[str]) -> tuple[float, bytes]:
    # Kaldi may follow the probability with three more numbers, about silence.
    numbers = []
    while fields and _NUMBER.fullmatch(fields[0]):
        numbers.append(float(fields[0].replace(",", ".")))
        fields = fields[1:]
    if not fields:
        raise ValueError(f"{word[:40]!r} has no phones")
    phones = []
    for field in fields:
        phone = _STRESS_AND_POSITION.sub("", field.upper())
        if phone in PHONES or phone in _NARROWED:
            phones.append(_NARROWED.get(phone, phone))
        elif not _NOT_A_PHONE.fullmatch(phone):
            raise ValueError(f"{field[:40]!r} is not one of the phones {' '.join(PHONES)}")
    return (numbers[0] if numbers else 1.0), encode(" ".join(phones))

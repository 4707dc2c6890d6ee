"""An n-gram model from a file of the user's: an ARPA model, n-gram counts or plain text."""

import math
import re
from collections import Counter
from functools import lru_cache
from pathlib import Path

from sdr.errors import InputError
from sdr.language.backoff import END, START, BackoffModel, Ngram, count_ngrams
from sdr.transcripts.decoding import read_text
from sdr.transcripts.pieces import quoted
from sdr.transcripts.tokens import tokens_of

_ARPA = re.compile(r"^\\data\\\s*$", re.MULTILINE)
_SECTION = re.compile(r"\\(\d)-grams:")
_COUNTED = re.compile(r"(\S.*?)\s+(\d{1,18}(?:\.\d+)?)\s*")
_SENTENCE_END = re.compile(r"(?<=[a-z][.?!])\s+|\n")
_NATS_PER_DIGIT = math.log(10)


def read_ngram_model(path: Path, order: int, notes: list[str]) -> BackoffModel:
    """The kind of file is recognised by its content. N-grams over `order` are left out."""
    text = read_text(path, notes)
    lines = [(n, line) for n, line in enumerate(text.split("\n"), 1) if line.strip()]
    head = lines[:100]
    if _ARPA.search(text, 0, 10_000):
        model = _arpa(lines, order, path)
    elif 2 * sum(bool(_COUNTED.fullmatch(line)) for _, line in head) > len(head):
        model = BackoffModel.from_counts(_counts(lines, order, path))
    else:
        sentences = filter(None, map(tokens_of, _SENTENCE_END.split(text)))
        model = BackoffModel.from_counts(count_ngrams(sentences, order))
    if not model.words:
        raise InputError(f"{path} holds no words. Give text, n-gram counts or an ARPA model.")
    return model


def _counts(lines: list[tuple[int, str]], order: int, path: Path) -> Counter[Ngram]:
    counts: Counter[Ngram] = Counter()
    for number, line in lines:
        if not (row := _COUNTED.fullmatch(line.strip())):
            raise InputError(
                f"{path}, line {number}: {quoted(line)} has no count. "
                "Write each n-gram's words, then its count."
            )
        if 0 < len(ngram := _ngram(row[1].split())) <= order:
            counts[ngram] += math.ceil(float(row[2]))
    # A file of 5-grams alone also tells how often their shorter parts occur.
    for size in range(max(map(len, counts), default=0) - 1, 0, -1):
        if size not in map(len, counts):
            for ngram, count in [item for item in counts.items() if len(item[0]) == size + 1]:
                counts[ngram[1:]] += count
                counts[ngram[:-1]] = max(counts[ngram[:-1]], count)
    return counts


def _arpa(lines: list[tuple[int, str]], order: int, path: Path) -> BackoffModel:
    model, size = BackoffModel({}, {}), 0
    for number, line in lines:
        fields = line.split()
        if fields == ["\\end\\"]:
            return model
        if section := _SECTION.fullmatch(fields[0]):
            size = int(section[1])
        elif 0 < size <= order:
            try:
                log, *backoff = (float(field) for field in (fields[0], *fields[size + 1 :]))
                if len(fields) <= size or len(backoff) > 1 or not log <= 0 <= 99 - sum(backoff):
                    raise ValueError
            except ValueError as error:
                raise InputError(
                    f"{path}, line {number}: {quoted(line)} is not an ARPA {size}-gram. "
                    "Write its log probability, its words and any back-off weight."
                ) from error
            ngram, log = _ngram(fields[1 : size + 1]), max(log, -99) * _NATS_PER_DIGIT
            # Of spellings that differ only in capitals, the likeliest stands for all.
            if ngram and log > model.logs.get(ngram, -math.inf):
                model.logs[ngram] = log
                if backoff:
                    model.backoffs[ngram] = max(backoff[0], -99) * _NATS_PER_DIGIT
    raise InputError(f"{path}: the ARPA model stops before its \\end\\ line. Copy the file again.")


def _ngram(words: list[str]) -> Ngram:
    """Empty if any of the words is not exactly one token."""
    tokens = tuple(map(_token, words))
    return tokens if all(tokens) else ()


@lru_cache(2**17)
def _token(word: str) -> str:
    if word.startswith("<"):
        return word.lower() if word.lower() in (START, END) else ""
    tokens = tokens_of(word)
    return tokens[0] if len(tokens) == 1 else ""

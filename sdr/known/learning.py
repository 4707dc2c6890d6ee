"""Learn the names of written text: their spelling, their full forms and their context lists."""

from collections.abc import Sequence
from typing import Any, Literal

import numpy as np

from sdr.cooccur.pmi import pmi
from sdr.helpers.arrays import Flags, Floats, Ints, changes, offsets, ranks_within
from sdr.known.table import PARTNERS, PMI_STEPS, SHARE_STEPS, NameTable
from sdr.known.written_text import Text, WrittenText, read
from sdr.language import english
from sdr.phonetics.dictionary import dictionary_pronunciations
from sdr.phonetics.lexicon import LONGEST_TOKEN, Lexicon

Kind = Literal["prose", "records", "list"]

_SHORTEST = 2  # letters
_PASSAGE, _LONGEST_PASSAGE = 30, 80  # words
_ENGLISH_PASSAGES = 200  # how much general English weighs beside the text's own counts
_CONTEXT_LENGTH, _LENGTH_PER_PASSAGE = 100, 11  # a name seen once has little to tell
_RARE = 4  # uses
_SWAP_RATIO, _SWAP_LETTERS = 10, 5  # how much commoner and how long the name is that a slip is of
_SLIP_RATIO, _SLIP_LETTERS = 25, 7
_LEAST_PMI = 1.0
_DISCOUNT = 0.5  # keeps a word that was seen there once from counting as a habit


def learn(texts: Sequence[Text], kind: Kind = "prose", least: int = 1) -> NameTable:
    """Words and pairs that are no names are kept from `least` uses on."""
    text = read(texts)
    general = np.array([*map(english.log_probability, text.vocabulary)])
    counts, lower = (_per_word(text, where) for where in (True, text.is_lower))
    is_name = _can_be_written(text.vocabulary) & _are_names(text, general, kind)
    is_slip = _are_slips(text.vocabulary, counts * is_name, general) & (kind == "prose")
    is_name &= ~is_slip
    others = ~is_name & ~is_slip & (counts >= least)
    others[0] = False
    kept = np.concatenate(([0], np.flatnonzero(is_name), np.flatnonzero(others)))
    ids = np.zeros(len(counts), np.int64)
    ids[kept] = np.arange(len(kept))
    words, name_end = ids[text.words], int(is_name.sum()) + 1
    vocabulary = [text.vocabulary[word] for word in kept.tolist()]
    sounds = [b"", *(b"".join(own[:1]) for own in Lexicon().pronounce(vocabulary[1:name_end]))]
    spellings = _spellings(text, words, vocabulary[:name_end])
    is_named = (words > 0) & (words < name_end) & (~text.is_lower | (lower == counts)[text.words])
    arrays = (
        {"counts": counts[kept], "lower_counts": lower[kept]}
        | _packed("spelling_bounds", "spelling_bytes", spellings)
        | _packed("sound_bounds", "phones", sounds)
        | _by_month(texts, text, words * is_named, name_end)
        | _pairs(text, words, is_named, len(kept), name_end, least)
        | _company(text, words, is_named, general[kept], name_end)
        | _at_home(texts, text, words, len(kept))
    )
    narrow: dict[str, Any] = {name: narrowed(values) for name, values in arrays.items()}
    return NameTable(words=vocabulary, homes=_homes(texts), **narrow)


def narrowed(values: Ints) -> Ints:
    return values.astype(np.min_scalar_type(int(values.max(initial=0))))


def _per_word(text: WrittenText, where: Flags | bool) -> Ints:
    return np.bincount(text.words[where].ravel(), minlength=len(text.vocabulary))


def _can_be_written(vocabulary: list[str]) -> Flags:
    return np.array(
        [
            _SHORTEST <= len(word) <= LONGEST_TOKEN and word.isascii() and word[0].isalpha()
            for word in vocabulary
        ]
    )


def _are_names(text: WrittenText, general: Floats, kind: Kind) -> Flags:
    """By capitals within a sentence. In a record, a word that English lacks needs none."""
    if kind == "list":
        return np.ones(len(general), bool)
    capitals = _per_word(text, text.is_capital & ~text.opens_sentence)
    lower = _per_word(text, text.is_lower)
    # A sentence's first word is a name only if it is rare, or if another capital follows it.
    leads = (
        _per_word(text, np.append((text.is_capital & text.follows)[1:], False)[: len(text.words)])
        > 0
    )
    is_rare = general < english.RARE + np.where(leads, 3, -1)
    is_name: Flags = (4 * capitals > lower) | ((lower == 0) & is_rare)
    for word in np.flatnonzero(~is_name & (general <= english.UNKNOWN) & (kind == "records")):
        is_name[word] = not dictionary_pronunciations(text.vocabulary[word])
    return is_name


def _are_slips(vocabulary: list[str], counts: Ints, general: Floats) -> Flags:
    """Written text has typing mistakes: rare words a swap or a letter away from a frequent name."""
    from rapidfuzz import process
    from rapidfuzz.distance import OSA

    lengths, is_slip = np.array([*map(len, vocabulary)]), np.zeros(len(counts), bool)
    rare = np.flatnonzero((counts > 0) & (counts <= _RARE) & (general <= english.UNKNOWN))
    frequent = np.flatnonzero((counts >= _SWAP_RATIO) & (lengths >= _SWAP_LETTERS))
    wanted = [vocabulary[word] for word in frequent]
    for part in np.array_split(rare, len(rare) // 2000 + 1):
        distances = process.cdist(
            [vocabulary[w] for w in part], wanted, scorer=OSA.distance, score_cutoff=1
        )
        for row, column in zip(*np.nonzero(distances == 1), strict=True):
            word, name = part[row], frequent[column]
            is_swap = sorted(vocabulary[word]) == sorted(vocabulary[name])
            is_long = (
                lengths[word] >= _SLIP_LETTERS and vocabulary[word][-1] == vocabulary[name][-1]
            )
            ratio = _SWAP_RATIO if is_swap else _SLIP_RATIO if is_long else np.inf
            is_slip[word] |= counts[name] >= ratio * counts[word]
    return is_slip


def _spellings(text: WrittenText, words: Ints, names: list[str]) -> list[bytes]:
    """The commonest, where headings in capitals and openings of sentences count for little."""
    is_shouted = np.array([*map(str.isupper, text.spellings)])[text.spelled]
    weights = np.where(text.is_lower | is_shouted | text.opens_sentence, 0.1, 1)
    weights *= np.where(text.is_lower, 0.5, 1)
    totals = np.bincount(text.spelled, weights, len(text.spellings))
    owners = np.zeros(len(totals), np.int64)
    owners[text.spelled] = words
    votes: list[dict[str, float]] = [{} for _ in names]
    for row in np.flatnonzero((owners > 0) & (owners < len(names))).tolist():
        own, spelling = votes[owners[row]], text.spellings[row]
        own[spelling] = own.get(spelling, 0) + totals[row]
    best = (max(own, key=own.__getitem__, default="") for own in votes)
    return [
        b"" if spelling == name.capitalize() else spelling.encode()
        for spelling, name in zip(best, names, strict=True)
    ]


def _packed(bounds: str, content: str, strings: list[bytes]) -> dict[str, Ints]:
    joined = np.frombuffer(b"".join(strings), np.uint8)
    return {bounds: offsets([*map(len, strings)]), content: joined}


def _by_month(
    texts: Sequence[Text], text: WrittenText, names: Ints, name_end: int
) -> dict[str, Ints]:
    months = np.array([each.month for each in texts], np.int64)[text.texts]
    is_dated, width = (names > 0) & (months > 0), months.max(initial=0) + 1
    keys, counts = np.unique((names * width + months)[is_dated], return_counts=True)
    return {
        "month_bounds": offsets(np.bincount(keys // width, minlength=name_end)),
        "months": keys % width,
        "month_totals": offsets(counts),
        "year_sizes": np.bincount(months[is_dated] // 12),
    }


def _pairs(
    text: WrittenText, words: Ints, is_named: Flags, size: int, name_end: int, least: int
) -> dict[str, Ints]:
    second = np.flatnonzero(text.follows & (words > 0))
    second = second[(is_named[second] | is_named[second - 1]) & (words[second - 1] > 0)]
    keys, pair, counts = np.unique(
        words[second - 1] * size + words[second], return_inverse=True, return_counts=True
    )
    joins = np.bincount(pair, is_named[second] & is_named[second - 1], len(keys)).astype(int)
    kept = (counts >= least) | (joins > 0)
    (firsts, seconds), counts, joins = np.divmod(keys[kept], size), counts[kept], joins[kept]
    partners = np.zeros((name_end, 2, PARTNERS), np.int64)
    joined = np.flatnonzero(joins)
    for side, (names, others) in enumerate(((seconds, firsts), (firsts, seconds))):
        ranks = ranks_within(names[joined], -1.0 * joins[joined])
        best = joined[ranks < PARTNERS]
        partners[names[best], side, ranks[ranks < PARTNERS]] = others[best]
    return {
        "partners": partners,
        "pair_bounds": offsets(np.bincount(firsts, minlength=size)),
        "pair_words": seconds,
        "pair_counts": counts,
        "pair_joins": joins,
    }


def _company(
    text: WrittenText, words: Ints, is_named: Flags, general: Floats, name_end: int
) -> dict[str, Ints]:
    """The paper's context list, with a passage for the window."""
    from scipy.sparse import csr_array  # slow to import, and a search seldom gets here

    opens = text.opens_paragraph.copy()
    opens[changes(text.texts)] = True
    since = np.arange(len(words)) - np.flatnonzero(opens)[opens.cumsum() - 1]
    passages = (since % _LONGEST_PASSAGE == 0).cumsum()
    total = int(passages.max(initial=0))

    def holding(where: Flags, width: int) -> Any:
        cells = np.ones(where.sum(), bool), (passages[where], words[where])
        return csr_array(cells, shape=(total + 1, width)).astype(np.int32)

    is_telling = (words > 0) & (general[words] < english.COMMON)
    of_names, of_words = holding(is_named, name_end), holding(is_telling, len(general))
    together = (of_names.T @ of_words).tocoo()
    names, others, seen = together.row, together.col, together.data
    # Speech has words that this text seldom uses, so chance is never below general English.
    in_english = -np.expm1(-_PASSAGE * np.exp(general))
    in_text = (of_words.sum(axis=0) + _ENGLISH_PASSAGES * in_english) / (total + _ENGLISH_PASSAGES)
    held = of_names.sum(axis=0)[names]
    shares = (seen - _DISCOUNT) / held
    information = pmi(shares, 1, np.maximum(in_text, in_english)[others], 1)
    rows = np.flatnonzero((information > _LEAST_PMI) & (names != others))
    lengths = np.minimum(_LENGTH_PER_PASSAGE * np.sqrt(held[rows]), _CONTEXT_LENGTH)
    rows = rows[ranks_within(names[rows], -(shares * information)[rows]) < lengths]
    rows = rows[np.lexsort((others[rows], names[rows]))]
    return {
        "company_bounds": offsets(np.bincount(names[rows], minlength=name_end)),
        "company_words": others[rows],
        "company_pmi": (information[rows] * PMI_STEPS).round().clip(0, 255).astype(int),
        "company_shares": np.ceil(shares[rows] * SHARE_STEPS).astype(int),
    }


def _homes(texts: Sequence[Text]) -> list[str]:
    return sorted({"", *(each.home for each in texts)})


def _at_home(texts: Sequence[Text], text: WrittenText, words: Ints, size: int) -> dict[str, Ints]:
    numbers = {home: number for number, home in enumerate(_homes(texts))}
    homes = np.array([numbers[each.home] for each in texts], np.int64)[text.texts]
    keys, counts = np.unique((homes * size + words)[(homes > 0) & (words > 0)], return_counts=True)
    return {
        "home_bounds": offsets(np.bincount(keys // size, minlength=len(numbers))),
        "home_words": keys % size,
        "home_counts": counts,
    }

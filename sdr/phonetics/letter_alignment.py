"""Share a word's phones among its letters, zero to two each, by expectation maximisation."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from sdr.phonetics.letter_to_sound import LETTERS
from sdr.phonetics.phones import PHONES

Entry = tuple[str, bytes]
AlignedEntry = tuple[str, list[bytes]]
_Table = NDArray[np.float64]

# A letter's row of the table of probabilities holds silence, each phone, then each pair.
_ROW = 1 + len(PHONES) + len(PHONES) ** 2
_SIZES = (0, 1, 2)
# Without this, EM likes to pair a silent letter with a double one where two single ones would do.
_SIZE_PRIOR = (1.0, 1.0, 0.1)
_ROUNDS = 6


def align_letters(entries: Sequence[Entry]) -> list[AlignedEntry]:
    """Each word with the phones of each letter. Words with too many phones are left out."""
    by_shape = defaultdict(list)
    for word, phones in entries:
        if len(phones) <= 2 * len(word):
            by_shape[len(word), len(phones)].append((word, phones))
    lattices = [_Lattice(group) for group in by_shape.values()]
    table = np.full(len(LETTERS) * _ROW, 0.1)
    for _ in range(_ROUNDS):
        counts = sum((each.expected_counts(table) for each in lattices), np.full_like(table, 1e-6))
        by_letter = counts.reshape(len(LETTERS), _ROW)
        table = (by_letter / by_letter.sum(axis=1, keepdims=True)).ravel()
    return [aligned for lattice in lattices for aligned in lattice.viterbi(table)]


class _Lattice:
    """All alignments of entries of one shape. Arrays go by letter, entry and phone."""

    def __init__(self, entries: list[Entry]) -> None:
        self.entries = entries
        letters = np.array([[LETTERS.index(c) for c in word] for word, _ in entries]).T
        phones = np.array([list(phones) for _, phones in entries])
        self.length, self.nodes = len(letters), phones.shape[1] + 1
        columns = (
            np.zeros((len(entries), self.nodes), np.intp),
            1 + phones,
            1 + len(PHONES) + phones[:, :-1] * len(PHONES) + phones[:, 1:],
        )
        self.cells = [letters[:, :, None] * _ROW + column for column in columns]

    def expected_counts(self, table: _Table) -> _Table:
        arcs = self._arcs(table)
        forward, backward = self._certain_at(0), self._certain_at(-1)
        for i in range(self.length):
            j = self.length - 1 - i
            for size, arc in enumerate(arcs):
                forward[i + 1, :, size:] += forward[i, :, : self.nodes - size] * arc[i]
                backward[j, :, : self.nodes - size] += backward[j + 1, :, size:] * arc[j]
        backward /= forward[-1, :, -1:]
        counts = np.zeros_like(table)
        for size, arc in enumerate(arcs):
            shares = forward[:-1, :, : self.nodes - size] * arc * backward[1:, :, size:]
            counts += np.bincount(self.cells[size].ravel(), shares.ravel(), len(table))
        return counts

    def viterbi(self, table: _Table) -> list[AlignedEntry]:
        arcs = self._arcs(table)
        best = self._certain_at(0)[0]
        sizes = []
        for i in range(self.length):
            options = np.zeros((len(_SIZES), *best.shape))
            for size, arc in enumerate(arcs):
                options[size, :, size:] = best[:, : self.nodes - size] * arc[i]
            best = options.max(axis=0)
            # Rounding must not decide which letter of "ll" is the silent one.
            sizes.append((options >= best * (1 - 1e-9)).argmax(axis=0))
        aligned = []
        for entry, (word, phones) in enumerate(self.entries):
            end, shares = len(phones), []
            for size_at in reversed(sizes):
                start = end - size_at[entry, end]
                shares.append(phones[start:end])
                end = start
            aligned.append((word, shares[::-1]))
        return aligned

    def _arcs(self, table: _Table) -> list[_Table]:
        return [table[self.cells[size]] * _SIZE_PRIOR[size] for size in _SIZES]

    def _certain_at(self, corner: int) -> _Table:
        chances = np.zeros((self.length + 1, len(self.entries), self.nodes))
        chances[corner, :, corner] = 1
        return chances

"""Guess the sound of a spelling. A small neural net gives each letter zero, one or two phones.

It reads from the last letter to the first, because in English the ending sets the stress and so
the vowels. `python -m sdr.eval.fitting.letter_to_sound` fits it.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from itertools import groupby
from pathlib import Path
from typing import Self

import numpy as np
from numpy.typing import NDArray

from sdr.errors import SdrError

Floats = NDArray[np.float32]
Indices = NDArray[np.intp]

MODEL_PATH = Path(__file__).parent.parent / "data" / "letter_to_sound.npz"
FORMAT_VERSION = 1
LETTERS = "'abcdefghijklmnopqrstuvwxyz"
REACH = 7  # letters seen on either side
HISTORY = 5  # earlier outputs seen
# Rows of the embedding: 0 is "beyond the word", then come the letters, then the outputs.
FIRST_OUTPUT_ROW = 1 + len(LETTERS)

_LETTER_ROWS = {letter: row for row, letter in enumerate(LETTERS, start=1)}
_BATCH_WORDS = 1024
_NO_PHONE = 255


def letter_windows(words: Sequence[str]) -> Indices:
    """Embedding rows around each letter of equally long words, by word, step and offset."""
    margin = [0] * REACH
    rows = np.array([margin + [_LETTER_ROWS[c] for c in word[::-1]] + margin for word in words])
    return rows[:, np.arange(len(words[0]))[:, None] + np.arange(2 * REACH + 1)]


@dataclass(frozen=True)
class LetterToSound:
    """The net. Words hold only `LETTERS`."""

    outputs: list[bytes]
    embedding: Floats
    weights: list[Floats]
    biases: list[Floats]

    def best(self, words: Sequence[str]) -> list[bytes]:
        """One pronunciation for each word, decoded greedily in batches."""
        found: dict[str, bytes] = {}
        for _, group in groupby(sorted(dict.fromkeys(words), key=len), key=len):
            equally_long = list(group)
            for start in range(0, len(equally_long), _BATCH_WORDS):
                batch = equally_long[start : start + _BATCH_WORDS]
                found.update(zip(batch, self._greedy(batch), strict=True))
        # The greedy path can leave every letter silent; the beam passes over that.
        return [found[word] or b"".join(self.n_best(word, 1)) for word in words]

    def n_best(self, word: str, count: int) -> list[bytes]:
        """Up to `count` different pronunciations, likeliest first, by beam search."""
        width = count + 3  # several paths can give the same phones
        paths = np.zeros((1, HISTORY), np.intp)
        scores = np.zeros(1, np.float32)
        for window in letter_windows([word])[0]:
            rows = np.hstack([np.tile(window, (len(paths), 1)), paths[:, -HISTORY:]])
            extended = (scores[:, None] + log_softmax(self.activations(rows)[-1])).ravel()
            kept = np.argsort(-extended)[:width]
            parents, outputs = np.divmod(kept, len(self.outputs))
            paths = np.column_stack([paths[parents], outputs + FIRST_OUTPUT_ROW])
            scores = extended[kept]
        return list(dict.fromkeys(filter(None, self._phones_of(paths))))[:count]

    def activations(self, rows: Indices) -> list[Floats]:
        """Every layer's values for a batch of contexts: the input first, the logits last."""
        layers = [self.embedding.take(rows, axis=0).reshape(len(rows), -1)]
        for weights, bias in zip(self.weights, self.biases, strict=True):
            values = layers[-1] @ weights
            values += bias
            if weights is not self.weights[-1]:
                np.maximum(values, 0, out=values)
            layers.append(values)
        return layers

    def _greedy(self, words: Sequence[str]) -> list[bytes]:
        windows = letter_windows(words)
        paths = np.zeros((len(words), HISTORY + len(words[0])), np.intp)
        for step in range(len(words[0])):
            rows = np.hstack([windows[:, step], paths[:, step : step + HISTORY]])
            paths[:, step + HISTORY] = self.activations(rows)[-1].argmax(axis=1) + FIRST_OUTPUT_ROW
        return self._phones_of(paths)

    def _phones_of(self, paths: Indices) -> list[bytes]:
        in_word_order = paths[:, HISTORY:][:, ::-1] - FIRST_OUTPUT_ROW
        return [b"".join(self.outputs[i] for i in path) for path in in_word_order.tolist()]

    def save(self, path: Path) -> None:
        outputs = [list(phones.ljust(2, bytes([_NO_PHONE]))) for phones in self.outputs]
        # A layer is stored as its weights with its bias as a last row.
        layers = [
            np.vstack(layer).astype(np.float16)
            for layer in zip(self.weights, self.biases, strict=True)
        ]
        unfinished = path.with_suffix(".part")
        with unfinished.open("wb") as file:
            np.savez(
                file,
                *layers,
                version=FORMAT_VERSION,
                depth=len(layers),
                outputs=np.array(outputs, np.uint8),
                embedding=self.embedding.astype(np.float16),
            )
        unfinished.replace(path)

    @classmethod
    def load(cls, path: Path) -> Self:
        with np.load(path, allow_pickle=False) as stored:
            if (version := int(stored["version"])) != FORMAT_VERSION:
                raise SdrError(f"{path} has format {version}, not {FORMAT_VERSION}. Reinstall sdr.")
            layers = [stored[f"arr_{i}"].astype(np.float32) for i in range(stored["depth"])]
            return cls(
                outputs=[bytes(row).rstrip(bytes([_NO_PHONE])) for row in stored["outputs"]],
                embedding=stored["embedding"].astype(np.float32),
                weights=[layer[:-1] for layer in layers],
                biases=[layer[-1] for layer in layers],
            )


def log_softmax(logits: Floats) -> Floats:
    shifted: Floats = logits - logits.max(axis=1, keepdims=True)
    shifted -= np.log(np.exp(shifted).sum(axis=1, keepdims=True))
    return shifted


@cache
def bundled_model() -> LetterToSound:
    return LetterToSound.load(MODEL_PATH)

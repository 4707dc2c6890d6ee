"""Fit the letter-to-sound model on CMUdict, and measure it on words that were held out."""

import argparse
import sys
import zlib
from collections import Counter
from collections.abc import Sequence
from itertools import pairwise
from pathlib import Path

import numpy as np
from rapidfuzz.distance import Levenshtein
from scipy.sparse import csr_array

from sdr.eval.fitting.adam import AdamW
from sdr.phonetics.dictionary import dictionary_pronunciations, dictionary_words
from sdr.phonetics.letter_alignment import AlignedEntry, align_letters
from sdr.phonetics.letter_to_sound import (
    FIRST_OUTPUT_ROW,
    HISTORY,
    LETTERS,
    MODEL_PATH,
    Floats,
    Indices,
    LetterToSound,
    letter_windows,
    log_softmax,
)

SEED = 0
HELD_OUT_ONE_IN = 20
RAREST_OUTPUT = 20  # rarer pairs of phones come from abbreviations and slips in the dictionary
EMBEDDING_SIZE = 16
HIDDEN_SIZES = (512, 320, 256)
EPOCHS = 8
BATCH_SIZE = 512
PEAK_RATE = 3e-3
WARM_UP_SHARE = 0.03
WEIGHT_DECAY = 0.08


def split_dictionary() -> tuple[list[str], list[str]]:
    """Words to fit on and words held out. "Smith", "smiths" and "smith's" stay together."""
    fitted: list[str] = []
    held_out: list[str] = []
    for word in dictionary_words():
        if set(word) <= set(LETTERS):
            family = word.replace("'", "").rstrip("s")
            (fitted if zlib.crc32(family.encode()) % HELD_OUT_ONE_IN else held_out).append(word)
    return fitted, held_out


def fit(words: Sequence[str], epochs: int = EPOCHS) -> LetterToSound:
    aligned = align_letters([(w, phones) for w in words for phones in dictionary_pronunciations(w)])
    counts = Counter(output for _, shares in aligned for output in shares)
    outputs = sorted(output for output, count in counts.items() if count >= RAREST_OUTPUT)
    contexts, targets = _examples(aligned, outputs)
    random = np.random.default_rng(SEED)
    model = _untrained(outputs, contexts.shape[1], random)
    optimiser = AdamW([model.embedding, *model.weights, *model.biases], WEIGHT_DECAY)
    batches = -(-len(targets) // BATCH_SIZE)
    for epoch in range(epochs):
        total_loss = 0.0
        for batch in np.array_split(random.permutation(len(targets)), batches):
            loss, gradients = loss_and_gradients(model, contexts[batch], targets[batch])
            progress = (optimiser.steps + 1) / (epochs * batches)
            optimiser.step(gradients, PEAK_RATE * min(progress / WARM_UP_SHARE, 1 - progress))
            total_loss += loss
        print(f"epoch {epoch + 1} of {epochs}: loss {total_loss / batches:.4f}", file=sys.stderr)
    return model


def loss_and_gradients(
    model: LetterToSound, contexts: Indices, targets: Indices
) -> tuple[float, list[Floats]]:
    """Mean cross-entropy, and its gradients for the embedding, the weights and the biases."""
    *inputs, logits = model.activations(contexts)
    log_chances = log_softmax(logits)
    right = np.arange(len(targets)), targets
    error = np.exp(np.maximum(log_chances, -30))  # subnormal floats are very slow
    error[right] -= 1
    error /= len(targets)
    of_weights, of_biases = [], []
    for depth in reversed(range(len(inputs))):
        of_weights.append(inputs[depth].T @ error)
        of_biases.append(error.sum(axis=0))
        error = error @ model.weights[depth].T
        if depth:
            error *= inputs[depth] > 0
    one_hot = csr_array(
        (np.ones(contexts.size, np.float32), contexts.ravel(), np.arange(contexts.size + 1)),
        shape=(contexts.size, len(model.embedding)),
    )
    of_embedding = one_hot.T @ error.reshape(contexts.size, -1)
    return -float(log_chances[right].mean()), [of_embedding, *of_weights[::-1], *of_biases[::-1]]


def error_rates(words: Sequence[str], guesses: Sequence[Sequence[bytes]]) -> tuple[float, float]:
    """Phone and word error rates, by the closest pair of a guess and a dictionary variant."""
    closest = [
        min(
            (Levenshtein.distance(guess, variant), len(variant))
            for variant in dictionary_pronunciations(word)
            for guess in of_word
        )
        for word, of_word in zip(words, guesses, strict=True)
    ]
    edits, lengths = np.array(closest).T
    return float(edits.sum() / lengths.sum()), float((edits > 0).mean())


def _examples(aligned: Sequence[AlignedEntry], outputs: list[bytes]) -> tuple[Indices, Indices]:
    """For every letter, what the neural net sees and the output that it should choose."""
    rows = {output: row for row, output in enumerate(outputs, start=FIRST_OUTPUT_ROW)}
    contexts, targets = [], []
    for word, shares in aligned:
        if all(share in rows for share in shares):
            path = [0] * HISTORY + [rows[share] for share in reversed(shares)]
            histories = [path[step : step + HISTORY] for step in range(len(word))]
            contexts.append(np.hstack([letter_windows([word])[0], histories]))
            targets += path[HISTORY:]
    return np.vstack(contexts), np.array(targets) - FIRST_OUTPUT_ROW


def _untrained(outputs: list[bytes], context: int, random: np.random.Generator) -> LetterToSound:
    sizes = (context * EMBEDDING_SIZE, *HIDDEN_SIZES, len(outputs))
    rows = FIRST_OUTPUT_ROW + len(outputs)
    return LetterToSound(
        outputs,
        embedding=random.normal(0, 0.5, (rows, EMBEDDING_SIZE)).astype(np.float32),
        weights=[random.normal(0, n**-0.5, (n, m)).astype(np.float32) for n, m in pairwise(sizes)],
        biases=[np.zeros(size, np.float32) for size in sizes[1:]],
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--model", type=Path, default=MODEL_PATH, help="default: the bundled file")
    parser.add_argument("--epochs", type=int, default=EPOCHS)
    parser.add_argument("--measure-only", action="store_true", help="do not fit, only measure")
    options = parser.parse_args()
    fitted, held_out = split_dictionary()
    if not options.measure_only:
        fit(fitted, options.epochs).save(options.model)
    model = LetterToSound.load(options.model)
    print(f"{len(fitted)} words to fit on, {len(held_out)} held out")
    five_best = [model.n_best(word, 5) for word in held_out]
    for name, guesses in {
        "greedy": [[guess] for guess in model.best(held_out)],
        "first of the beam": [guesses[:1] for guesses in five_best],
        "closest of 3": [guesses[:3] for guesses in five_best],
        "closest of 5": five_best,
    }.items():
        phone_errors, word_errors = error_rates(held_out, guesses)
        print(f"{name}: phone error rate {phone_errors:.1%}, word error rate {word_errors:.1%}")


if __name__ == "__main__":
    main()

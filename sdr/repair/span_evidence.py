"""Evidence about a span that holds wherever it stands: its sound, its spelling, its oddness."""

from collections.abc import Callable
from itertools import chain, pairwise
from typing import Any

import jellyfish
import numpy as np
from rapidfuzz import process
from rapidfuzz.distance import Indel, JaroWinkler, Levenshtein, Postfix, Prefix

from sdr.helpers.arrays import Floats, changes, offsets
from sdr.helpers.packed_texts import texts_at
from sdr.language import english
from sdr.phonetics.alignment import Aligner, Batch
from sdr.phonetics.costs import VOWELS, articulatory_costs, letters_of
from sdr.phonetics.lexicon import MOST_GUESSES
from sdr.repair.candidates import OVERHANG, Candidates
from sdr.repair.model import Channel
from sdr.repair.neural_net import Features
from sdr.repair.place_evidence import distance_to
from sdr.repair.target import Target

_ESTABLISHED = 60  # occurrences of a word that general English does not know
_SAMPLED_PLACES = 150  # per span, to see what company it keeps


def span_evidence(target: Target, spans: Candidates, channel: Channel) -> Features:
    words = _Words(target, spans)
    features = (
        _about_target(target)
        | _sound(target, spans, words, channel)
        | _spelling(target, words, channel)
        | _oddness(target, spans, words)
        | _shared_words(target, spans, words)
        | _company(target, spans)
    )
    return features | _standing(features)


class _Words:
    """The words of all spans in one array, to be summed up per span."""

    def __init__(self, target: Target, spans: Candidates) -> None:
        self.sizes = np.fromiter(map(len, spans.words), int)
        self.ids = np.fromiter(chain.from_iterable(spans.words), int)
        self.bounds = offsets(self.sizes)
        texts = texts_at(target.corpus.vocabulary, self.ids)
        self.tokens = [texts[first:end] for first, end in pairwise(self.bounds.tolist())]

    def reduce(self, operation: np.ufunc, values: Any) -> Any:
        return operation.reduceat(values, self.bounds[:-1])


def _compare(scorer: Callable[..., float], wanted: list[Any], others: list[Any]) -> Floats:
    table: Floats = process.cdist(wanted, others, scorer=scorer, dtype=np.float32)
    return table


def _about_target(target: Target) -> Features:
    corpus = target.corpus
    general = [english.log_probability(token) for token in target.tokens]
    features = {
        "target_words": len(target.tokens),
        "target_phones": len(target.sounds[0]),
        "target_letters": len(target.text),
        "target_english": min(general),
        "target_fluency": sum(english.log_probabilities(target.tokens)),
        "target_listed": all(map(target.lexicon.knows, target.tokens)),
        "target_count": len(target.written),
        "target_rarest_count": corpus.counts[target.ids].min(),
        "target_recordings": len(np.unique(corpus.recording_of(target.written.starts))),
        "target_capitals": corpus.capital_share[target.ids].min(),
        # How surprising it would be for the archive to lack the target.
        "target_expected": min(general) + np.log(corpus.size),
        "target_known": min(general) > english.UNKNOWN + 0.1,
        "target_unwritten": len(target.written) == 0,
        "archive_size": np.log(np.clip(corpus.size, 100, 5e6)),
    }
    return {name: np.asarray(value) for name, value in features.items()}


def _sound(target: Target, spans: Candidates, words: _Words, channel: Channel) -> Features:
    batch, said = target.corpus.sounds.in_rows(words.ids, words.bounds), target.sounds[0]
    phones = batch.symbols.tobytes()
    heard = [phones[start:end] for start, end, _ in batch.strings.T.tolist()]
    costs = channel.phone_costs
    # A dictionary gives one reading of a name, and speakers often read its spelling otherwise.
    guesses = 1 if target.lexicon.knows(target.text) else MOST_GUESSES
    guessed = target.lexicon.guess(target.text, guesses)
    readings = list(dict.fromkeys(target.sounds + guessed))
    whole = np.array([Aligner(sound, costs).distances(batch) for sound in readings])
    closest = np.minimum(whole.min(axis=0), spans.costs)
    consonants = [sound.translate(None, VOWELS) for sound in heard]
    said_consonants = said.translate(None, VOWELS)
    lengths = np.array([len(sound) for sound in heard])
    # A recogniser often keeps one end of a long name: the cost if the other end came cheap.
    aligner, spare = Aligner(said, costs, OVERHANG), np.arange(len(said) + 1, dtype="f4")[:, None]
    as_part = (aligner.advance(np.minimum(spare, aligner.start), batch) + spare[::-1]).min(axis=0)
    vowels = lengths - [len(sound) for sound in consonants]
    return {
        "cost": closest,
        "cost_per_phone": closest / len(said),
        "nearness": np.exp(-closest / 2),
        "consonant_cost": Aligner(said_consonants, costs).distances(Batch.of(consonants)),
        "cost_as_part": as_part,
        "likeliest_cost": whole[0],
        "mean_cost": whole.mean(axis=0) / len(said),
        "overhang": whole[: len(target.sounds)].min(axis=0) - spans.costs,
        "articulatory": Aligner(said, articulatory_costs()).distances(batch) / len(said),
        "phone_edits": _compare(Levenshtein.normalized_distance, readings, heard).min(axis=0),
        "consonant_edits": _compare(Levenshtein.distance, [said_consonants], consonants)[0],
        "shared_phones": (len(said) + lengths - _compare(Indel.distance, [said], heard)[0]) / 2,
        "same_first_phones": _compare(Prefix.similarity, readings, heard).max(axis=0),
        "same_last_phones": _compare(Postfix.similarity, readings, heard).max(axis=0),
        "extra_phones": lengths - len(said),
        "extra_syllables": vowels - (len(said) - len(said_consonants)),
    }


def _spelling(target: Target, words: _Words, channel: Channel) -> Features:
    wanted = "".join(target.tokens).replace("'", "")
    written = ["".join(tokens).replace("'", "") for tokens in words.tokens]
    aligner = Aligner(letters_of(wanted), channel.letter_costs, OVERHANG)
    cost = aligner.distances(Batch.of([letters_of(text) for text in written]))
    codes = [jellyfish.metaphone(text) for text in written]
    prefix = _compare(Prefix.similarity, [wanted], written)[0]
    lengths = np.array([len(text) for text in written])
    return {
        "letter_cost": cost,
        "letter_cost_per_letter": cost / len(wanted),
        "letter_nearness": np.exp(-cost / 2),
        "letter_edits": _compare(Levenshtein.distance, [wanted], written)[0],
        "jaro_winkler": _compare(JaroWinkler.similarity, [wanted], written)[0],
        "metaphone": _compare(
            Levenshtein.normalized_distance, [jellyfish.metaphone(wanted)], codes
        )[0],
        "target_letters_after_prefix": len(wanted) - prefix,
        "span_letters_after_prefix": lengths - prefix,
        "same_first_letters": prefix,
        "same_last_letters": _compare(Postfix.similarity, [wanted], written)[0],
    }


def _oddness(target: Target, spans: Candidates, words: _Words) -> Features:
    corpus = target.corpus
    general = corpus.english[words.ids]
    fluency = general[words.bounds[:-1]] + [
        sum(english.log_probabilities(rest, ("", first))) if rest else 0
        for first, *rest in words.tokens
    ]
    known = general > english.UNKNOWN + 0.1
    # A misspelling can be far more frequent than the name. Past a point, that tells nothing more.
    most = np.where(known, np.inf, _ESTABLISHED)
    word_counts = np.minimum(corpus.counts[words.ids], most)
    rarest = words.reduce(np.minimum, word_counts)
    counts = np.minimum(spans.counts, rarest)
    return {
        "extra_words": words.sizes - len(target.tokens),
        "count": counts,
        "count_ratio": np.log(counts / (len(target.written) + 0.5)),
        "english": words.reduce(np.minimum, general),
        "commonest_english": words.reduce(np.maximum, general),
        "fluency": fluency,
        "fluency_gain": sum(english.log_probabilities(target.tokens)) - fluency,
        "overuse": np.log(counts / corpus.size) - fluency,
        "word_overuse": words.reduce(np.maximum, np.log(word_counts / corpus.size) - general),
        "rarest_count": rarest,
        "cohesion": counts / rarest,
        "short_words": words.reduce(np.add, 1 * (general > english.COMMON)),
        "known": words.reduce(np.logical_and, known),
        "listed": words.reduce(np.minimum, corpus.in_dictionary[words.ids]),
        "capitals": words.reduce(np.maximum, corpus.capital_share[words.ids]),
        "fewest_capitals": words.reduce(np.minimum, corpus.capital_share[words.ids]),
    }


def _shared_words(target: Target, spans: Candidates, words: _Words) -> Features:
    """A phrase with one word right must be judged by the words that are wrong."""
    corpus = target.corpus
    shared = np.array([words.reduce(np.logical_or, words.ids == word) for word in target.ids])
    phones = np.array([len(sounds[0]) for sounds in target.word_sounds])
    general = np.array([english.log_probability(token) for token in target.tokens])
    is_own = np.isin(words.ids, target.ids)
    missing = phones @ ~shared
    return {
        "shared_words": shared.sum(axis=0),
        "shares_last_word": shared[-1],
        "shared_english": general @ shared,
        "shared_count": np.where(shared, corpus.counts[target.ids][:, None], 1e4).min(axis=0),
        "missing_phones": missing,
        "missing_english": general @ ~shared,
        "missing_count": np.where(shared, 1e4, corpus.counts[target.ids][:, None]).min(axis=0),
        "cost_per_missing_phone": spans.costs / np.maximum(missing, 1),
        "other_words_english": words.reduce(np.minimum, corpus.english[words.ids] * ~is_own),
    }


def _company(target: Target, spans: Candidates) -> Features:
    corpus = target.corpus
    places, span = spans.occurrences(corpus, at_most=_SAMPLED_PLACES)
    recordings = corpus.recording_of(places.starts)
    mentions = np.bincount(
        corpus.recording_of(target.written.starts), minlength=len(corpus.recording_starts)
    )
    sampled = np.bincount(span)

    def mean(values: Any) -> Floats:
        return np.bincount(span, values) / sampled

    neighbours = np.zeros(len(span))
    written = target.written
    for beside, own in (places.starts - 1, written.starts - 1), (places.ends, written.ends):
        words = corpus.tokens(beside)
        together = np.bincount(corpus.tokens(own), minlength=len(corpus.counts))[words] * (
            words > 0
        )
        neighbours += np.log1p(
            together / max(len(written), 1) * corpus.size / (corpus.counts[words] + 1) / 5
        )
    distance = distance_to(corpus, places.starts, written.starts)
    with_target = mean(mentions[recordings] > 0)
    pairs = np.sort(span * len(mentions) + recordings)
    firsts = changes(pairs)
    distinct, sizes = pairs[firsts] // len(mentions), np.diff(firsts, append=len(pairs))
    # How much likelier than chance two of its occurrences are to share a recording.
    chance = ((corpus.recording_sizes / corpus.size) ** 2).sum()
    sharing = np.bincount(distinct, sizes * (sizes - 1))
    return {
        "with_target": with_target,
        "with_target_lift": with_target - np.mean(mentions > 0),
        "mentions_beside": mean(mentions[recordings]),
        "shared_neighbours": mean(neighbours),
        "nearest_mention": np.minimum.reduceat(distance, changes(span)),
        "spread": np.bincount(distinct) / sampled,
        "burstiness": np.log((sharing + 1) / (sampled * (sampled - 1) * chance + 1)),
        "most_in_recording": np.maximum.reduceat(sizes, changes(distinct)),
    }


def _standing(features: Features) -> Features:
    """How a span compares with its rivals. A larger archive has more and closer ones."""
    cost = features["cost"]
    both = cost + features["letter_cost"]
    # What Bayes would weigh: the cost of the mishearing against the odds of the span as it stands.
    against = (
        both / 2 + 0.5 * np.maximum(features["fluency"], -25) + 0.5 * np.log(features["count"])
    )
    standing = {"both_costs": both, "against": against, "crowding": np.sort(cost)[:20].mean()}
    standing["lesser_cost"] = np.minimum(cost, features["letter_cost"]) / features["target_phones"]
    standing["cost_against_crowd"] = cost / (standing["crowding"] + 1)
    for name, values in ("cost", cost), ("both", both), ("against", against):
        ordered = np.append(np.sort(values), values.max())
        standing[f"{name}_rank"] = np.searchsorted(ordered[:-1], values)
        standing[f"{name}_margin"] = np.arcsinh(
            values - np.where(values > ordered[0], ordered[0], ordered[1])
        )
    return standing

"""Derive a shard's arrays from its transcripts, working on distinct words wherever possible."""

from collections.abc import Sequence
from itertools import chain
from typing import Any

import numpy as np

from sdr.cooccur.counts import PADDING, count_windows
from sdr.helpers.arrays import Flags, Floats, Ints, block_of, changes, expand, offsets
from sdr.index.shards.network_arrays import network_arrays
from sdr.index.shards.shard import SORTED_DEPTH, Shape, Shard
from sdr.language import english
from sdr.phonetics.lexicon import Lexicon
from sdr.transcripts.model import Transcript
from sdr.transcripts.tokens import tokens_of

# A passage ends at the first cue or line end after 40 words, else at a sentence end after 100.
_PASSAGE_AT_SEGMENT, _PASSAGE_AT_SENTENCE, _PASSAGE_AT_MOST = 40, 100, 160
_MAX_VARIANTS = 3
_CLOSERS = "\"')]”’»"


def build_shard(transcripts: Sequence[Transcript], lexicon: Lexicon, window: int) -> Shard:
    def column(name: str) -> Any:
        return np.concatenate([getattr(transcript, name) for transcript in transcripts])

    spellings, spelling_of = _number([*chain.from_iterable(each.words for each in transcripts)])
    speaker_names, speakers = _number(
        ["", *(speaker or "" for transcript in transcripts for speaker in transcript.speakers)]
    )
    speakers = _narrow(speakers[1:])
    recording_words = offsets([len(transcript.words) for transcript in transcripts])
    text = b"".join(" ".join([*each.words, ""]).encode(errors="replace") for each in transcripts)

    split = [tokens_of(spelling) for spelling in spellings]
    vocabulary = sorted({"", *chain.from_iterable(split)})
    ids = {token: index for index, token in enumerate(vocabulary)}
    parts = np.array([ids[token] for token in chain.from_iterable(split)], np.int32)
    part_offsets = offsets([len(tokens) for tokens in split])
    spoken = np.flatnonzero(column("speech"))
    part, owner = expand(part_offsets[spelling_of[spoken]], part_offsets[spelling_of[spoken] + 1])
    word = spoken[owner]
    recording = block_of(recording_words, word)
    said = parts[part]
    del spoken, part, owner  # a worker's peak memory is mostly arrays as long as these

    places = np.arange(len(word)) + PADDING * (recording + 1)
    size = len(word) + PADDING * (len(transcripts) + 1)

    shapes = _shapes(spellings, spelling_of[word], word, recording)
    tokens = _padded(said, places, size, np.int32)
    passages = passage_starts(
        changes(recording, speakers[word]),
        changes(column("segments")[word]),
        np.flatnonzero(shapes & Shape.ENDS_SENTENCE) + 1,
        len(word),
    )
    sizes = np.array([len(spelling.encode(errors="replace")) + 1 for spelling in spellings])
    tokens_in = np.bincount(recording, minlength=len(transcripts))
    shapes = _padded(shapes, places, size, np.uint8)
    statistics = _word_statistics(vocabulary, tokens, shapes)
    source_words = _padded(word, places, size, np.int32)
    recording_tokens = offsets(tokens_in + PADDING)
    in_english = _in_english(statistics["english"][said], recording, tokens_in)
    passage_tokens = places[passages]
    del word, recording, places, said
    suffixes = _sort_suffixes(tokens, len(vocabulary))
    near_offsets, near_words, near_counts = count_windows(tokens, len(vocabulary), window)
    near_words, near_counts = _narrow(near_words), _narrow(near_counts)
    return Shard(
        vocabulary=vocabulary,
        recordings=[transcript.recording for transcript in transcripts],
        speaker_names=speaker_names,
        tokens=tokens,
        shapes=shapes,
        source_words=source_words,
        text=np.frombuffer(text or b" ", np.uint8),
        text_offsets=_narrow(offsets(sizes[spelling_of])),
        start_ms=_milliseconds(column("starts")),
        end_ms=_milliseconds(column("ends")),
        confidences=column("confidences").astype(np.float16),
        speakers=speakers,
        recording_tokens=recording_tokens,
        recording_words=recording_words,
        passage_tokens=passage_tokens,
        near_offsets=near_offsets,
        near_words=near_words,
        near_counts=near_counts,
        recording_in_english=in_english,
        **statistics,
        **network_arrays(transcripts, source_words, recording_tokens),
        **_sounds(vocabulary, lexicon),
        **suffixes,
    )


def _number(values: list[str]) -> tuple[list[str], Ints]:
    numbers = {value: index for index, value in enumerate(dict.fromkeys(values))}
    return list(numbers), np.fromiter(map(numbers.__getitem__, values), np.int32, len(values))


def _padded(values: Ints, places: Ints, size: int, kind: type) -> Ints:
    array: Ints = np.zeros(size, kind)
    array[places] = values
    return array


def _narrow(values: Ints) -> Ints:
    return values.astype(np.min_scalar_type(int(values.max(initial=0))))


def _milliseconds(seconds: Floats) -> Ints:
    milliseconds: Ints = np.nan_to_num(np.round(seconds * 1000), nan=-1).clip(-1, 2**53)
    return milliseconds.astype(np.int32 if milliseconds.max(initial=0) < 2**31 else np.int64)


def shape_of(spelling: str) -> int:
    letters = spelling.lstrip("\"'([“‘«-")
    last = spelling.rstrip(_CLOSERS)[-1:] or " "
    return (
        Shape.CAPITAL * letters[:1].isupper()
        | Shape.ACRONYM * (len(letters) > 1 and letters[:2].isalpha() and letters[:2].isupper())
        | Shape.BEFORE_PUNCTUATION * (last in ".,;:?!…")
        | Shape.ENDS_SENTENCE * (last in ".?!…")
    )


def _shapes(spellings: list[str], spelling: Ints, word: Ints, recording: Ints) -> Ints:
    shapes: Ints = np.array([shape_of(written) for written in spellings], np.int32)[spelling]
    opens = np.diff(word, prepend=-1) != 0
    shapes[opens] |= Shape.OPENS_WORD
    shapes[~np.roll(opens, -1)] &= ~(Shape.BEFORE_PUNCTUATION | Shape.ENDS_SENTENCE)
    capitals = np.bincount(recording, (shapes & Shape.CAPITAL) > 0)
    share = capitals / np.maximum(np.bincount(recording), 1)
    cased = ((share > 0.01) & (share < 0.8))[recording]
    shapes[~cased] &= ~(Shape.CAPITAL | Shape.ACRONYM)
    mid_sentence = np.roll(shapes & Shape.ENDS_SENTENCE, 1) == 0
    mid_sentence[changes(recording)] = False
    shapes[cased & mid_sentence] |= Shape.CASE_TELLS
    return shapes


def passage_starts(turns: Ints, segments: Ints, sentences: Ints, size: int) -> Ints:
    def first_from(breaks: Ints, place: int) -> int:
        index = np.searchsorted(breaks, place)
        return int(breaks[index]) if index < len(breaks) else size

    starts, place = [], 0
    while place < size:
        starts.append(place)
        place = min(
            first_from(turns, place + 1),
            first_from(segments, place + _PASSAGE_AT_SEGMENT),
            first_from(sentences, place + _PASSAGE_AT_SENTENCE),
            place + _PASSAGE_AT_MOST,
        )
    return np.array(starts, np.int64)


def _word_statistics(vocabulary: list[str], tokens: Ints, shapes: Ints) -> dict[str, Any]:
    def count(where: Flags) -> Ints:
        return np.bincount(tokens[where], minlength=len(vocabulary)).astype(np.int32)

    general = np.array([english.log_probability(word) for word in vocabulary], np.float32)
    tells = (shapes & Shape.CASE_TELLS) > 0
    return {
        "english": general,
        "case_tells": count(tells),
        "capitals": count(tells & ((shapes & Shape.CAPITAL) > 0)),
    }


def _in_english(general: Floats, recording: Ints, sizes: Ints) -> Ints:
    """About half of English speech is its commonest words, and little of it is rare ones."""
    common = np.bincount(recording, general > english.COMMON, len(sizes))
    rare = np.bincount(recording, general < english.RARE, len(sizes))
    foreign: Flags = (common < 0.2 * sizes) & (rare > 0.4 * sizes + 1)
    return (~foreign).astype(np.uint8)


def _sounds(vocabulary: list[str], lexicon: Lexicon) -> dict[str, Any]:
    sounds = [[], *(variants[:_MAX_VARIANTS] for variants in lexicon.pronounce(vocabulary[1:]))]
    flat = list(chain.from_iterable(sounds))
    return {
        "in_dictionary": np.array([0, *map(lexicon.knows, vocabulary[1:])], np.uint8),
        "sound_offsets": offsets([len(variants) for variants in sounds]),
        "phone_offsets": offsets([len(sound) for sound in flat]),
        "phones": np.frombuffer(b"".join(flat), np.uint8),
    }


def _sort_suffixes(tokens: Ints, vocabulary_size: int) -> dict[str, Any]:
    """Order positions by their next `SORTED_DEPTH` words, doubling the depth each round."""
    ranks, depth = tokens.astype(np.int64), 1
    while depth < SORTED_DEPTH:
        keys = ranks * (int(ranks.max()) + 1) + np.roll(ranks, -depth)
        ranks, depth = np.unique(keys, return_inverse=True)[1], depth * 2
    words = np.flatnonzero(tokens)
    suffixes = words[np.argsort(ranks[words] * len(tokens) + words)]
    first_words, second_words = tokens[suffixes], tokens[suffixes + 1]
    pairs = changes(first_words, second_words)
    return {
        "suffixes": suffixes.astype(np.int32),
        "word_offsets": offsets(np.bincount(first_words, minlength=vocabulary_size)),
        "word_pairs": offsets(np.bincount(first_words[pairs], minlength=vocabulary_size)),
        "pair_words": _narrow(second_words[pairs]),
        "third_words": _narrow(tokens[suffixes + 2]),
        "pair_offsets": np.append(pairs, len(suffixes)).astype(np.int32),
    }

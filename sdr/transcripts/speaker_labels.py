"""Labels such as "MAN 2:" in the text of a transcript.

Losing speech is worse than missing a label, and no speaker is better than the wrong one. So a
doubtful label stays speech, and ends the turn of whoever spoke before it.
"""

import re
from collections import Counter
from collections.abc import Collection
from typing import NamedTuple

import numpy as np

from sdr.helpers.arrays import Flags
from sdr.transcripts.annotations import opens_segment, with_word_numbers, word_lines
from sdr.transcripts.model import Transcript
from sdr.transcripts.speaker_names import (
    ACCOUNT,
    NAME,
    could_be_account,
    could_be_name,
    is_listed,
    is_stock_name,
    looks_like_name,
)

_LABEL_END = re.compile(r"[:\])](?=\n)")
_LABEL = re.compile(rf"(?:>>+|-)? ?(?P<open>[\[(])?\**(?P<name>{NAME})\**(?(open)[\])]:?| ?:)")
_ACCOUNT = re.compile(ACCOUNT)
_LONGEST_LABEL = 10  # words
_SENTENCE_ENDS = (".", "?", "!", "]", ")", "♪")
_SAMPLE_CHARACTERS = 20_000


class _Candidate(NamedTuple):
    first: int
    stop: int
    name: str
    opens_turn: bool  # and not just a sentence
    heads_speech: bool  # words follow it in its cue or line


def mark_speaker_labels(
    transcript: Transcript, asides: Flags, listed: Collection[str] = (), only: str | None = None
) -> list[str]:
    """Clear `speech` for labels, and name speakers by them if the file gave none.

    `asides` are the words of headings and notices. A header may have `listed` the speakers, or
    named the `only` one. Returns the names that head most lines and were too doubtful to use.
    """
    ends = np.array(
        [last for last, _ in with_word_numbers(_LABEL_END, word_lines(transcript))], int
    )
    candidates = _candidates(transcript, ends[~asides[ends]].tolist()) if len(ends) else []
    if not (candidates or only):
        return []
    has_speakers = any(transcript.speakers)
    opening = [each for each in candidates if each.opens_turn]
    is_dense = _is_dense(len(opening), transcript, asides)
    names = _evident_names(transcript, opening)
    names |= {name for name in {each.name for each in opening} if is_listed(name, listed)}
    if has_speakers:
        names |= {each.name for each in opening if each.name == transcript.speakers[each.first]}
    else:
        names |= _habitual_names(opening, names, is_dense)
    labels = [c for c in candidates if c.name in names or _is_stock_in_capitals(c.name)]
    for label in labels:
        transcript.speech[label.first : label.stop] = False
    if has_speakers:
        return []
    doubtful = [
        c
        for c in candidates
        if (c.heads_speech or only) and (c.opens_turn or c.name.isupper())
        if looks_like_name(c.name) or (is_dense and bool(labels))
    ]
    turns: dict[int, str | None] = dict.fromkeys(each.first for each in doubtful)
    if not labels:
        if only:
            _name_speakers(transcript, {0: only} | turns)
        return [each.name for each in doubtful] if is_dense else []
    headings = (
        word for word in np.flatnonzero(asides).tolist() if _fills_line(transcript, asides, word)
    )
    _name_speakers(transcript, dict.fromkeys(headings) | turns | {c.first: c.name for c in labels})
    return []


def _is_dense(labels: int, transcript: Transcript, asides: Flags) -> bool:
    return labels > 1 and 2 * labels >= len(np.unique(transcript.segments[~asides]))


def _fills_line(transcript: Transcript, asides: Flags, word: int) -> bool:
    if not opens_segment(transcript, word):
        return False
    end = transcript.segments.searchsorted(transcript.segments[word], "right")
    return bool(asides[word:end].all())


def _candidates(transcript: Transcript, ends: list[int]) -> list[_Candidate]:
    """All before a line's first colon is one name if it recurs, or if the file labels its lines."""
    opens = (np.diff(transcript.segments, prepend=-1, append=-1) != 0).tobytes()  # a flag a word
    found = {last: _candidate(transcript, opens, last) for last in ends}
    whole = {last: each for last in ends if (each := _whole_opening(transcript, opens, last))}
    uses = Counter(each.name for each in whole.values())
    is_habit = sum(count for count in uses.values() if count > 1) >= max(2, len(whole) / 2)
    is_dense = len(whole) > 1 and 2 * len(whole) > transcript.segments[-1]
    is_labelled = 2 * sum(map(bool, found.values())) > transcript.segments[-1] + 1
    for last, each in whole.items():
        usual = found[last]
        if usual and (usual.first == each.first or transcript.words[usual.first - 1][-1:] in ".?!"):
            continue
        is_account = bool(_ACCOUNT.fullmatch(each.name)) and looks_like_name(each.name)
        if usual and usual.name.isupper() and uses[each.name] < 2 and not is_dense:
            is_account = False  # a caption's "Yes - BO:" is two turns
        is_odd = is_habit and is_dense and not (usual and usual.name in uses)
        if is_account or is_odd or (is_labelled and not usual):
            found[last] = each
    return [each for each in found.values() if each]


def _whole_opening(transcript: Transcript, opens: bytes, last: int) -> _Candidate | None:
    words, first = transcript.words, opens.rfind(1, max(last + 1 - _LONGEST_LABEL, 0), last + 1)
    if first < 0 or not words[last].endswith(":") or words[first].startswith((">>", "-")):
        return None
    name = " ".join(words[first : last + 1])[:-1].strip()
    if ":" in name or not any(map(str.isalnum, name)) or not transcript.speech[first]:
        return None
    return _Candidate(first, last + 1, name, True, not opens[last + 1])


def _candidate(transcript: Transcript, opens: bytes, last: int) -> _Candidate | None:
    words, within_line = transcript.words, None
    for first in range(last, max(last - _LONGEST_LABEL, -1), -1):
        opens_turn = bool(opens[first]) or words[first].startswith((">>", "-"))
        if first < last and words[first].endswith(":"):
            break
        if not (opens_turn or words[first - 1].endswith(_SENTENCE_ENDS)):
            continue
        label = _LABEL.fullmatch(" ".join(words[first : last + 1]))
        # Without a colon, brackets hold a sound, unless they hold "Speaker 2".
        if label and (words[last].endswith(":") or is_stock_name(label["name"])):
            heads_speech = not opens[last + 1]
            found = _Candidate(first, last + 1, label["name"], opens_turn, heads_speech)
            if opens_turn and (not within_line or len(words[within_line.first - 1]) <= 5):
                return found  # a short word with a point is a title, as in "Dr. Lind:"
            within_line = within_line or found
        if opens_turn:
            break
    return within_line


def _is_stock_in_capitals(name: str) -> bool:
    return name.isupper() and is_stock_name(name)


def _evident_names(transcript: Transcript, candidates: list[_Candidate]) -> set[str]:
    """Those that their form sets apart from speech, even if they stand once."""
    in_labels = {word for each in candidates for word in range(each.first, each.stop)}
    rest = (word for i, word in enumerate(transcript.words[:4000]) if i not in in_labels)
    sample = "".join(rest)[:_SAMPLE_CHARACTERS]
    speech_in_capitals = sum(map(str.isupper, sample)) > 2 * sum(map(str.islower, sample))

    def is_evident(each: _Candidate) -> bool:
        name = each.name.partition("(")[0]
        if is_stock_name(each.name):
            return True
        if speech_in_capitals and not name.isupper():
            return could_be_name(name)
        follows_chevrons = transcript.words[each.first].startswith(">>")
        in_capitals = name.isupper() and not speech_in_capitals and each.heads_speech
        return (follows_chevrons or in_capitals) and looks_like_name(name)

    return {each.name for each in candidates if is_evident(each)}


def _habitual_names(candidates: list[_Candidate], evident: set[str], is_dense: bool) -> set[str]:
    """Those that the file's habit of labelling vouches for."""
    uses = Counter(each.name for each in candidates)
    recurring = {
        name
        for name, count in uses.items()
        if count > 1 and (could_be_account(name) if is_dense else looks_like_name(name))
    }
    if not is_dense:  # one word that twice heads a line, as a topic may, is no dialogue
        opens_file = any(each.first == 0 and each.name in recurring for each in candidates)
        return recurring if opens_file or len(recurring | evident) > 1 else set()
    single = {c.name for c in candidates if c.heads_speech and looks_like_name(c.name)}
    # "Sudan:" and "Chad:" may head the news, but full names head turns.
    return recurring | single if recurring or evident or all(" " in n for n in single) else set()


def _name_speakers(transcript: Transcript, turns: dict[int, str | None]) -> None:
    speaker, words = None, transcript.words
    for number, word in enumerate(words):
        is_dash = word.startswith("-") and not word[1:2].isdigit() and word[1:2] != "-"
        if is_dash and (opens_segment(transcript, number) or words[number - 1][-1:] in ".?!"):
            speaker = None
        if number in turns or word.startswith((">>", "[SPEAKER_TURN]")):
            speaker = turns.get(number)
        transcript.speakers[number] = speaker

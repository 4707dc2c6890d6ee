"""Labels such as "MAN 2:" in the text of a transcript.

Losing speech is worse than missing a label, and no speaker is better than the wrong one. So a
doubtful label stays speech, and ends the turn of whoever spoke before it.
"""

import re
from collections import Counter
from typing import NamedTuple

from sdr.transcripts.annotations import opens_segment, with_word_numbers, word_lines
from sdr.transcripts.model import Transcript
from sdr.transcripts.speaker_names import NAME, could_be_name, is_stock_name, looks_like_name

_LABEL_END = re.compile(r"[:\])](?=\n)")
_LABEL = re.compile(rf"(?:>>+|-)? ?(?P<open>[\[(])?\**(?P<name>{NAME})\**(?(open)[\])]:?| ?:)")
_LONGEST_LABEL = 8  # words
_SENTENCE_ENDS = (".", "?", "!", "]", ")", "♪")
_SAMPLE_CHARACTERS = 20_000


class _Candidate(NamedTuple):
    first: int
    stop: int
    name: str
    opens_turn: bool  # and not just a sentence
    heads_speech: bool  # words follow it in its cue or line


def mark_speaker_labels(transcript: Transcript) -> list[str]:
    """Clear `speech` for labels, and name speakers by them if the file gave none.

    Returns the names that head most lines and were still too doubtful to use.
    """
    ends = with_word_numbers(_LABEL_END, word_lines(transcript))
    candidates = [found for last, _ in ends if (found := _candidate(transcript, last))]
    if not candidates:
        return []
    has_speakers = any(transcript.speakers)
    opening = [each for each in candidates if each.opens_turn]
    is_dense = len(opening) > 1 and 2 * len(opening) > transcript.segments[-1]
    names = _evident_names(transcript, opening)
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
        if c.heads_speech and (c.opens_turn or c.name.isupper())
        if looks_like_name(c.name) or (is_dense and bool(labels))
    ]
    if not labels:
        return [each.name for each in doubtful] if is_dense else []
    turns = dict.fromkeys(each.first for each in doubtful) | {c.first: c.name for c in labels}
    _name_speakers(transcript, turns)
    return []


def _candidate(transcript: Transcript, last: int) -> _Candidate | None:
    words, within_line = transcript.words, None
    for first in range(last, max(last - _LONGEST_LABEL, -1), -1):
        opens_turn = opens_segment(transcript, first) or words[first].startswith((">>", "-"))
        if not (opens_turn or words[first - 1].endswith(_SENTENCE_ENDS)):
            continue
        label = _LABEL.fullmatch(" ".join(words[first : last + 1]))
        # Without a colon, brackets hold a sound, unless they hold "Speaker 2".
        if label and (words[last].endswith(":") or is_stock_name(label["name"])):
            heads_speech = not opens_segment(transcript, last + 1)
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
        if count > 1 and (could_be_name(name) if is_dense else looks_like_name(name))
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

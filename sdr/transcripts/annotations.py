"""Words in a transcript that nobody said: "<unk>", "[MUSIC]", ">>" and speaker labels."""

import re
from collections import Counter
from collections.abc import Iterator

from sdr.transcripts.model import Transcript

# These patterns run over the words, one a line. Starting with a line break keeps them fast.
_MARK = re.compile(
    r"""\n(?:
        <[^<>\n]*>                                        # <unk>
      | (?:-|>>)?\[[^\[\]]{0,80}\]                        # [MUSIC PLAYING]
      | \{[^{}\n]+\} | \*[^*\n]+\* | \+\+\w+\+\+          # {breath}, *laughs*, ++noise++
      | %HESITATION | !SIL
      | >>+ | [♪♫]+
      | (?:-|>>)?\((?P<aside>[^()]{1,80})\)               # may be speech: see _is_sound
    )[^\w\n]*(?=\n)""",
    re.VERBOSE,
)
_SOUND = re.compile(
    r"\b(applau|cheer|chuckl|cough|crosstalk|gasp|groan|inaudible|indistinct\b|laugh|music\b|noise"
    r"|sigh(s|ing)?\b|silence|unintelligible)",
    re.IGNORECASE,
)
_COLON = re.compile(r":(?=\n)")
_NAME_WORD = r"(?:[^\W\d_][\w.'’-]*|#?\d{1,3})"
_LABEL = re.compile(rf"(?:>>+|-)? ?\[?(?P<name>(?=[^\W\d_]){_NAME_WORD}(?: {_NAME_WORD})*)\]?:")
_NUMBERED_SPEAKER = re.compile(r"(speaker|spk)[ _]?(\d+|[a-z])", re.IGNORECASE)
_LONGEST_LABEL = 4


def mark_annotations(transcript: Transcript) -> None:
    """Clear `speech` for annotations, and take speakers from labels if the file gave none."""
    lines = "\n" + "\n".join(transcript.words) + "\n"
    for first, match in _with_word_numbers(_MARK, lines):
        stop = first + 1 + match[0].count("\n")
        if match["aside"] is None or _is_sound(match["aside"], transcript, first + 1, stop):
            transcript.speech[first + 1 : stop] = False
    labels = _speaker_labels(transcript, lines)
    for first, stop, _ in labels:
        transcript.speech[first:stop] = False
    if labels and not any(transcript.speakers):
        _name_speakers(transcript, {first: name for first, _, name in labels})


def _with_word_numbers(pattern: re.Pattern[str], lines: str) -> Iterator[tuple[int, re.Match[str]]]:
    """Each match, after the number of the last word that begins before it."""
    word, counted = -1, 0
    for match in pattern.finditer(lines):
        word += lines.count("\n", counted, match.start())
        counted = match.start()
        yield word, match


def _is_sound(aside: str, transcript: Transcript, first: int, stop: int) -> bool:
    """Round brackets also hold spoken asides, as in "the cartel (OPEC) met"."""
    is_padded = aside.startswith("\n") and aside.endswith("\n")
    if is_padded or (stop - first <= 3 and _SOUND.search(aside)):
        return True
    return _opens_segment(transcript, first) and _opens_segment(transcript, stop)


def _opens_segment(transcript: Transcript, word: int) -> bool:
    segments = transcript.segments
    return word in (0, len(segments)) or bool(segments[word] != segments[word - 1])


def _speaker_labels(transcript: Transcript, lines: str) -> list[tuple[int, int, str]]:
    """The first word, the word after the last, and the name of each label."""
    found = [_label_ending_at(transcript, last) for last, _ in _with_word_numbers(_COLON, lines)]
    candidates = [label for label in found if label]
    if not candidates:
        return []
    uses = Counter(name for _, _, name in candidates)
    all_capitals = lines.isupper()

    def is_label(first: int, name: str) -> bool:
        if _NUMBERED_SPEAKER.fullmatch(name) or (name.isupper() and not all_capitals):
            return True
        # "Breaking News:" and "HE SAID:" look like labels, but seldom recur or follow ">>".
        capitalised = not any(word[0].islower() for word in name.split())
        return capitalised and (uses[name] > 1 or transcript.words[first].startswith(">>"))

    return [(first, stop, name) for first, stop, name in candidates if is_label(first, name)]


def _label_ending_at(transcript: Transcript, last: int) -> tuple[int, int, str] | None:
    words = transcript.words
    for first in range(last, max(last - _LONGEST_LABEL - 1, -1), -1):
        if _opens_segment(transcript, first) or words[first].startswith((">>", "-")):
            label = _LABEL.fullmatch(" ".join(words[first : last + 1]))
            return (first, last + 1, label["name"]) if label else None
    return None


def _name_speakers(transcript: Transcript, names: dict[int, str]) -> None:
    speaker = None
    for number, word in enumerate(transcript.words):
        if number in names or word.startswith(">>"):
            speaker = names.get(number)
        transcript.speakers[number] = speaker

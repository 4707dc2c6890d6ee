"""Words in a transcript that nobody said: "<unk>", "[MUSIC]" and ">>"."""

import re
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


def mark_annotations(transcript: Transcript) -> None:
    """Clear `speech` for annotations."""
    for first, match in with_word_numbers(_MARK, word_lines(transcript)):
        stop = first + 1 + match[0].count("\n")
        if match["aside"] is None or _is_sound(match["aside"], transcript, first + 1, stop):
            transcript.speech[first + 1 : stop] = False


def names_a_sound(text: str) -> bool:
    return bool(_SOUND.search(text))


def word_lines(transcript: Transcript) -> str:
    return "\n" + "\n".join(transcript.words) + "\n"


def with_word_numbers(pattern: re.Pattern[str], lines: str) -> Iterator[tuple[int, re.Match[str]]]:
    """Each match, after the number of the last word that begins before it."""
    word, counted = -1, 0
    for match in pattern.finditer(lines):
        word += lines.count("\n", counted, match.start())
        counted = match.start()
        yield word, match


def _is_sound(aside: str, transcript: Transcript, first: int, stop: int) -> bool:
    """Round brackets also hold spoken asides, as in "the cartel (OPEC) met"."""
    is_padded = aside.startswith("\n") and aside.endswith("\n")
    if is_padded or (stop - first <= 3 and names_a_sound(aside)):
        return True
    return opens_segment(transcript, first) and opens_segment(transcript, stop)


def opens_segment(transcript: Transcript, word: int) -> bool:
    segments = transcript.segments
    return word in (0, len(segments)) or bool(segments[word] != segments[word - 1])

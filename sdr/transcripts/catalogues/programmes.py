"""Many shows call a file "episode-01". Which recording of that name is this programme's?"""

import re
from collections.abc import Collection, Mapping
from functools import lru_cache

from sdr.transcripts.catalogues.entries import Metadata
from sdr.transcripts.tokens import tokens_of

FILLERS = frozenset(("ep", "episode", "e", "no", "show", "podcast"))
_COMMON = FILLERS | {"the", "s", "season", "part", "tape", "side", "audio", "final", "transcripts"}
_UNIQUE_LENGTH = 10  # letters and digits, as of a guid or an archive's identifier
EXACTLY, LOOSELY = 2, 1


class Programmes:
    """`of` has the recordings, each with any programme that it belongs to."""

    def __init__(self, of: Mapping[str, str | None], others: Collection[str] = ()) -> None:
        self.of, self.known = of, {*filter(None, of.values()), *others}

    def choose(self, names: list[str], key: str, about: Metadata, is_table: bool) -> list[str]:
        """Of the recordings that are named as an entry, those that it is about."""
        programme = about.programme
        if not programme or _is_identifier(key):
            return names
        # A table is the user's own word: it may move a recording to another programme.
        names = [
            name
            for name in names
            if (is_table and name == key) or not self.is_anothers(name, programme, not is_table)
        ]
        ranks = {name: self._rank(name, key, about, is_table) for name in names}
        top = max(ranks.values(), default=(0,))
        best = [name for name in names if ranks[name] == top]
        folders = {name.rpartition("/")[0] for name in best}
        return (
            best if is_table or len(folders) == 1 or top[0] == EXACTLY or top[1:2] == (1,) else []
        )

    def is_anothers(self, recording: str, programme: str, by_record: bool = True) -> bool:
        if in_folder(recording, programme) == EXACTLY:
            return False
        own = self.of[recording]
        if by_record and own and not _likeness(own, programme):
            return True
        here = in_folder(recording, programme)
        return "/" in recording and any(
            in_folder(recording, other) > here and not _likeness(other, programme)
            for other in self.known
        )

    def _rank(self, name: str, key: str, about: Metadata, is_table: bool) -> tuple[int, ...]:
        folder = in_folder(name, about.programme or "")
        if is_table:
            return (EXACTLY if name == key else folder,)
        in_address = set(name.split("/")[:-1]) & set((about.media or "").split("/"))
        return folder, self.of[name] == about.programme, len(in_address), name == key


def in_folder(recording: str, programme: str) -> int:
    """How closely one of its folders is named after the programme; 0 for not at all."""
    return max((_likeness(folder, programme) for folder in recording.split("/")[:-1]), default=0)


@lru_cache(maxsize=2**12)
def _likeness(one: str, other: str) -> int:
    """Exactly alike but for case and marks, or loosely, as a part or the initials are."""
    first, second = ([t for t in tokens_of(text) if t not in _COMMON] for text in (one, other))
    if not (first and second):
        return EXACTLY * (one == other)
    if "".join(first) == "".join(second) or "".join(tokens_of(one)) == "".join(tokens_of(other)):
        return EXACTLY
    is_initials = len(second) > 1 and first == ["".join(token[0] for token in second)]
    return LOOSELY * (is_initials or {*first} <= {*second} or {*second} <= {*first})


def _is_identifier(name: str) -> bool:
    """Long, and more than a number, a date or a word such as "trailer"."""
    parts = [part for part in re.findall(r"[^\W\d_]+|\d+", name.lower()) if part not in _COMMON]
    kinds = {part.isdigit() for part in parts}
    return len(kinds) == 2 and len(parts) >= 4 and len("".join(parts)) >= _UNIQUE_LENGTH

"""Which recordings a paper belongs to, by the names of its file and its folders."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterable, Iterator

from sdr.transcripts.metadata import LANGUAGE_TAG
from sdr.transcripts.sources import MEDIA_SUFFIX

_KIND_OF_PAPER = re.compile(
    r"[-_ ]+(agenda|handout|minutes|(show.?)?notes|papers?|(press.?)?release|script|slides)\Z"
)


class Owners:
    def __init__(self, recordings: Iterable[str]) -> None:
        self._by_name: dict[str, dict[str, list[str]]] = defaultdict(dict)  # to each one's folders
        self._folders: set[str] = set()
        for recording in recordings:
            *folders, name = _parts(recording)
            self._folders.update(folders)
            for key in name, MEDIA_SUFFIX.sub("", LANGUAGE_TAG.sub("", name)):
                self._by_name[key][recording] = folders

    def of(self, filed_as: str) -> tuple[str, ...]:
        """`filed_as` is a paper's path, from the folder that was named on.

        A sub-folder decides before the file's name, since "2/1.pdf" is a paper of recording 2.
        """
        parts = _parts(filed_as)
        file = [(stem, parts[:-1]) for stem in _stems(parts[-1])]
        folders = [(parts[depth], parts[:depth]) for depth in reversed(range(len(parts) - 1))]
        is_numbered = re.fullmatch(r"\d{1,2}\.\w+", parts[-1])
        before = len(folders) if is_numbered else len(folders) - 1
        for name, above in *folders[:before], *file, *folders[before:]:
            if found := self._named(name, above):
                return found
        return ()

    def _named(self, name: str, above: list[str]) -> tuple[str, ...]:
        """Of several recordings of that name, those that share most folders with the paper."""
        shared = {
            recording: len(set(folders).intersection(above))
            for recording, folders in self._by_name.get(name, {}).items()
            # "2023/talk.pdf" is not about "2024/talk", if 2023 has recordings too.
            if not folders or self._folders.intersection(above[1:]) <= set(folders)
        }
        most = max(shared.values(), default=0)
        return tuple(sorted(recording for recording, count in shared.items() if count == most))


def _parts(path: str) -> list[str]:
    return unicodedata.normalize("NFC", path).casefold().split("/")


def _stems(name: str) -> Iterator[str]:
    """Longest first: "talk.slides.pdf" may be about "talk.slides" or "talk"."""
    while name:
        yield name
        yield _KIND_OF_PAPER.sub("", name)
        name = name.rpartition(".")[0]

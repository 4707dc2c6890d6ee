"""A title for people, made from a file's name."""

import re

_DATE = re.compile(r"(?<!\d)(?:19|20)\d\d([-_. ]?)(?:0\d|1[0-2])\1[0-3]\d(?!\d)")
_LANGUAGE = re.compile(r"\.[a-z]{2}(-[A-Za-z]{2,4})?\Z")
_GAPS = re.compile(r"[\s_]+|(?<!\d)-+|-+(?!\d)")


def title_from_name(path: str) -> str:
    """Without its folders and date. A name of digits alone keeps the nearest folder with words."""
    *folders, name = (
        " ".join(_GAPS.sub(" ", _DATE.sub(" ", part)).split())
        for part in _LANGUAGE.sub("", path).split("/")
    )
    if not any(map(str.isalpha, name)):
        worded = [folder for folder in folders if any(map(str.isalpha, folder))]
        name = " ".join([*worded[-1:], name]).strip()
    name = re.sub(r"(?<=\w) s\b", "'s", name)
    return name or path.rpartition("/")[2] or path

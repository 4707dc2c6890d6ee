"""Show notes and descriptions as plain text."""

import html
import re
from collections.abc import Iterable

_IS_HTML = re.compile(
    r"</(p|a|li|[uo]l|div|span|[bi]|em|strong|h\d|td|blockquote|font)\s*>|<(br|p|li) ?/?>|<img\s",
    re.IGNORECASE,
)
_UNSEEN = re.compile(r"<(script|style)\b(?:[^<]|<(?!/?\1))*+</\1\s*>|<!--[^<>]*+>", re.IGNORECASE)
_TAG = re.compile(r"""</?([a-z][\w:-]*+)(?:"[^"<]*"|'[^'<]*'|[^<>])*+>""", re.IGNORECASE)
_BLOCK = re.compile(r"p|br|hr|li|[uod]l|d[dt]|div|h\d|t[dhr]|pre|blockquote", re.IGNORECASE)
_ENTITY = re.compile(r"&(#\d{1,7}|#x[0-9a-f]{1,6}|\w{2,30});", re.IGNORECASE)


def plain_description(text: str) -> str | None:
    """A line for each paragraph or item. Text that only mentions a tag, as "<div>", keeps it."""
    if _IS_HTML.search(text):
        text = _TAG.sub(lambda tag: "\n" * bool(_BLOCK.fullmatch(tag[1])), _UNSEEN.sub("", text))
    text = _ENTITY.sub(lambda entity: html.unescape(entity[0]), text)
    return "\n".join(filter(None, (" ".join(line.split()) for line in text.split("\n")))) or None


def one_line(texts: Iterable[str]) -> str | None:
    """The first that holds anything."""
    return " ".join(next(filter(None, map(plain_description, texts)), "").split()) or None


def without_repeats(texts: Iterable[str]) -> str | None:
    """Each line once: a feed gives its notes two or three times over."""
    lines = (line for text in texts for line in (plain_description(text) or "").split("\n"))
    return "\n".join(dict.fromkeys(filter(None, lines))) or None

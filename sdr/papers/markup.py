"""What a reader sees of a web page or a Markdown file: a line for each block."""

import re
from html.parser import HTMLParser

from markdown_it import MarkdownIt

_UNSEEN = re.compile(r"script|style|template|noscript|svg|math|iframe|nav|select|textarea")
_BLOCK = re.compile(
    r"address|article|aside|blockquote|body|br|button|caption|center|d[dlt]|details|div|fieldset"
    r"|figcaption|figure|footer|form|h[1-6r]|header|label|legend|li|main|[ou]l|p|pre|section"
    r"|summary|t[dhr]|table|title"
)
_FRONT_MATTER = re.compile(r"\A(---|\+\+\+) *\n((?:[\w-]+ *[:=].*\n)(?:.*\n){0,200}?)\1 *\n")
_FIELD = re.compile(r"""^[\w-]+ *[:=] *|^ *- +|["\[\]]""", re.MULTILINE)


def html_text(html: str) -> str:
    page = _Page()
    # The parser refuses a marked section that it does not know, as Word writes them.
    page.feed(re.sub(r"<!\[[^<>]*+>", "", html))
    page.close()
    return "".join(page.texts)


def markdown_text(markdown: str) -> str:
    fields = ""
    if front := _FRONT_MATTER.match(markdown):  # its values name the title and the guests
        fields, markdown = _FIELD.sub("", front[2]), markdown[front.end() :]
    parser = MarkdownIt("commonmark").enable(["table", "strikethrough"])
    return fields + html_text(parser.render(markdown))


class _Page(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.texts: list[str] = []
        self._hiding: list[str] = []  # the tag that hides, once for each level of it
        self._preformatted = False

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        if self._hiding:
            self._hiding += [tag] * (tag == self._hiding[0])
        elif _UNSEEN.fullmatch(tag) or (tag == "code" and self._preformatted):
            self._hiding = [tag]
        elif tag in ("div", "span", "section") and "hidden" in dict(attrs):
            self._hiding = [tag]  # other tags may never be closed
        elif _BLOCK.fullmatch(tag):
            self._preformatted |= tag == "pre"
            self.texts.append("\n")

    def handle_endtag(self, tag: str) -> None:
        if self._hiding:
            if tag == self._hiding[0]:
                self._hiding.pop()
        elif _BLOCK.fullmatch(tag):
            self._preformatted &= tag != "pre"
            self.texts.append("\n")

    def handle_data(self, data: str) -> None:
        if not self._hiding:
            self.texts.append(data if self._preformatted else re.sub(r"\s+", " ", data))

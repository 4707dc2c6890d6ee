"""XML that is not trusted: no entity is expanded, nothing is fetched, and nesting is bounded."""

from html.entities import html5
from typing import NoReturn
from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat

from sdr.transcripts.limits import MAX_NESTING
from sdr.transcripts.pieces import Malformed, quoted


class BrokenXml(Malformed):
    """Not well formed, as against beyond a limit."""


class XmlWalker:
    """Walks a document once. A subclass hears of its parts, by names without their prefixes."""

    def __init__(self) -> None:
        self.parser = expat.ParserCreate()
        self.depth = 0
        self._skipped_lines = 0

    def start(self, name: str, attributes: dict[str, str]) -> None:
        pass

    def end(self, name: str) -> None:
        pass

    def characters(self, text: str) -> None:
        pass

    def walk(self, document: str | bytes) -> None:
        if isinstance(document, str):  # nothing may come before the declaration
            self._skipped_lines = document.count("\n", 0, len(document) - len(document.lstrip()))
            document = document.lstrip()
        parser = self.parser
        parser.buffer_text = True
        parser.StartElementHandler = self._start
        parser.EndElementHandler = self._end
        parser.CharacterDataHandler = self.characters
        # Expat fetches nothing unless it is given a handler for that, and it is given none.
        parser.EntityDeclHandler = self._refuse_entity
        parser.UseForeignDTD(True)  # so that "&nbsp;" is skipped, and is no error
        parser.SkippedEntityHandler = self._named_character
        try:
            parser.Parse(document, True)
        except expat.ExpatError as error:
            cause = expat.ErrorString(error.code)
            self.fail(f"broken XML ({cause}). Mend it or copy it again.", BrokenXml)

    def fail(self, message: str, kind: type[Malformed] = Malformed) -> NoReturn:
        raise kind(message, self.parser.CurrentLineNumber + self._skipped_lines)

    def _start(self, tag: str, qualified: dict[str, str]) -> None:
        self.depth += 1
        if self.depth > MAX_NESTING:
            self.fail(f"XML nested deeper than the limit of {MAX_NESTING}. Check the file.")
        self.start(_local(tag), {_local(key): value for key, value in qualified.items()})

    def _end(self, tag: str) -> None:
        self.depth -= 1
        self.end(_local(tag))

    def _named_character(self, name: str, _: bool) -> None:
        if f"{name};" not in html5:
            self.fail(f"the entity {quoted(name)} is unknown. Write out its text.", BrokenXml)
        self.characters(html5[f"{name};"])

    def _refuse_entity(self, name: str, *_: object) -> None:
        self.fail(f"declares the entity {quoted(name)}, and sdr expands none. Write out its text.")


def _local(name: str) -> str:
    return name.rpartition(":")[2]


class _Tree(XmlWalker):
    def __init__(self) -> None:
        super().__init__()
        self.builder = TreeBuilder()

    def start(self, name: str, attributes: dict[str, str]) -> None:
        self.builder.start(name.lower(), attributes)

    def end(self, name: str) -> None:
        self.builder.end(name.lower())

    def characters(self, text: str) -> None:
        self.builder.data(text)


def parse_tree(text: str) -> Element:
    """The root, with every tag in lower case and without its prefix."""
    tree = _Tree()
    tree.walk(text)
    return tree.builder.close()

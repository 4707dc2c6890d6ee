"""Request bodies for Elasticsearch or OpenSearch: create an index, fill it, drop what is stale."""

import hashlib
import json
import re
from collections.abc import Iterable, Iterator
from pathlib import Path

from sdr.export.bulk_documents import EDITION, FIELDS, documents
from sdr.export.export_folder import ExportFolder
from sdr.helpers.whole_files import replace_file
from sdr.index.snapshot import check_finished
from sdr.index.store.database import Store, decoding
from sdr.index.store.decision_log import written_edits
from sdr.index.store.entries import published_entries
from sdr.index.store.speaker_edits import respelled_speakers
from sdr.reports import ExportReport
from sdr.transcripts.metadata import metadata_for
from sdr.transcripts.relabelling import relabelled

BULK = "bulk"
_REQUEST_BYTES = 5_000_000  # servers take 100 MB by default, and some hosted ones only 10
_PART = re.compile(r"passages-\d{6,}\.ndjson")
# JSON allows these raw, but some loaders would take them for the end of a line.
_LINE_BREAKS = re.compile("[\x85\u2028\u2029]")


class BulkExport:
    """As for transcripts, the plan is read in one transaction and the long work holds none."""

    def __init__(self, store: Store) -> None:
        self.store = store
        with store.transaction():
            self.edition = store.setting("edition")
            searched = (entry for entry in published_entries(store) if not entry.background)
            self.entries = sorted(searched, key=lambda entry: entry.name)
            self.edits = written_edits(store)
            self.speakers = respelled_speakers(store)
            self.sources = dict(store.sql.execute("SELECT path, stamp FROM sources"))
            self.metadata = store.metadata()

    def write(self, out: Path, archive: Path) -> ExportReport:
        check_finished(self.edition, archive)  # else `stale.json` would empty an index
        warnings: list[str] = []
        folder = ExportFolder(out, archive, self.sources, warnings)
        mapping, stale = folder.claim("mapping", ".json"), folder.claim("stale", ".json")
        # Parts of an earlier export would bring back its text, if loaded along with these.
        earlier = [path.stem for path in out.glob("passages-*") if _PART.fullmatch(path.name)]
        parts = {name: folder.claim(name, ".ndjson") for name in earlier}
        for path in stale, *parts.values():
            folder.remove(path)

        files = [mapping]
        replace_file(mapping, _readable({"mappings": {"properties": FIELDS}}))
        for number, request in enumerate(_requests(self._actions()), 1):
            name = f"passages-{number:06}"
            files.append(parts.get(name) or folder.claim(name, ".ndjson"))
            replace_file(files[-1], request)
        # Last, so that an export which was cut short cannot be used to delete anything.
        others = {
            "filter": {"exists": {"field": EDITION}},
            "must_not": {"term": {EDITION: self.edition}},
        }
        replace_file(stale, _readable({"query": {"bool": others}}))
        edits = sum(map(len, self.edits.values()))
        return ExportReport(files=[*files, stale], repairs=edits, warnings=warnings, failures=[])

    def _actions(self) -> Iterator[bytes]:
        for entry in self.entries:
            about = metadata_for(entry.name, self.metadata)
            # An id may have 512 bytes, and a recording's own may be longer.
            prefix = hashlib.sha256(entry.name.encode()).hexdigest()[:24]
            with decoding(f"the text of {entry.name}"):
                heard = relabelled(self.store.transcript(entry.id), self.speakers[entry.name])
                for document in documents(heard, self.edits[entry.name], about):
                    action = {"index": {"_id": f"{prefix}-{document['passage']}"}}
                    yield _line(action) + _line(document | {EDITION: self.edition})


def _requests(actions: Iterable[bytes]) -> Iterator[bytes]:
    request = bytearray()
    for action in actions:
        if request and len(request) + len(action) > _REQUEST_BYTES:
            yield bytes(request)
            request.clear()
        request += action
    if request:
        yield bytes(request)


def _line(value: object) -> bytes:
    text = json.dumps(value, ensure_ascii=False, allow_nan=False, separators=(",", ":"))
    escaped = _LINE_BREAKS.sub(lambda match: f"\\u{ord(match[0]):04x}", text)
    return escaped.encode(errors="replace") + b"\n"


def _readable(value: object) -> bytes:
    return json.dumps(value, indent=2).encode() + b"\n"

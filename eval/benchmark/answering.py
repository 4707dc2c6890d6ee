"""One side of `side_by_side`. Any release runs it as a script, so it asks little of sdr."""

import json
import sys
import time

from sdr import Archive
from sdr.kernels import is_compiled


def main(folder: str, limit: str) -> None:
    """For each query on standard input, print a line: processor and clock seconds, and the hits."""
    archive = Archive(folder)
    print(json.dumps(is_compiled()), flush=True)
    for query in sys.stdin:
        processor, clock = time.process_time(), time.perf_counter()
        results = archive.search(json.loads(query), limit=int(limit))
        took = time.process_time() - processor, time.perf_counter() - clock
        hits = [(h.recording, h.word, h.words, h.kind, h.score) for h in results.hits[:100]]
        forms = [term.heard_as for term in results.terms]
        print(json.dumps([*took, [results.total, forms, hits]]), flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:])

"""A sheet keeps the value of merged cells in the first of them only."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator

from sdr.transcripts.limits import MAX_OFFICE_CHARACTERS
from sdr.transcripts.office.package import too_much_text

_MERGED = re.compile(rb"""mergeCell\s+ref=["']([A-Z]{1,3})(\d{1,7}):[A-Z]{1,3}(\d{1,7})["']""")


def filled_down(rows: Iterable[list[str]], sheet: bytes) -> Iterator[list[str]]:
    """With each merged value in all its rows. Across columns it stays one: a title, perhaps."""
    from openpyxl.utils import column_index_from_string

    beginning = defaultdict(list)
    for letters, first, last in _MERGED.findall(sheet):
        beginning[int(first)].append((column_index_from_string(letters.decode()) - 1, int(last)))
    carried: dict[int, tuple[int, str]] = {}
    added = 0
    for number, row in enumerate(rows, 1):
        added += len(carried)
        carried = {column: each for column, each in carried.items() if each[0] >= number}
        if carried and any(row):
            row = row + [""] * (max(carried) + 1 - len(row))
            for column, (_, value) in carried.items():
                row[column] = value
            added += len(row) + sum(map(len, row))
        if added > MAX_OFFICE_CHARACTERS:
            raise too_much_text()
        carried |= {c: (last, row[c]) for c, last in beginning.get(number, ()) if c < len(row)}
        yield row

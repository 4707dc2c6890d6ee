"""Rebuild the bundled names of world news: `python -m sdr.eval.fitting.world_names FOLDER`.

FOLDER holds written news as text files whose names begin as 2024-03 does, a paragraph a line.
"""

import argparse
from pathlib import Path

from sdr.known.learning import learn
from sdr.known.table import month_of
from sdr.known.world import BUNDLED
from sdr.known.written_text import Text

_LEAST = 3  # uses of a word or a pair that is no name


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--out", type=Path, default=BUNDLED)
    arguments = parser.parse_args()
    if not (paths := sorted(arguments.folder.glob("[12][0-9][0-9][0-9]-[01][0-9]*.txt"))):
        raise SystemExit(f"{arguments.folder} has no text file whose name begins with a month.")
    texts = [
        Text(
            path.read_text("utf-8").splitlines(),
            "",
            month_of(int(path.name[:4]), int(path.name[5:7])),
        )
        for path in paths
    ]
    table = learn(texts, least=_LEAST)
    arguments.out.mkdir(parents=True, exist_ok=True)
    table.save(arguments.out)
    print(f"{table.name_end - 1:,} names from {table.size:,} words")


if __name__ == "__main__":
    main()

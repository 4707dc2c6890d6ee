"""Refit only the linker, which also doubts names: `python -m sdr.eval.fitting.doubt DATA`.

DATA and --work are as for `sdr.eval.fitting.refit`.
"""

import argparse
import shutil
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from tempfile import TemporaryDirectory

from sdr.eval.fitting.linker import fit_linkers, linker_path
from sdr.linking.model import BUNDLED


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("--out", type=Path, default=BUNDLED)
    parser.add_argument("--work", type=Path)
    arguments = parser.parse_args()
    with TemporaryDirectory() as scratch, ProcessPoolExecutor() as pool:
        work = arguments.work or Path(scratch)
        fit_linkers(arguments.data, work, pool)
        shutil.copyfile(linker_path(work, None), arguments.out)


if __name__ == "__main__":
    main()

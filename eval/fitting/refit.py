"""Refit the bundled scorer and linker: `python -m sdr.eval.fitting.refit DATA`.

docs/method.md describes the folders in DATA. --work keeps the evidence for the next run: remove the
models there to fit them again. After a change to the linker's evidence, keep only the archives,
studied.npz, hopeful-* and scorer*.first.npz; after one to the scorer's, only the archives.
"""

import argparse
import shutil
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from tempfile import TemporaryDirectory

from sdr.eval.fitting.held_out import fit_models, scorer_path
from sdr.eval.fitting.linker import linker_path
from sdr.linking.model import BUNDLED as BUNDLED_LINKER
from sdr.repair.model import BUNDLED


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("--out", type=Path, default=BUNDLED, help="the linker is put beside it")
    parser.add_argument("--work", type=Path)
    arguments = parser.parse_args()
    with TemporaryDirectory() as scratch, ProcessPoolExecutor() as pool:
        work = arguments.work or Path(scratch)
        fit_models(arguments.data, work, pool)
        shutil.copyfile(scorer_path(work, None), arguments.out)
        shutil.copyfile(linker_path(work, None), arguments.out.with_name(BUNDLED_LINKER.name))


if __name__ == "__main__":
    main()

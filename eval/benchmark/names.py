"""Make what the names figures are scored from: `python -m sdr.eval.benchmark.names DATA WORK`.

Run it after `sdr.eval.benchmark.run`, with the same WORK. For each Whisper set it writes the
first 100 doubtful names, and the transcripts as the catalogue corrects them. Every model that
is used was fitted without that set.
"""

import argparse
import shutil
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

from sdr.archive import Archive
from sdr.eval.benchmark.held_out import scorer_path
from sdr.eval.fitting.curriculum import CATALOGUE, WHISPER_SETS
from sdr.eval.fitting.doubt import Taught, fit_word_nets, gains_in, taught_by, with_gain_net
from sdr.helpers.plain_text import json_line
from sdr.names.operations import names_of
from sdr.names.register import Registrar

_DECISIONS = 100


def _trial(data: Path, work: Path, taught: dict[str, list[Taught]], name: str) -> list[Path]:
    folder, review, corrected = (
        work / f"{name}-{end}" for end in ("names.sdr", "names.jsonl", "corrected")
    )
    for old in folder, corrected:
        shutil.rmtree(old, ignore_errors=True)
    archive = Archive(folder, scorer=scorer_path(work, name))
    archive.add(data / name / "whisper")
    others = [other for other in taught if other != name]
    doubter = fit_word_nets(each for other in others for each in taught[other])
    scorer = scorer_path(work, name)
    doubter = with_gain_net(doubter, [gains_in(doubter, scorer, data / other) for other in others])
    registrar = Registrar(folder, archive._snapshot(), archive._scorer, doubter=doubter)
    rows = names_of(registrar, None, doubtful=True, limit=_DECISIONS)
    review.write_text("".join(json_line(row.to_dict()) + "\n" for row in rows), encoding="utf-8")
    if not (records := data / name / CATALOGUE).exists():
        return [review]
    archive.add(metadata=records)
    archive.repair(catalogue=True)
    archive.export(corrected)
    return [review, corrected]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("work", type=Path)
    data, work = vars(parser.parse_args()).values()
    with ProcessPoolExecutor() as pool:
        per_set = pool.map(taught_by, [data / name for name in WHISPER_SETS])
        taught = dict(zip(WHISPER_SETS, per_set, strict=True))
        for paths in pool.map(partial(_trial, data, work, taught), WHISPER_SETS):
            print(*paths, sep="\n")


if __name__ == "__main__":
    main()

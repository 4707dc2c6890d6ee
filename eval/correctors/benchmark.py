"""Measure every figure of docs/correcting.md: `python -m sdr.eval.correctors.benchmark DATA WORK`.

WORK keeps each row's counts, so a run that was stopped goes on. Words after WORK choose rows.
"""

import argparse
import json
import time
from collections import Counter
from collections.abc import Iterator
from dataclasses import asdict, dataclass, field, replace
from pathlib import Path
from typing import Any

from sdr.correctors.inputs import Input, read_input
from sdr.correctors.outputs import corrected
from sdr.correctors.units import Words
from sdr.correctors.wording import Rewordings
from sdr.eval.alignment import TokenText
from sdr.eval.correctors.from_files import Material, read_knowledge, read_pairs
from sdr.eval.correctors.scores import Score, score
from sdr.eval.correctors.training import train

_ABLATIONS: list[tuple[str, str, dict[str, Any]]] = [
    ("ngram", "non-words only", {"real_words": False, "boundaries": False}),
    ("ngram", "also real words", {"boundaries": False}),
    ("ngram", "", {}),
    ("phones", "words outside the domain only", {"extended": False}),
    ("phones", "", {}),
    ("channel", "words, one to one", {"kind": Words, "fertility": 1, "templates": False}),
    ("channel", "words", {"kind": Words, "templates": False}),
    ("channel", "syllables", {"templates": False}),
    ("channel", "", {}),
    ("crf", "one step", {"steps": 1}),
    ("crf", "two steps, no context", {"context": False}),
    ("crf", "no added alternatives", {"widen": False}),
    ("crf", "", {}),
]
_RECOGNISERS = "google", "rev-kaldi", "whisper"  # NLP, CTM and WebVTT
_HEADINGS = (
    *("word errors", "cut", "cut without the commonest change", "term errors", "fixed", "broken"),
    *("seconds to train", "to correct"),
)


@dataclass(frozen=True)
class Row:
    name: str
    method: str
    training: Material
    test: Material
    ablations: dict[str, Any] = field(default_factory=dict)


def rows(data: Path) -> Iterator[Row]:
    folder = data / "dstc2"
    for method, part, ablations in _ABLATIONS:
        suffix = "mesh" if method == "crf" else "hyp"
        training, test = (
            Material(folder / f"{name}.{suffix}", folder / f"{name}.ref", folder / "domain.tsv")
            for name in ("train", "tune")
        )
        yield Row(f"dstc2 {method} {part}".strip(), method, training, test, ablations)
    folder = data / "earnings21"
    for at, recogniser in enumerate(_RECOGNISERS):
        calls = Material(folder / recogniser, folder / "reference")
        yield Row(f"earnings21 {recogniser} ngram untrained", "ngram", Material(), calls)
        for method in "ngram", "phones", "channel":
            yield Row(f"earnings21 {recogniser} {method}", method, calls, calls)
        voted = replace(calls, others=[folder / _RECOGNISERS[at - back] for back in (1, 2)])
        yield Row(f"earnings21 {recogniser} crf", "crf", voted, voted)


def measure(row: Row) -> dict[str, Any]:
    """Where one folder holds all the recordings, every second one is kept for the test."""
    assert row.test.hyp and row.test.ref
    began = time.process_time()
    heard = read_input(row.test.hyp, [])
    if row.test.hyp.is_dir():
        kept = {name: heard.transcripts[name] for name in sorted(heard.transcripts)[1::2]}
        heard = Input(heard.path, heard.files, kept)
    rivals = [heard.companion(path, []) for path in row.test.others]
    read = time.process_time()
    knowledge = read_knowledge(row.method, row.training, [])
    pairs, _ = read_pairs(row.method, row.training, [])
    pairs = [pair for pair in pairs if pair.heard.recording not in heard.transcripts]
    model = train(row.method, pairs, knowledge, **row.ablations).model
    trained = time.process_time()
    rewordings: Rewordings = {}
    for *_, utterances in heard.batches(rivals):
        rewordings |= model.rewordings(utterances)
    seconds = trained - read, time.process_time() - trained + read - began
    references = heard.companion(row.test.ref, []).transcripts

    def scored(made: Rewordings) -> Score:
        texts = ((references[name], t, corrected(t, made)) for name, t in heard.transcripts.items())
        tokens = ([tuple(TokenText(text).tokens) for text in each] for each in texts)
        return score(tokens, knowledge.domain)

    return {
        "score": asdict(scored(rewordings)),
        "rest": scored(without_commonest(rewordings)).cut,
        "seconds": seconds,
    }


def without_commonest(rewordings: Rewordings) -> Rewordings:
    """One habit of spelling can be most of a gain."""
    counts = Counter((span.tokens, text) for own in rewordings.values() for span, text, _ in own)
    commonest = dict(counts.most_common(1))
    return {
        name: [each for each in own if (each.span.tokens, each.text) not in commonest]
        for name, own in rewordings.items()
    }


def table_row(name: str, measured: dict[str, Any]) -> str:
    counts = Score(**measured["score"])
    words, terms = (f"{a:.2%} to {b:.2%}" for a, b in (counts.word_rates(), counts.term_rates()))
    cuts = f"{counts.cut:.2%}", f"{measured['rest']:.2%}"
    cells = name, words, *cuts, terms, counts.fixed, counts.broken, *map(round, measured["seconds"])
    return f"| {' | '.join(map(str, cells))} |"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="the folder with dstc2/ and earnings21/")
    parser.add_argument("work", type=Path)
    parser.add_argument("words", nargs="*", help="only the rows whose name has all of these")
    arguments = parser.parse_args()
    arguments.work.mkdir(parents=True, exist_ok=True)
    print(f"| row | {' | '.join(_HEADINGS)} |\n|---|{'---|' * len(_HEADINGS)}")
    for row in rows(arguments.data):
        if set(arguments.words) <= set(row.name.split()):
            if not (path := arguments.work / f"{row.name}.json").exists():
                path.write_text(json.dumps(measure(row)))
            print(table_row(row.name, json.loads(path.read_text())), flush=True)


if __name__ == "__main__":
    main()

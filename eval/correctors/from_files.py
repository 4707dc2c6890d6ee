"""Train a corrector from the user's files, and write its model."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from sdr.correctors import ngram
from sdr.correctors.domain import Domain, read_domain
from sdr.correctors.inputs import read_input
from sdr.correctors.model import is_model
from sdr.correctors.outputs import check_writable, write_whole
from sdr.errors import InputError, QueryError
from sdr.eval.correctors.knowledge import Knowledge
from sdr.eval.correctors.pairs import Pair, paired
from sdr.eval.correctors.training import Trained, train, usual_spellings
from sdr.language.count_files import read_ngram_model
from sdr.reports import Progress
from sdr.transcripts.model import Transcript

_LEAST_PAIRS = 2  # one to fit on, and one to try on
_LEAST_AGREEMENT = 0.2  # unrelated English texts align about one word in ten


@dataclass(frozen=True)
class Material:
    """What a corrector learns from. Only ngram can do without `hyp` and `ref`."""

    hyp: Path | None = None
    ref: Path | None = None
    domain: Path | None = None
    counts: Path | None = None
    others: Sequence[Path] = ()  # other recognisers' transcripts, for crf
    input_format: str | None = None  # of `hyp`


def train_corrector(
    method: str,
    material: Material,
    out: Path,
    warnings: list[str],
    progress: Progress | None = None,
) -> Trained:
    check_writable(out, [])
    if out.is_file() and out.stat().st_size and not is_model(out):
        raise InputError(f"{out} exists and is not a corrector. Name another file with --out.")
    knowledge = read_knowledge(method, material, warnings)
    pairs, references = read_pairs(method, material, warnings)
    model, score = train(method, pairs, knowledge, progress)
    spellings = usual_spellings(references, knowledge.domain)
    model = replace(model, spellings=spellings, rivals=len(material.others))
    write_whole(out, model.to_bytes())
    return Trained(model, score)


def read_knowledge(method: str, material: Material, warnings: list[str]) -> Knowledge:
    order = ngram.ORDER if method == "ngram" else 3
    domain = read_domain(material.domain, warnings) if material.domain else Domain()
    counts = read_ngram_model(material.counts, order, warnings) if material.counts else None
    return Knowledge(domain, order, counts)


def read_pairs(
    method: str, material: Material, warnings: list[str]
) -> tuple[list[Pair], list[Transcript]]:
    """The training pairs, and the references that they came from."""
    hyp, ref = material.hyp, material.ref
    if material.others and method != "crf":
        raise QueryError(f"{method} reads one recogniser. Leave out --with, or train crf.")
    if method == "ngram" and not hyp and not ref:
        return [], []
    if not hyp or not ref:
        raise QueryError(f"{method} learns from corrected transcripts. Give both --hyp and --ref.")
    heard = read_input(hyp, warnings, material.input_format)
    rivals = [heard.companion(path, warnings) for path in material.others]
    if method == "crf":
        heard.check_alternatives(rivals)
    references = heard.companion(ref, warnings).transcripts
    pairs = paired(heard.utterances(rivals), references)
    if len(pairs) < _LEAST_PAIRS:
        raise InputError(f"{hyp} and {ref} share too little to learn from. Give more utterances.")
    errors = sum(pair.errors() for pair in pairs)
    if not errors:
        raise InputError(f"{hyp} has no errors against {ref}. Give the recogniser's own text.")
    longer = sum(max(len(pair.said), len(pair.heard.tokens)) for pair in pairs)
    if longer - errors < _LEAST_AGREEMENT * longer:
        raise InputError(
            f"{hyp} and {ref} agree on only {1 - errors / longer:.0%} of their words. "
            "Check that the same id means the same speech in both."
        )
    return pairs, list(references.values())

"""Why a repair was proposed, in terms that a reader can check."""

import numpy as np

from sdr.phonetics.alignment import align
from sdr.phonetics.costs import articulatory_costs
from sdr.phonetics.phones import PHONES
from sdr.repair.context import Context
from sdr.repair.reasons import Reasons
from sdr.repair.target import Places, Target
from sdr.results import Evidence


def explain(
    target: Target, places: Places, context: Context, listed: Places, reasons: Reasons
) -> list[Evidence]:
    corpus = target.corpus
    words, observed = context.around(places)
    divergences = context.divergence(places.rarest_words(corpus), words, observed)
    mentions = np.bincount(
        corpus.recording_of(target.exact.starts), minlength=len(corpus.recordings)
    )[corpus.recording_of(places.starts)]
    spans = places.words(corpus)
    sounds = {span: _aligned(target, corpus.sounds.likeliest(span)) for span in set(spans)}
    starts = {span: corpus.find([corpus.vocabulary[word] for word in span]) for span in sounds}
    usage = reasons.of_usage(starts)
    recordings = corpus.recording_of(places.starts).tolist()
    is_listed = places.overlap(listed).tolist()
    evidence, written = [], reasons.in_writing(places)
    for row, span in enumerate(spans):
        found = sorted(words[row, observed[row]], key=lambda word: -context.pmi[word])
        query_phones, heard_phones, distance = sounds[span]
        evidence.append(
            Evidence(
                query_phones=query_phones,
                heard_phones=heard_phones,
                phonetic_distance=round(distance, 3),
                context_words=tuple(corpus.vocabulary[word] for word in found),
                pmi_sum=round(float(context.pmi[found].sum()), 2),
                kl_divergence=round(float(divergences[row]), 3),
                query_in_recording=int(mentions[row]),
                heard_in_archive=len(starts[span]),
                among_alternatives=is_listed[row],
                reasons=reasons.at(recordings[row], distance, usage[span], int(mentions[row]))
                + written[row],
            )
        )
    return evidence


def _aligned(target: Target, heard: bytes) -> tuple[str, str, float]:
    alignments = {said: align(said, heard, articulatory_costs()) for said in target.sounds}
    said = min(alignments, key=lambda sound: alignments[sound].cost / len(sound))
    above, below = (
        " ".join("-" if phone is None else PHONES[phone] for phone in side)
        for side in zip(*alignments[said].pairs, strict=True)
    )
    return above, below, alignments[said].cost / len(said)

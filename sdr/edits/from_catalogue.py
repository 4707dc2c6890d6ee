"""Write, with nobody looking, the names that each recording's catalogue record holds."""

import shlex
from collections.abc import Collection

import numpy as np

from sdr.edits.glossary_search import TermSearch
from sdr.edits.runs import Held, Plan
from sdr.edits.unattended import Proposal, plan_for_proposals
from sdr.errors import QueryError
from sdr.index.shards.shard import Shape
from sdr.index.snapshot import Snapshot
from sdr.index.store.decision_log import term_key
from sdr.language import english
from sdr.repair.thresholds import WRITE_THRESHOLD
from sdr.transcripts.tokens import Tokens

_ESTABLISHED = 3  # recordings
_KNOWN_NAME = "What was heard is a known name too, and a record may have a slip or a longer form."


def plan_for_catalogue(
    snapshot: Snapshot, finder: TermSearch, threshold: float, confirmed: Collection[str] = ()
) -> Plan:
    """The record vouches for its spelling, however often another form was heard."""
    catalogue = snapshot.catalogue
    if not catalogue.texts:
        raise QueryError(
            "No recording has a catalogue record. Give them a title or a description with "
            "`sdr index --metadata FILE`."
        )
    terms, proposals = catalogue.names(), []
    for term, (repairs, *_) in zip(terms, finder.run(snapshot, terms), strict=True):
        columns = repairs.places.starts, repairs.places.ends, repairs.scores
        for start, end, score in zip(*(column.tolist() for column in columns), strict=True):
            is_rash = score < WRITE_THRESHOLD and _is_ordinary(snapshot, start, end, term)
            if not (is_rash or _is_right_as_heard(snapshot, start, end, term)):
                proposals.append(Proposal(start, end, term, score, vouched=True))
    plan = plan_for_proposals(snapshot, proposals, (), threshold)
    recorded = set(map(term_key, terms))
    allowed, written, held = set(map(term_key, confirmed)), [], []
    for decision in plan.decisions:
        heard = term_key(" ".join(decision.span.tokens))
        other = tuple(token for token in heard if token not in decision.key)
        is_word_for_word = len(other) == 1 or len(heard) == len(decision.key)
        is_known = is_word_for_word and any(_is_known_name(snapshot, token) for token in other)
        if (is_known or other in recorded) and other not in allowed:
            command = shlex.join(["sdr", "repair", "--catalogue", "--confirm", " ".join(other)])
            held.append(Held(decision, _KNOWN_NAME, command))
        else:
            written.append(decision)
    return plan._replace(decisions=written, held=held + plan.held, suggestions=())


def _is_known_name(snapshot: Snapshot, token: str) -> bool:
    share = snapshot.corpus.capital_share[snapshot.corpus.ids.get(token, 0)]
    return bool(share > 0.5) and snapshot.lexicon.knows(token)


def _is_ordinary(snapshot: Snapshot, start: int, end: int, term: str) -> bool:
    """Only everyday words would be replaced, as "for" may be by a surname after its first name."""
    corpus, said = snapshot.corpus, term_key(term)
    words = [w for w in corpus.tokens(np.arange(start, end)) if corpus.vocabulary[w] not in said]
    is_everyday = (corpus.english[words] > english.RARE) & (corpus.capital_share[words] <= 0.5)
    return bool(is_everyday.all())


def _is_right_as_heard(snapshot: Snapshot, start: int, end: int, term: str) -> bool:
    """It is another name of the same record, or the term as people also space it."""
    corpus, said, positions = snapshot.corpus, term_key(term), np.arange(start, end)
    tokens: Tokens = tuple(corpus.vocabulary[word] for word in corpus.tokens(positions))
    heard = term_key(" ".join(tokens))
    if "".join(heard) == "".join(said):
        if (corpus.shapes(positions) & Shape.CAPITAL).any():
            return True
        recordings = np.unique(corpus.recording_of(corpus.find(tokens)))
        return term[1:].islower() and len(recordings) >= _ESTABLISHED
    record = snapshot.catalogue.words(int(corpus.recording_of(positions)[0]))
    return any(word.is_name and word.token in heard and word.token not in said for word in record)

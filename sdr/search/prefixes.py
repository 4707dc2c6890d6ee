"""`prefix*`: every word that begins so, and the places where the commonest were misheard."""

from collections import Counter
from collections.abc import Callable
from dataclasses import replace

from sdr.index.snapshot import Snapshot
from sdr.repair.target import ScoredPlaces
from sdr.search.mentions import without_shared_places
from sdr.search.query import Term
from sdr.search.suggesting import usual_spelling
from sdr.search.term_matches import Finding
from sdr.transcripts.tokens import Tokens

_MOST_REPAIRED = 3  # each word costs a search


def prefix_findings(
    snapshot: Snapshot, prefix: Term, find: Callable[[Term], Finding]
) -> list[Finding]:
    """A repair needs a whole word: both to sound like, and to be written."""
    whole = replace(find(prefix), term=replace(prefix, part_of=prefix.text))
    written, parts = whole.target.exact, []

    def elsewhere(found: ScoredPlaces) -> ScoredPlaces:
        return found.pick(~found.places.overlap(written))

    for tokens in _commonest(snapshot, whole):
        text = usual_spelling(snapshot, tokens) or _as_typed(prefix, tokens)
        word = find(Term(text, tokens))
        parts.append(
            replace(
                word,
                term=replace(word.term, part_of=prefix.text),
                exact=ScoredPlaces.none(),
                repairs=elsewhere(word.repairs),
                possible=elsewhere(word.possible),
                note=None,
            )
        )
    if not parts:
        whole.note = (
            f"Nothing is written as {prefix.text!r}. To find a word that was always misheard, "
            "type all of it."
        )
    return [whole, *(without_shared_places(parts) if parts else [])]


def _commonest(snapshot: Snapshot, whole: Finding) -> list[Tokens]:
    """Each with its plural and possessive. Where there is none, the prefix may be a word itself."""
    corpus, forms = snapshot.corpus, dict.fromkeys(whole.target.spellings)
    counts: Counter[Tokens] = Counter()
    for *head, last in forms:
        stems = last.removesuffix("'s").removesuffix("s"), last.removesuffix("'s")
        stem = next((each for each in stems if (*head, each) in forms), last)
        if head or last not in corpus.ids:
            counts[(*head, stem)] += len(snapshot.overlay.find((*head, last)))
        else:
            counts[(stem,)] += int(corpus.searched_counts[corpus.ids[last]])
    if found := [tokens for tokens, _ in (+counts).most_common(_MOST_REPAIRED)]:
        return found
    return [whole.term.tokens] if snapshot.lexicon.knows(whole.term.tokens[-1]) else []


def _as_typed(prefix: Term, tokens: Tokens) -> str:
    return prefix.text.rstrip("* ") + tokens[-1].removeprefix(prefix.tokens[-1])

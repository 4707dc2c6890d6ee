"""What other search tools do about misrecognition: fuzzy terms and phonetic codes."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Callable
from functools import lru_cache

import jellyfish
import numpy as np

from sdr.index.corpus.corpus import Corpus
from sdr.index.snapshot import Snapshot
from sdr.repair.target import Places, Target
from sdr.results import Hit
from sdr.search.describing_hits import describe
from sdr.transcripts.tokens import tokens_of

Expansion = Callable[[Corpus, str], list[str]]  # the archive's words that may stand for a token


def fuzzy_words(corpus: Corpus, token: str) -> list[str]:
    """What Whoosh's `FuzzyTerm` matches by default: one edit, with the first letter fixed.

    Its automaton walks the merged vocabulary, because a reader of several shards would change
    to another edit distance, and the result would depend on how the archive was divided.
    """
    from whoosh.automata import fsa, lev  # only after `safe_whoosh` has quietened the package

    def first_from(word: str) -> str | None:
        place = bisect_left(corpus.vocabulary, word)
        return corpus.vocabulary[place] if place < len(corpus.vocabulary) else None

    automaton = lev.levenshtein_automaton(token, 1, prefix=1).to_dfa()
    return list(fsa.find_all_matches(automaton, first_from))


def metaphone_words(corpus: Corpus, token: str) -> list[str]:
    code = jellyfish.metaphone(token)
    return _by_metaphone(corpus).get(code, []) if code else [token]  # digits have no code


@lru_cache(maxsize=1)
def _by_metaphone(corpus: Corpus) -> dict[str, list[str]]:
    words = defaultdict(list)
    for word in corpus.vocabulary:
        words[jellyfish.metaphone(word)].append(word)
    return dict(words)


def expanded_hits(snapshot: Snapshot, query: str, expand: Expansion) -> list[Hit]:
    """The places, other than exact hits, where each word of the query has a stand-in in turn."""
    corpus, tokens = snapshot.corpus, tokens_of(query)
    first, *others = (expand(corpus, token) for token in tokens)
    starts = np.sort(np.concatenate([np.zeros(0, int), *(corpus.find([word]) for word in first)]))
    for step, words in enumerate(others, 1):
        ids = [corpus.ids[word] for word in words if word in corpus.ids]
        starts = starts[np.isin(corpus.tokens(starts + step), ids)]
    places = Places(starts, starts + len(tokens))
    target = Target(tokens, corpus, snapshot.lexicon, snapshot.overlay)
    places = places.pick(target.may_repair(places) & ~places.overlap(target.exact))
    # These methods do not rank. Just under 1, exact hits still choose their occurrence first.
    return list(describe(snapshot, query, query, places, [("repair", 0.99, None)] * len(places)))

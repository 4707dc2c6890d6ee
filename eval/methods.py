"""The methods that an evaluation compares, by name."""

from sdr.archive import Archive
from sdr.errors import QueryError
from sdr.eval.baselines import expanded_hits, fuzzy_words, metaphone_words
from sdr.results import Hit

METHODS = ("exact", "fuzzy", "metaphone", "paper", "default")
_EXPANSIONS = {"fuzzy": fuzzy_words, "metaphone": metaphone_words}


def check_method(method: str) -> None:
    if method not in METHODS:
        raise QueryError(f"There is no method {method!r}. Choose from {', '.join(METHODS)}.")


def hits_of(archive: Archive, query: str, method: str) -> list[Hit]:
    """A method's hits for one word or phrase, exact ones included."""
    check_method(method)
    if method == "default":
        return archive.search(query, literal=True).hits
    if method == "paper":
        return archive.search(query, literal=True, method="paper").hits
    hits = archive.search(query, literal=True, exact=True).hits
    if method in _EXPANSIONS:
        hits += expanded_hits(archive._snapshot(), query, _EXPANSIONS[method])
    return hits

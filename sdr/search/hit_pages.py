"""One search's hits as a person goes through them: narrowed, counted, and a page at a time."""

from collections import Counter, deque
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from sdr.helpers.suggestion import Suggestion
from sdr.results import Hit, Results, TermSummary, grouped_by_recording
from sdr.search.heard_forms import HeardForm, form_of, heard_forms, is_repair
from sdr.search.timeline import Timeline, timeline

HITS_PER_RECORDING = 3  # where they are grouped
FACETS = "programme", "speaker", "recording"
Show = Literal["all", "exact", "repairs"]


@dataclass(frozen=True, kw_only=True)
class Narrowing:
    """The facets narrow everything. `show` and `heard` narrow only the list of hits."""

    programme: str | None = None
    speaker: str | None = None
    recording: str | None = None
    show: Show = "all"
    heard: str | None = None

    def counted(self, hits: Sequence[Hit], ignoring: str | None = None) -> Sequence[Hit]:
        for facet in FACETS:
            if facet != ignoring and (value := getattr(self, facet)) is not None:
                hits = [hit for hit in hits if getattr(hit, facet) == value]
        return hits

    def listed(self, hits: Sequence[Hit]) -> Sequence[Hit]:
        hits = self.counted(hits)
        if self.heard is not None:
            form = form_of(self.heard)
            hits = [hit for hit in hits if is_repair(hit) and form_of(hit.heard) == form]
        if self.show != "all":
            hits = [hit for hit in hits if is_repair(hit) == (self.show == "repairs")]
        return hits


@dataclass(frozen=True, kw_only=True)
class Overview:
    hits: list[Hit]  # those of this page
    page: int  # from 1
    pages: int
    total: int  # hits on all pages
    exact: int  # as the recogniser wrote them
    repairs: int  # proposed or written
    heard_as: list[HeardForm]
    timeline: Timeline | None
    facets: dict[str, dict[str, int]]  # hits per value, within the other facets
    notes: list[str]
    recordings: int  # with a listed hit
    terms: list[TermSummary]
    suggestions: list[Suggestion]
    per_recording: dict[str, int]  # listed hits, where they are grouped

    @property
    def more_possible(self) -> int:
        """Less likely repairs, before any narrowing."""
        return sum(sum(term.unlisted.values()) for term in self.terms)

    def in_archive(self, form: HeardForm) -> int:
        """All places of a form, repairs or not. 0 if that is not known."""
        counts = (term.in_archive.get(form.heard, 0) for term in self.terms)
        return max(counts, default=0)


def overview(
    results: Results,
    narrowing: Narrowing,
    page: int,
    size: int,
    mix_in_repairs: bool,
    grouped: bool = False,
) -> Overview:
    """A page beyond the last is the last, since verdicts shorten the list.

    A `grouped` page has `size` recordings, each with its first few hits.
    """
    counted, listed = narrowing.counted(results.hits), narrowing.listed(results.hits)
    groups = grouped_by_recording(listed)
    pages = max(1, -(-len(groups if grouped else listed) // size))
    page, forms = min(page, pages), heard_forms(counted)
    repairs = sum(form.count for form in forms)
    is_whole, notes = len(results) == results.total, list(results.notes)
    if not is_whole:
        notes.append(
            f"Only the first {len(results):,} of {results.total:,} hits are listed and counted, "
            "so there is no timeline. Narrow the query or the dates, or download them all as CSV."
        )
    if grouped:
        own = list(groups.values())[(page - 1) * size : page * size]
        hits = [hit for group in own for hit in group[:HITS_PER_RECORDING]]
    else:
        hits = _page(listed, page, size, size // 2 if mix_in_repairs else 0)
    return Overview(
        hits=hits,
        page=page,
        pages=pages,
        total=len(listed),
        exact=len(counted) - repairs,
        repairs=repairs,
        heard_as=forms,
        timeline=timeline(counted) if is_whole else None,
        facets={name: _tally(narrowing.counted(results.hits, name), name) for name in FACETS},
        notes=notes,
        recordings=len(groups),
        terms=results.terms,
        suggestions=results.suggestions,
        per_recording={name: len(own) for name, own in groups.items()} if grouped else {},
    )


def _tally(hits: Sequence[Hit], facet: str) -> dict[str, int]:
    return dict(sorted(Counter(filter(None, (getattr(hit, facet) for hit in hits))).items()))


def _page(hits: Sequence[Hit], number: int, size: int, kept_for_repairs: int) -> list[Hit]:
    """Proposed repairs rank below exact hits, so each page keeps some room for them."""
    exact = deque(rank for rank, hit in enumerate(hits) if hit.kind == "exact")
    proposed = deque(rank for rank, hit in enumerate(hits) if hit.kind != "exact")
    ranks: list[int] = []
    for _ in range(number):
        ranks = [proposed.popleft() for _ in range(min(kept_for_repairs, len(proposed)))]
        while len(ranks) < size and (exact or proposed):
            is_exact_next = not proposed or (exact and exact[0] < proposed[0])
            ranks.append((exact if is_exact_next else proposed).popleft())
    return [hits[rank] for rank in sorted(ranks)]

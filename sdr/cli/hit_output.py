"""Hits as a table, as JSON Lines or as CSV."""

import sys
from collections.abc import Iterable, Iterator
from itertools import groupby

from rich.cells import cell_len, set_cell_size

from sdr.cli.terminal import console, print_wrapped, width
from sdr.helpers.plain_text import counted, json_line, printable
from sdr.language.english import STOP_WORDS
from sdr.results import HIT_COLUMNS, Evidence, Hit, Results, clock, csv_row
from sdr.search.hit_pages import HITS_PER_RECORDING


def print_json_lines(every: Iterable[Results]) -> None:
    for results in every:
        for hit in results.hits + results.possible:
            print(json_line(hit.to_dict()))


def csv_rows(every: Iterable[Results]) -> Iterator[Iterable[object]]:
    for number, results in enumerate(every):
        if number == 0:
            yield HIT_COLUMNS
        yield from map(csv_row, results.hits + results.possible)


def print_tables(
    every: Iterable[Results],
    explain: bool,
    figures: bool,
    titled: bool,
    recordings: int | None = None,
) -> None:
    """With a number of `recordings` to show, 0 for all, the hits are grouped by recording."""
    for results in every:
        for line in (f"{results.query}: " * titled + results.summary).split("\n"):
            print_wrapped(line)
        if any(term.unlisted for term in results.terms):
            print("--possible lists the less likely ones.")
        table = _Table(results, explain or figures, figures)
        if results.hits:
            print(f"{counted(results.total, 'hit')} in {counted(results.recordings, 'recording')}.")
        if recordings is None:
            table.print_hits(results.hits)
        else:
            table.print_recordings(results.by_recording(), recordings)
        if results.total > len(results):
            print(f"\nShowing {len(results):,} of {results.total:,} hits. --limit 0 shows all.")
        if results.possible:
            print("\nPossible, but less likely:")
            table.print_hits(results.possible)
        if titled:
            print()


class _Table:
    """A line per hit, under its recording's title and date, within the terminal's width."""

    def __init__(self, results: Results, explain: bool, figures: bool) -> None:
        hits = results.hits + results.possible
        self.explain, self.figures = explain, figures
        self.names_terms = len({t.term for t in results.terms} | {hit.term for hit in hits}) > 1
        self.time_width = max((len(clock(hit.start)) for hit in hits), default=0)
        self.score_width = max((len(_standing(hit)) for hit in hits), default=0)
        self.console = console() if sys.stdout.isatty() else None

    def print_hits(self, hits: list[Hit]) -> None:
        for _, run in groupby(hits, lambda hit: hit.recording):
            self._print_group(list(run))

    def print_recordings(self, groups: dict[str, list[Hit]], limit: int) -> None:
        for hits in list(groups.values())[: limit or None]:
            shown = hits[:HITS_PER_RECORDING] if limit else hits
            self._print_group(sorted(shown, key=lambda hit: hit.word), counted(len(hits), "hit"))
        if limit and (len(groups) > limit or any(h[HITS_PER_RECORDING:] for h in groups.values())):
            shown_groups = f"{min(limit, len(groups)):,} of {counted(len(groups), 'recording')}"
            print(f"\nShowing the best hits of {shown_groups}. --limit 0 shows all.")

    def _print_group(self, hits: list[Hit], count: str = "") -> None:
        first = hits[0]
        about = "".join(f", {part}" for part in (first.date, count) if part)
        print()
        self._print(("", _cut(printable(first.heading), width() - len(about)), about), "bold")
        for hit in hits:
            self._print_hit(hit)

    def _print_hit(self, hit: Hit) -> None:
        cells = clock(hit.start).rjust(self.time_width), _standing(hit).ljust(self.score_width)
        lead = "  " + "".join(f"{cell}  " for cell in cells if cell)
        remark = f"heard {hit.heard}" if hit.repaired else ""
        remark = f"{hit.term}?" if hit.kind != "exact" and self.names_terms else remark
        room = width() - len(lead)
        match = _shortened(hit.match, room - 2)
        marked = _cut(printable(f"[{match}]" + (f" ({remark})" if remark else "")), room)
        before, after = _within(
            printable(hit.before), printable(hit.after), room - cell_len(marked)
        )
        style = "bold green" if hit.kind == "exact" else "bold yellow"
        self._print((lead + before, marked, after), style)
        if self.explain and hit.evidence:
            for line in _reasons(hit, hit.evidence) + _figures(hit.evidence) * self.figures:
                print_wrapped(f"      {line}")

    def _print(self, parts: tuple[str, str, str], style: str) -> None:
        """The middle part stands out in a terminal."""
        if self.console:
            from rich.text import Text

            self.console.print(Text.assemble(parts[0], (parts[1], style), parts[2]), soft_wrap=True)
        else:
            print("".join(parts))


def _cut(text: str, room: int) -> str:
    return text if cell_len(text) <= room else set_cell_size(text, room - 3).rstrip() + "..."


def _shortened(match: str, room: int) -> str:
    """Words that were near each other stand at its two ends, so its middle goes."""
    words = match.split(" ")
    head, tail = words[: len(words) // 2], words[len(words) // 2 :]
    while cell_len(match) > room and len(head) + len(tail) > 2:
        head, tail = (head[:-1], tail) if len(head) > len(tail) else (head, tail[1:])
        match = " ".join([*head, "...", *tail])
    return match


def _within(before: str, after: str, room: int) -> tuple[str, str]:
    """Drop the farthest words of the longer side until both fit."""
    while cell_len(before) + cell_len(after) > room:
        if cell_len(before) > cell_len(after):
            before = before.partition(" ")[2]
        else:
            after = after.rpartition(" ")[0]
    return before, after


def _standing(hit: Hit) -> str:
    if hit.repaired:
        return "confirmed" if hit.repaired == "confirmed" else "repaired"
    return "exact" if hit.kind == "exact" else f"{min(hit.score, 0.99):.2f}"


def _reasons(hit: Hit, evidence: Evidence) -> list[str]:
    reasons = list(evidence.reasons)
    if evidence.among_alternatives:
        reasons.insert(0, "among the recogniser's own alternatives, and the score is its own")
    if company := [word for word in evidence.context_words if word not in STOP_WORDS]:
        reasons.append(f"near words that go with {hit.term}: {', '.join(company)}")
    else:
        reasons.append(f"near none of the words that go with {hit.term} in this archive")
    times = counted(evidence.heard_in_archive, "time")
    return [f"- {reason}" for reason in (*reasons, f'"{hit.heard}" is in the archive {times}')]


def _figures(evidence: Evidence) -> list[str]:
    query, heard = (
        " ".join(f"{phone:2}" for phone in phones.split())
        for phones in (evidence.query_phones, evidence.heard_phones)
    )
    context = "none of the query's context words"
    if evidence.context_words:
        context = (
            f"{', '.join(evidence.context_words)} "
            f"(PMI sum {evidence.pmi_sum:.1f}, KL {evidence.kl_divergence:.2f})"
        )
    return [
        f"query    {query}",
        f"heard    {heard}  (distance {evidence.phonetic_distance:.2f})",
        f"context  {context}",
        f"counts   query in this recording: {evidence.query_in_recording}, "
        f"heard form in the archive: {evidence.heard_in_archive}",
    ]

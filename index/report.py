"""Apart from the readers, which a search has no need to load."""

from dataclasses import dataclass, field


@dataclass
class IndexReport:
    """What one run of indexing did."""

    added: list[str] = field(default_factory=list)  # recording ids
    updated: list[str] = field(default_factory=list)
    unchanged: list[str] = field(default_factory=list)
    background: list[str] = field(default_factory=list)  # added or updated
    words: int = 0  # in the added and updated recordings
    warnings: list[str] = field(default_factory=list)
    failures: list[str] = field(default_factory=list)  # a message per file that was left out
    lapsed: list[str] = field(default_factory=list)  # a message per repair or rejection dropped
    resumed: int = 0  # words whose shards an interrupted run had finished
    shards: int = 0  # in the archive afterwards

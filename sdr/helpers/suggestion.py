"""What both a search and a write say about a probable typing mistake."""

from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True)
class Suggestion:
    """For a term that is probably a typing mistake."""

    typed: str
    meant: str
    count: int  # exact hits for `meant`

    def __str__(self) -> str:
        return f"Did you mean {self.meant} ({self.count:,})?"

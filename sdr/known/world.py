"""The bundled names of world news."""

from functools import cache
from pathlib import Path

from sdr.errors import SdrError
from sdr.known.table import NameTable

BUNDLED = Path(__file__).parent.parent / "data" / "world_names"


@cache
def world_names() -> NameTable:
    try:
        return NameTable.load(BUNDLED)
    except (OSError, ValueError, LookupError, TypeError) as error:
        raise SdrError(
            f"The names of world news in {BUNDLED} are damaged. Reinstall sdr."
        ) from error

"""Write a file whole or not at all."""

import secrets
from contextlib import suppress
from pathlib import Path

from sdr.errors import InputError
from sdr.helpers.system_faults import explained


def replace_file(path: Path, content: bytes) -> None:
    """Replacing the name leaves no half-written file, and writes through no link."""
    unfinished = path.with_name(f".{secrets.token_hex(8)}.part")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        unfinished.write_bytes(content)
        unfinished.replace(path)
    except OSError as error:
        raise unwritable(path, error) from error
    finally:
        with suppress(OSError):
            unfinished.unlink()


def unwritable(path: Path, error: OSError) -> InputError:
    return InputError(f"Cannot write {path}: {explained(error)} Or name another place with --out.")

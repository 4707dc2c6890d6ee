"""The zip file around a Word document or an Excel workbook."""

import io
import re
import zipfile
from collections.abc import Collection, Iterator
from contextlib import contextmanager

from sdr.transcripts.limits import (
    MAX_FILE_BYTES,
    MAX_FILE_MEGABYTES,
    MAX_OFFICE_ATTRIBUTES,
    MAX_OFFICE_CHARACTERS,
    MAX_OFFICE_TAGS,
    MAX_TAG_ATTRIBUTES,
    MAX_ZIP_PARTS,
)
from sdr.transcripts.pieces import Malformed

_XML_PARTS = (".xml", ".rels")
_CROWDED_TAG = re.compile(rb"<[^<=>]*+=(?:[^<=]*+=){%d}" % MAX_TAG_ATTRIBUTES)
_SIMPLER = "Save it as text or CSV, or split it."


@contextmanager
def damage_explained() -> Iterator[None]:
    """zipfile and openpyxl raise a dozen kinds of error on a damaged file."""
    try:
        yield
    except Malformed as fault:
        raise Malformed(str(fault)) from fault  # a line of a part inside would mislead
    except MemoryError:
        raise
    except Exception as error:
        raise Malformed(
            "a zip, Word or Excel file that is damaged or locked. Copy it or save it again."
        ) from error


def xml_parts(data: bytes) -> dict[str, bytes]:
    """By name. Pictures and sound are left packed."""
    with damage_explained(), zipfile.ZipFile(io.BytesIO(data)) as package:
        if len(package.infolist()) > MAX_ZIP_PARTS:
            raise Malformed(f"a zip file of over {MAX_ZIP_PARTS:,} parts. Unpack it first.")
        parts = [part for part in package.infolist() if part.filename.endswith(_XML_PARTS)]
        if sum(part.file_size for part in parts) > MAX_FILE_BYTES:
            raise too_large()
        found = {part.filename: unpacked(package, part) for part in parts}
    _check_work(found.values())
    return found


def _check_work(parts: Collection[bytes]) -> None:
    """Counting bytes is a hundred times faster than parsing them."""

    def count(mark: bytes) -> int:
        return sum(part.count(mark) for part in parts)

    if count(b"<") - count(b"</") > MAX_OFFICE_TAGS:
        raise Malformed(f"more than the limit of {MAX_OFFICE_TAGS:,} XML tags inside. {_SIMPLER}")
    if count(b"=") + count(b"&") > MAX_OFFICE_ATTRIBUTES or any(map(_CROWDED_TAG.search, parts)):
        raise Malformed(
            f"more than the limit of {MAX_OFFICE_ATTRIBUTES:,} XML attributes inside, or of "
            f"{MAX_TAG_ATTRIBUTES:,} in one tag. {_SIMPLER}"
        )


def unpacked(package: zipfile.ZipFile, part: zipfile.ZipInfo) -> bytes:
    """No more than the size that the part declares."""
    if part.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise zipfile.BadZipFile  # Office uses no others, and they unpack without a bound
    with package.open(part) as file:
        return file.read(part.file_size + 1)


def too_much_text() -> Malformed:
    return Malformed(f"more than the limit of {MAX_OFFICE_CHARACTERS:,} characters. {_SIMPLER}")


def too_large() -> Malformed:
    return Malformed(f"unpacks to more than the limit of {MAX_FILE_MEGABYTES} MB. Split the file.")

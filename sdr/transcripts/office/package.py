"""The zip file around a Word document or an Excel workbook."""

import io
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager

from sdr.transcripts.limits import MAX_FILE_BYTES, MAX_FILE_MEGABYTES, MAX_ZIP_PARTS
from sdr.transcripts.pieces import Malformed

_XML_PARTS = (".xml", ".rels")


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
        return {part.filename: unpacked(package, part) for part in parts}


def unpacked(package: zipfile.ZipFile, part: zipfile.ZipInfo) -> bytes:
    """No more than the size that the part declares."""
    if part.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise zipfile.BadZipFile  # Office uses no others, and they unpack without a bound
    with package.open(part) as file:
        return file.read(part.file_size + 1)


def too_large() -> Malformed:
    return Malformed(f"unpacks to more than the limit of {MAX_FILE_MEGABYTES} MB. Split the file.")

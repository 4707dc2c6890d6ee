"""Map a file into memory without keeping it open. The mapping also outlives the file's name."""

import ctypes
import mmap
import os
import weakref
from functools import cache
from pathlib import Path

_FAILED = ctypes.c_void_p(-1).value


def mapped(path: Path) -> memoryview:
    """The file's bytes. The system reads them when they are first used."""
    with path.open("rb", buffering=0) as file:
        if not (size := os.fstat(file.fileno()).st_size):
            return memoryview(b"")
        if os.name != "posix":
            return memoryview(mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ))
        # Before Python 3.13, `mmap.mmap` holds a descriptor, and a process may have only 256.
        address = _system().mmap(None, size, mmap.PROT_READ, mmap.MAP_SHARED, file.fileno(), 0)
        if address == _FAILED:
            raise OSError(ctypes.get_errno(), os.strerror(ctypes.get_errno()), str(path))
    region = (ctypes.c_ubyte * size).from_address(address)
    weakref.finalize(region, _system().munmap, address, size).atexit = False
    return memoryview(region).cast("B").toreadonly()


@cache
def _system() -> ctypes.CDLL:
    library = ctypes.CDLL(None, use_errno=True)
    region = ctypes.c_void_p, ctypes.c_size_t
    library.mmap.argtypes = *region, ctypes.c_int, ctypes.c_int, ctypes.c_int, ctypes.c_long
    library.mmap.restype = ctypes.c_void_p
    library.munmap.argtypes = region
    return library

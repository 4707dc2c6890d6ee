"""The errors that sdr raises on purpose. Each message names the place and the next step."""


class SdrError(Exception):
    """Something that the user can put right."""


class InputError(SdrError):
    """A file that cannot be read as what it should be."""


class QueryError(SdrError):
    """A query or an option that makes no sense."""


class ArchiveError(SdrError):
    """An archive that is missing, foreign, damaged or busy."""


class StaleHit(QueryError):
    """A verdict on something that is no longer as it was shown."""

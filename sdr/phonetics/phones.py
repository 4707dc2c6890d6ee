"""The 39 phones of CMUdict. A pronunciation is `bytes`, one index into `PHONES` per phone."""

PHONES = (
    *("AA", "AE", "AH", "AO", "AW", "AY", "B", "CH", "D", "DH", "EH", "ER", "EY", "F", "G", "HH"),
    *("IH", "IY", "JH", "K", "L", "M", "N", "NG", "OW", "OY", "P", "R", "S", "SH", "T", "TH"),
    *("UH", "UW", "V", "W", "Y", "Z", "ZH"),
)
_INDEX = {phone: index for index, phone in enumerate(PHONES)}


def encode(phones: str) -> bytes:
    """Read "IH R AA K". Raises KeyError for a phone that CMUdict does not use."""
    return bytes(_INDEX[phone] for phone in phones.split())


def decode(pronunciation: bytes) -> str:
    return " ".join(PHONES[index] for index in pronunciation)

"""The ontology dictionary: semantic classes that hold in any domain."""

from sdr.correctors.domain import Domain

_CLASSES = {
    "@number": "zero two three four five six seven eight nine ten eleven twelve thirteen fourteen "
    "fifteen sixteen seventeen eighteen nineteen twenty thirty forty fifty sixty seventy eighty "
    "ninety",
    "@magnitude": "hundred thousand million billion trillion",
    "@ordinal": "first second third fourth fifth sixth seventh eighth ninth tenth",
    "@weekday": "monday tuesday wednesday thursday friday saturday sunday",
    "@month": "january february march april june july august september october november december",
    "@season": "spring summer autumn winter",
    "@daytime": "morning afternoon evening night noon midnight",
    "@period": "minute minutes hour hours day days week weeks month months year years",
    "@currency": "dollar dollars cent cents pound pounds euro euros yen yuan rupee rupees",
    "@measure": "mile miles kilometre kilometres kilometer kilometers inch inches feet ton tons "
    "gram grams kilogram kilograms litre litres liter liters gallon gallons degree degrees",
    "@colour": "black white red green blue yellow brown grey gray orange purple pink",
    "@kin": "mother father son daughter brother sister husband wife uncle aunt cousin",
    "@continent": "africa antarctica asia australia europe",
}  # "one" and "may" are left out: they are more often other words


def with_ontology(domain: Domain) -> Domain:
    """The domain's own classes come first. They are marked "%", as general ones are "@"."""
    own = [(name if name[0] in "%@" else f"%{name}", phrase) for name, phrase in domain.entries]
    general = [(name, word) for name, words in _CLASSES.items() for word in words.split()]
    return Domain([*sorted(own, key=lambda entry: entry[0][0] == "@"), *general])

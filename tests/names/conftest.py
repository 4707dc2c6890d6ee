import pytest

STORY = (
    "The envoy flew to {0} on Monday, and the talks in {1} went on all night.",
    "Aid has not reached {2}, said the minister, and {3}'s port stays shut.",
    "They watched a cartoon at home, and then we heard from Belgrade again.",
)


@pytest.fixture
def story(archive_of):
    """One city under three forms, beside another that merely resembles it."""
    days = (
        ("Belgorod", "Belgarod", "Belgarod", "Belgarod"),
        ("Belgarod", "bell Garod", "Belgorod", "Belgorod"),
    )
    text = "\n".join(STORY)
    return archive_of({f"{day}.txt": text.format(*own) for day, own in enumerate(days)})


@pytest.fixture
def city(story, register):
    register("Belgarod", ["Belgarod", "Belgorod", "bell Garod"])
    register("Belgrade", ["Belgrade"], "dictionary")
    return story


@pytest.fixture
def named():
    """The one name that has a heard form."""

    def find(names, heard):
        (name,) = (name for name in names if heard in [form.heard for form in name.forms])
        return name

    return find

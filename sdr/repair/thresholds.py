"""The scores from which a repair is offered as possible, shown as a hit, and written."""

POSSIBLE_FROM = 0.05
DEFAULT_THRESHOLD = 0.35
# Stricter than the threshold for showing a repair: a false one costs more than a missed one.
WRITE_THRESHOLD = 0.8
# A catalogue record speaks for its names, and known names are held back, so less will do there.
CATALOGUE_THRESHOLD = 0.4

"""Bounds on input, far above real use, so that a wrong file is refused before it fills memory."""

MAX_FILE_MEGABYTES = 256  # on disk, and again after gzip or zip is undone
MAX_FILE_BYTES = MAX_FILE_MEGABYTES * 2**20
MAX_LINES = 10_000_000
MAX_WORDS = 20_000_000
MAX_WORD_CHARACTERS = 1_000
MAX_UNSPACED_CHARACTERS = 100_000  # Chinese or Thai: a whole paragraph is one source word
MAX_ZIP_PARTS = 10_000
MAX_CELLS = 50_000_000  # of a sheet, with the empty ones
MAX_PAPER_PAGES = 2_000  # of a PDF file; the rest is left unread
MAX_PAPER_CHARACTERS = 10_000_000  # likewise, and of HTML and Markdown
MAX_FEED_TAGS = 500_000  # opening ones, without the HTML of show notes
MAX_EPISODES = 50_000
MAX_EPISODE_TAGS = 2_000
MAX_RECORDS = 250_000  # of PBCore
MAX_RECORD_TAGS = 200_000  # opening and closing, in the average record
MAX_NESTING = 100  # of JSON and XML

"""All shards read as one text: by word, by sound, by spelling, and with its edits."""

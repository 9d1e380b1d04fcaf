"""The exit statuses of every command. Loaded on each start, so it imports nothing."""

DONE = 0
SOME_ROWS_FAILED = 1
NOTHING_DONE = 2

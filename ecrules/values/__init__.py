"""One written value: a number, a date, a code or a word."""

"""Table files in every format and dialect, in and out. It knows no rules."""

"""Section 10 and its commentary: how true the shell must be, and what it costs if it is not."""

"""Linear Sanders-Koiter shell theory."""

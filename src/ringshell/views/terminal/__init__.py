"""Each result as text and tables."""

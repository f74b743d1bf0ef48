"""Each result as a Matplotlib figure."""

"""The pieces of the shell in coupled harmonics."""

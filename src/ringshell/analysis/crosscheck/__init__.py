"""The classical methods beside the numerical results."""

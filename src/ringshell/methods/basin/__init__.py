"""The David Taylor Model Basin's methods, discretised."""

"""The loads on a hull, in terms that any method can apply."""

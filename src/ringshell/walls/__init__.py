"""A wall's law: stiffness, stresses, failure index and mass."""

"""The ways to turn a case into matrices and solve them."""

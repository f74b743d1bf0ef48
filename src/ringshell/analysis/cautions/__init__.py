"""What a user must know beside any number, by its subject."""

"""What a hull is made of."""

"""What collapse needs for layered walls alone."""

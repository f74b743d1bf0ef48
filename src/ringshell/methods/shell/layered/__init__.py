"""What the shell method needs for layered walls alone."""

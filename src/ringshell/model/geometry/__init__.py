"""The hull laid out: its walls, rings and parts in their places."""

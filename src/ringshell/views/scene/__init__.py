"""Shapes in 3D."""

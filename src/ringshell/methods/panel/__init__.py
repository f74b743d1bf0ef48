"""Curved plates in axial compression."""

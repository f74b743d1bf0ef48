"""Meshes for ParaView, and CalculiX decks."""

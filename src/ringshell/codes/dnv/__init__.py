"""DNV-RP-C202, Buckling strength of shells: the shell between rings, the rings, cones and columns.

Rebuilt from open programs, whose clause numbers these are. Compression is positive.
"""

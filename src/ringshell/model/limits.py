"""Sizes past which input is refused before anything is allocated. Each is far above real use."""

FILE_BYTES = 64_000_000
RINGS = 5_000
SEGMENTS = 500
PLIES = 1_000  # of one wall
MERIDIAN_POINTS = 20_000
PRESSURE_POINTS = 10_000
STRINGERS = 5_000
WAVES = 2_000
ELEMENTS = 60_000
SOLID_NODES = 150_000
BRICKS = 500_000
SURFACE_POINTS = 5_000_000
IMPERFECTIONS = 1_000
TABLE_ROWS = 500_000  # of a curve, or of measured radii
SWEEP_ROWS = 1_000_000

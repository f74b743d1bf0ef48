"""Large deflection, yielding and imperfections."""

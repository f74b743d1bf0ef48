"""Stringers, smeared into the wall's stiffness."""

import numpy as np

from ringshell.model.geometry.sections import Section
from ringshell.model.quantities import Array


def smeared_stringers(section: Section, spacing: Array, thickness: Array) -> Array:
    """What stringers add: stretching and bending about the wall's mid-surface, and St Venant torsion."""
    assert section.inertia is not None
    law = np.zeros((*thickness.shape, 6, 6))
    e = section.material.youngs_modulus / spacing
    z = section.sign * (thickness / 2 + section.centroid_height)
    law[..., 0, 0] = e * section.area
    law[..., 0, 3] = law[..., 3, 0] = e * section.area * z
    law[..., 3, 3] = e * (section.inertia + section.area * z**2)
    law[..., 5, 5] = e / (2 + 2 * section.material.poisson_ratio) * section.torsion_constant / 4
    return law

"""Stringers, smeared into the wall's stiffness."""

import numpy as np

from ringshell.model.geometry.sections import Section
from ringshell.model.quantities import Array
from ringshell.walls.axes import E1, K1, STRAINS, TWIST


def smeared_stringers(section: Section, spacing: Array, thickness: Array) -> Array:
    """What stringers add: stretching and bending about the wall's mid-surface, and St Venant torsion."""
    assert section.inertia is not None
    law = np.zeros((*thickness.shape, STRAINS.stop, STRAINS.stop))
    e = section.material.youngs_modulus / spacing
    z = section.sign * (thickness / 2 + section.centroid_height)
    law[..., E1, E1] = e * section.area
    law[..., E1, K1] = law[..., K1, E1] = e * section.area * z
    law[..., K1, K1] = e * (section.inertia + section.area * z**2)
    law[..., TWIST, TWIST] = e / (2 + 2 * section.material.poisson_ratio) * section.torsion_constant / 4
    return law

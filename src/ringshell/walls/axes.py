"""The places of a wall's strains and stresses in their arrays. 1 is the meridian, and 2 the hoop."""

E1, E2, SHEAR, K1, K2, TWIST = range(6)
"""The strains e1, e2, γ, κ1, κ2 and 2 κ12, and the resultants that go with them."""
STRAINS, STRETCHES, MEMBRANE = slice(E1, TWIST + 1), slice(E1, SHEAR), slice(E1, K1)
BENDING, CURVATURES = slice(K1, TWIST + 1), slice(K1, TWIST)

PLANE, TRANSVERSE, THROUGH = slice(0, 3), slice(3, 5), 5
"""The stresses in a layer: ss, θθ and sθ; then, if they are known, sn and θn; and nn."""

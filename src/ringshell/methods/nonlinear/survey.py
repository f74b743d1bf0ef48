"""Reduces measured radii to harmonics along the hull."""

from collections.abc import Callable

import numpy as np

from ringshell.discrete.circle import Wave
from ringshell.model.errors import InputError
from ringshell.model.geometry.hull import Hull
from ringshell.model.quantities import Array
from ringshell.results.warnings import Caution

_MOST_WAVES = 24
_SMALLEST = 0.03  # of the largest harmonic
_FARTHEST = 0.1  # of the radius


def fit_circle(angles: Array, radii: Array) -> Array:
    """Coefficients (n, cos and sin) of the radius about the section's own centre."""
    x, y = radii * np.cos(angles), radii * np.sin(angles)
    around = np.sort(angles % (2 * np.pi))
    gap = np.diff(around, append=around[0] + 2 * np.pi).max()
    top = min(int(np.pi / gap + 1e-6), _MOST_WAVES)  # the shortest wave that the widest gap resolves
    if top < 2:
        raise InputError("has a gap of over 90° between readings: measure all round, with angles in degrees")
    for _ in range(4):
        phases = np.outer(angles, np.arange(top + 1))
        basis = np.stack([np.cos(phases), np.sin(phases)], axis=2).reshape(len(radii), -1)
        terms = np.linalg.lstsq(basis, radii, rcond=0.2)[0].reshape(-1, 2)
        x, y = x - terms[1, 0], y - terms[1, 1]
        angles, radii = np.arctan2(y, x), np.hypot(x, y)
    terms[1] = 0
    return np.pad(terms, ((0, _MOST_WAVES - top), (0, 0)))


def harmonics_of(readings: Array, hull: Hull) -> tuple[dict[Wave, Callable[[Array], Array]], list[Caution]]:
    """The amplitude along x of each harmonic, and warnings.

    ``readings`` has rows of station, angle in degrees and radius. An end with no reading is taken as round.
    """
    from scipy.interpolate import CubicSpline

    length = hull.length
    station, angle, radius = readings.T
    stations, sections = np.unique(station), []
    for x in stations.tolist():
        here, nominal = station == x, hull.radius_at(x)
        if not 0 <= x <= length or np.abs(radius[here] / nominal - 1).max() > _FARTHEST:
            raise InputError(
                f"imperfection.radii: station {x:g} should lie from 0 to {length:g}, with radii near "
                f"{nominal:g}. Give both in the case's unit of length"
            )
        try:
            sections.append(fit_circle(np.radians(angle[here]), radius[here]))
        except InputError as error:
            raise InputError(f"imperfection.radii: station {x:g} {error}") from None
        sections[-1][0] = sections[-1][0, 0] - nominal, 0
    table = np.array(sections)
    table[:, 0] -= table[:, 0].mean(axis=0)  # so it does not matter which face was measured
    waves = table[..., 0] + 1j * table[..., 1]
    at, n = np.unravel_index(np.abs(waves[:, 2:]).argmax(), waves[:, 2:].shape)
    waves = waves * np.exp(-1j * np.arange(_MOST_WAVES + 1) * np.angle(waves[at, n + 2]) / (n + 2))  # a crest at θ = 0
    table = np.stack([waves.real, waves.imag], axis=2)
    sizes = np.abs(table).max(axis=0)
    kept = sizes > max(_SMALLEST * sizes.max(), 1e-9 * radius.max())
    dropped = np.hypot(*(sizes * ~kept).T).sum()
    notes = []
    if dropped > sizes.max() / 100:
        notes.append(
            Caution(
                "survey-harmonics-left-out",
                f"Small measured harmonics, adding up to {dropped:.3g}, were left out. If that is not small beside the "
                "wall's thickness, add it as an interframe imperfection.",
            )
        )
    ends = int(stations[0] > 0), int(stations[-1] < length)
    xs = np.pad(stations, ends, constant_values=(0.0, length))
    splines: dict[Wave, Callable[[Array], Array]] = {
        Wave(int(n), bool(sine)): CubicSpline(xs, np.pad(table[:, n, sine], ends), bc_type="natural")
        for n, sine in np.argwhere(kept)
    }
    return splines, notes

"""Turns a case's imperfections into stress-free displacements of the shell mesh, one for each harmonic."""

from collections.abc import Iterable
from functools import cached_property

import numpy as np

from ringshell.discrete.circle import Wave
from ringshell.methods.nonlinear.coupled_shell import Departure, operator
from ringshell.methods.nonlinear.load_path import Structure
from ringshell.methods.nonlinear.survey import harmonics_of
from ringshell.methods.shell.fields import Samples
from ringshell.model.errors import InputError
from ringshell.model.geometry.hull import Hull
from ringshell.model.imperfections import Imperfection
from ringshell.model.quantities import Array
from ringshell.results.warnings import Caution

NO_MODE = "imperfection.shape = 'mode', but this load has no such buckling mode: use another shape"


def check_fit(given: Imperfection, hull: Hull) -> None:
    if given.shape != "mode" and not hull.length:
        raise InputError(f"imperfection.shape = {given.shape!r} needs a cylinder or cone: use 'mode'")
    if given.shape == "tilt" and not (hull.rings and all(ring.section.plates for ring in hull.rings)):
        raise InputError("imperfection.shape = 'tilt' needs rings, each with its web_height: add them or remove it")


def radial_profile(given: Imperfection, hull: Hull, x: Array) -> Array:
    """An "overall", "interframe" or "bow" shape of unit amplitude."""
    frames = np.array([0.0, hull.length] if given.shape == "overall" else hull.frames)
    lobes = np.sin(np.pi * np.interp(x, frames, np.arange(len(frames))))
    return np.abs(lobes) if given.shape == "bow" else lobes


class Departures:
    def __init__(self, structure: Structure) -> None:
        self.structure, self.model, self.hull = structure, structure.model, structure.model.hull
        mesh = self.model.mesh
        self.ring = mesh.column("ring")
        self.on_ring = (self.ring >= 0)[:, None]
        roots = np.vstack([mesh.places[mesh.ring_nodes], [0.0, 1.0]])[self.ring]
        at = self.model.points.at
        self.x = np.where(self.on_ring, roots[:, :1], np.clip(at.x, 0, self.hull.length))  # a ring moves as its root
        self.dx, self.dr = (at.x - roots[:, :1]) * self.on_ring, (at.r - roots[:, 1:]) * self.on_ring
        self.root_radius = roots[:, 1:]
        self._known: dict[Imperfection, tuple[Departure, str, list[Caution]]] = {}  # a mode costs a scan over n

    def of(self, imperfections: Iterable[Imperfection]) -> tuple[Departure, list[str], list[Caution]]:
        """The sum of the imperfections, each in words, and warnings."""
        total: dict[Wave, Array] = {}
        words, warnings = [], list[Caution]()
        for given in imperfections:
            if given not in self._known:
                self._known[given] = self._one(given)
            parts, name, notes = self._known[given]
            words.append(name)
            warnings += notes
            for wave, part in parts.items():
                total[wave] = total.get(wave, 0.0) + part
        return {wave: part for wave, part in total.items() if part.any()}, words, warnings

    def _one(self, given: Imperfection) -> tuple[Departure, str, list[Caution]]:
        check_fit(given, self.hull)
        if given.radii is not None:
            profiles, notes = harmonics_of(np.array(given.radii), self.hull)
            parts = {wave: self._fitted(wave.n, profile(self.x)) for wave, profile in profiles.items()}
            return parts, f"measured, n = {', '.join(map(str, sorted({wave.n for wave in parts})))}", notes
        n, unit = self._unit(given)
        return (
            {Wave(n): (given.amplitude or 0.0) * unit},
            f"{given.shape}, n = {n}, amplitude {given.amplitude:.4g}",
            [],
        )

    def size(self, departure: Departure) -> dict[Wave, float]:
        """The largest motion of each harmonic, normal to the wall or along it in a ring."""
        rows = operator(self._fine, [0])[0]
        motions = {wave: np.abs(np.einsum("epim,em->iep", rows[:, :, 9:], part)) for wave, part in departure.items()}
        return {wave: float(np.maximum(w, u * self.on_ring).max()) for wave, (u, _, w) in motions.items()}

    @cached_property
    def _fine(self) -> Samples:
        return Samples(self.model.mesh, np.linspace(-1, 1, 17) * (1 - 1e-4), like=self.model.points)  # off a pole

    def _unit(self, given: Imperfection) -> tuple[int, Array]:
        n, hull = given.waves or 0, self.hull
        if given.shape == "mode":
            return self._mode(given.waves)
        if given.shape == "tilt":
            heights = np.array([*(ring.section.sign * ring.section.height for ring in hull.rings), 1.0])
            return n, self._fitted(n, 0 * self.x, -1 / heights[self.ring][:, None])
        return n, self._fitted(n, radial_profile(given, hull, self.x))

    def _mode(self, waves: int | None) -> tuple[int, Array]:
        linear = self.structure.linear
        root = linear.critical([2, 4, 8, 16] if waves is None else [waves])
        if waves is None:
            root = linear.critical(list(range(linear.last_wave(root.load if root else linear.ceiling) + 1)), root)
        if root is None:
            raise InputError(NO_MODE)
        part, normal = root.vector[self.model.mesh.unknowns], self._fine.motion(root.vector, root.n)[3]
        return int(root.n), part * np.sign(normal.flat[np.abs(normal).argmax()]) / self.size({Wave(0): part})[Wave(0)]

    def _fitted(self, n: int, radial: Array, turn: Array | float = 0.0) -> Array:
        """Least squares in each element. A ring's section moves and turns rigidly, and without shear."""
        at = self.model.points.at
        on_head = (self.model.on_wall & ~self.model.mesh.on_barrel)[:, None]
        radial = radial * np.where(on_head, np.abs(at.cos), 1.0)
        axial = -self.dr * turn
        hoop = n * (self.dr * radial / self.root_radius + self.dx * axial / at.r)
        radial = radial + self.dx * turn
        target = np.stack([at.cos * axial + at.sin * radial, hoop, at.cos * radial - at.sin * axial], axis=-1)
        rows = operator(self.model.points, [n])[0, :, :, 9:]
        return (np.linalg.pinv(rows.reshape(len(rows), -1, rows.shape[-1])) @ target.reshape(len(rows), -1, 1))[..., 0]

"""Equation 15 of DTMB 1073 on finite elements: a tilted web whose radial force falls towards the flange."""

from dataclasses import dataclass

import numpy as np

from ringshell.discrete.line import Elements
from ringshell.formulas.tilt import TiltedRing, TiltMoments
from ringshell.model.errors import ConvergenceError
from ringshell.solvers.eigen import Pencil, lowest


@dataclass(frozen=True)
class TiltedWeb:
    moments: TiltMoments
    buckling_force: float | None  # None for an outside ring


def tilted_web(ring: TiltedRing, force: float, tilt: float, averaged: bool = False) -> TiltedWeb:
    """With φ the added slope, D φ'' + F (δ - β z/d) (tilt + φ) = 0. ``averaged`` puts d/2 for z (36)."""
    d, (delta, beta) = ring.web_height, ring.shares
    elements = Elements(np.linspace(0, d, 5), [0.0])
    inside, tip = elements.inside, elements.at(np.array([float(d)]))
    used = np.flatnonzero(abs(inside.v).sum(axis=0))  # φ is the continuous field that is held at the root
    share = (1 if ring.side == "inside" else -1) * (delta - beta * (0.5 if averaged else inside.x / d))
    stiffness = inside.form((ring.rigidity, inside.dv)) + tip.form((ring.flange_stiffness, tip.v))
    pencil = Pencil.from_sparse(stiffness[used][:, used], inside.form((-share, inside.v))[used][:, used])
    weights, slopes = force * share * inside.weights, inside.v[:, used]
    solution, root = pencil.solve(force, tilt * (slopes.T @ weights)), lowest(pencil)
    if solution is None:
        raise ConvergenceError("the force is above the ring's buckling load: lower it")
    flange = float(-ring.flange_stiffness * (tip.v[:, used] @ solution)[0])
    moments = TiltMoments(flange + float(weights @ (tilt + slopes @ solution)), flange)
    return TiltedWeb(moments, None if root is None else float(root[0]))

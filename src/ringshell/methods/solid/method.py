"""The solid method."""

from ringshell.methods.interface import Method
from ringshell.methods.solid.buckling import buckle_solid
from ringshell.methods.solid.stress import solid_stress

SOLID = Method(
    buckle=lambda case, asked: buckle_solid(case, asked.waves, asked.pressure),
    stress=solid_stress,
    takes_dead_pressure=True,
)

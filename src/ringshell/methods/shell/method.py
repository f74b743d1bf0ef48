"""The shell method."""

from ringshell.methods.interface import Method
from ringshell.methods.shell.buckling import buckle_shell
from ringshell.methods.shell.stress import shell_stress

SHELL = Method(
    buckle=lambda case, asked: buckle_shell(case, asked.waves, asked.pressure, asked.critical_only),
    stress=shell_stress,
    takes_dead_pressure=True,
)

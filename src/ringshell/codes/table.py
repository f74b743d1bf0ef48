"""The table of design rules. A new rule is one module with a ``Rule``, and one line here."""

from ringshell.codes.api2u.rule import Api2uRule
from ringshell.codes.asme import Asme
from ringshell.codes.dnv.rule import Dnv
from ringshell.codes.en13445 import En13445
from ringshell.codes.interface import Rule
from ringshell.codes.nasa import NasaCaps, NasaCylinders

RULES: tuple[Rule, ...] = (
    Dnv(),
    Asme(),
    En13445(),
    NasaCylinders(),
    NasaCaps(),
    Api2uRule(),
)

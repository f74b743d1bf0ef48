"""The David Taylor Model Basin's methods, discretised, with the options that ``buckle --method`` leaves out."""

from ringshell.methods.basin.beam_column import beam_column
from ringshell.methods.basin.galletly_bart import galletly_bart_pressure, galletly_bart_yield
from ringshell.methods.basin.kendrick import buckle_kendrick as kendrick
from ringshell.methods.basin.tilted_web import tilted_web

__all__ = ["beam_column", "galletly_bart_pressure", "galletly_bart_yield", "kendrick", "tilted_web"]

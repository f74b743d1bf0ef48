"""The table of methods. Each loads when it is first used."""

from pkgutil import resolve_name

from ringshell.methods.interface import Method
from ringshell.model.errors import InputError, choose

METHODS = {
    "shell": "ringshell.methods.shell.method:SHELL",
    "solid": "ringshell.methods.solid.method:SOLID",
    "kendrick": "ringshell.methods.basin.kendrick:KENDRICK",
    "reynolds": "ringshell.methods.basin.reynolds:REYNOLDS",
    "galletly-bart": "ringshell.methods.basin.galletly_bart:GALLETLY_BART",
    "differences": "ringshell.methods.basin.differences:DIFFERENCES",
}


def method_named(name: str) -> Method:
    choose("method", name, tuple(METHODS))
    return resolve_name(METHODS[name])


def not_offered(name: str, job: str) -> InputError:
    """For a method that leaves the attribute ``job`` None."""
    others = [other for other in METHODS if getattr(method_named(other), job)]
    return InputError(f"method = {name!r} does not go with {job}: use one of {', '.join(others)}")

"""The Python names of `recorded/python-names.txt`, with the parameters of those that can be called."""

import inspect
from contextlib import suppress
from enum import Enum
from functools import cached_property
from importlib import import_module
from inspect import Parameter
from itertools import takewhile

from tests.release.recordings import RECORDED

VALUE = "value"

_MEMBERS = (classmethod, staticmethod, property, cached_property)


def names_today():
    """A name that cannot be imported is left out."""
    names = {}
    for line in (RECORDED / "python-names.txt").read_text().splitlines():
        module, *members = line.split()
        for member in members:
            with suppress(ModuleNotFoundError):
                names |= described(f"{module}.{member}", _imported(module, member))
    return names


def _imported(module_name, name):
    module = import_module(module_name)
    return getattr(module, name) if hasattr(module, name) else import_module(f"{module_name}.{name}")


def described(name, thing):
    """A class also gives the public methods and properties that it has from us, and not from a library."""
    if not inspect.isclass(thing):
        return {name: _parameters(thing)}
    if issubclass(thing, Enum):
        return dict.fromkeys([name, *(f"{name}.{member}" for member in thing.__members__)], VALUE)
    names = {name: _parameters(_constructor(thing))}
    for owner in thing.__mro__:
        if _package(owner) == _package(thing):
            for member, value in vars(owner).items():
                if not member.startswith("_") and (inspect.isfunction(value) or isinstance(value, _MEMBERS)):
                    names[f"{name}.{member}"] = _parameters(getattr(thing, member))
    return names


def _package(kind):
    return kind.__module__.partition(".")[0]


def _constructor(kind):
    """A struct or a named tuple has no `__init__`, and gives its own signature."""
    return kind if kind.__init__ is object.__init__ else kind.__init__


def _parameters(thing):
    """As in the source, without annotations or the values of defaults: `(a, b=, *, c)`."""
    if not callable(thing) or type(thing).__module__ == "typing":
        return VALUE
    parameters = list(inspect.signature(thing).parameters.values())
    if parameters and parameters[0].name == "self":
        del parameters[0]
    bare = [one.replace(annotation=Parameter.empty, default=_mark(one.default)) for one in parameters]
    return str(inspect.Signature(bare)).replace("=None", "=")


def _mark(default):
    return default if default is Parameter.empty else None


def name_breaches(released, today):
    for name, old in released.items():
        if name not in today:
            yield f"{name} is gone"
        elif old != today[name] and (VALUE in (old, today[name]) or not _takes_the_same_calls(old, today[name])):
            yield f"{name} was {old} and is now {today[name]}"


def _takes_the_same_calls(old, new):
    old_positional, old_names, old_required = _parsed(old)
    positional, names, required = _parsed(new)
    return positional[: len(old_positional)] == old_positional and old_names <= names and required <= old_required


def _parsed(parameters):
    """The names that may be given by place, all the names, and those that must be given."""
    words = [word for word in parameters.strip("()").split(", ") if word not in ("", "/")]
    names = [word.removesuffix("=") for word in words]
    positional = list(takewhile(lambda name: not name.startswith("*"), names))
    return positional, set(names) - {"*"}, {word for word in words if word.isidentifier()}

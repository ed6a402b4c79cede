"""The released names with their arguments. `interface.py TREE` prints those of another release."""

import inspect
import json
import sys
from importlib import import_module
from pathlib import Path

NAMES = Path(__file__).parent / "data" / "released_names.txt"
POSITIONAL = "POSITIONAL_ONLY", "POSITIONAL_OR_KEYWORD"
REQUIRED = "required"


def released_names():
    for line in NAMES.read_text().splitlines():
        if not line.startswith("#"):
            module, names = line.split(": ")
            yield from ((module, name) for name in names.split())


def look_up(path):
    """The object that `module:name.member` names."""
    module, names = path.split(":")
    found = import_module(module)
    for name in names.split("."):
        found = getattr(found, name)
    return found


def parameters_of(thing):
    """The name, kind and default of each parameter; None for what cannot be called."""
    if not (inspect.isfunction(thing) or inspect.ismethod(thing) or inspect.isclass(thing)):
        return None
    try:
        parameters = inspect.signature(thing).parameters.values()
    except ValueError:  # an exception has no signature
        return None
    return [[p.name, p.kind.name, _default_of(p)] for p in parameters]


def _default_of(parameter):
    if parameter.default is parameter.empty:
        return REQUIRED
    is_plain = isinstance(parameter.default, bool | int | float | str | None)
    return repr(parameter.default) if is_plain else "an object"


def broken_calls(old, new):
    """How a call that suits the `old` parameters can go wrong with the `new` ones."""
    if new is None:
        yield "it cannot be called"
        return
    kinds = {kind for _, kind, _ in new}
    places = {name: (place, kind, default) for place, (name, kind, default) in enumerate(new)}
    for place, (name, kind, default) in enumerate(old):
        if kind.startswith("VAR_"):
            if kind not in kinds:
                yield f"*{name} is gone"
        elif name not in places:
            yield f"{name} is gone"
        elif kind in POSITIONAL and places[name][:2] != (place, kind):
            yield f"{name} has moved"
        elif default not in (REQUIRED, places[name][2]):
            yield f"the default of {name} is no longer {default}"
    known = {name for name, *_ in old}
    for name, kind, default in new:
        if name not in known and default == REQUIRED and not kind.startswith("VAR_"):
            yield f"{name} is new and required"


def _with_members(path, thing):
    """It, and the public functions, classes and methods that it defines."""
    yield path, parameters_of(thing)
    if inspect.ismodule(thing):
        names = [
            n for n, v in vars(thing).items() if getattr(v, "__module__", "") == thing.__name__
        ]
    elif inspect.isclass(thing) and thing.__module__.startswith("cpso_"):
        names = [*vars(thing)]
    else:
        return
    for name in names:
        if not name.startswith("_"):
            yield from _with_members(f"{path}.{name}", getattr(thing, name))


def describe():
    """The parameters of those released names that this code has, and its command's options."""
    from cpso_lite.cli import cli

    names = {}
    for module, name in released_names():
        try:
            thing = look_up(f"{module}:{name}")
        except (ImportError, AttributeError):  # it came with a later release
            continue
        names.update(_with_members(f"{module}:{name}", thing))
    options = [
        f"{command.name} {option}{' (a flag)' if getattr(parameter, 'is_flag', False) else ''}"
        for command in cli.commands.values()
        for parameter in command.params
        for option in (*parameter.opts, *parameter.secondary_opts)
    ]
    return {"names": names, "options": options, "file": sys.modules["cpso_lite"].__file__}


if __name__ == "__main__":
    sys.path[0] = sys.argv[1]
    print(json.dumps(describe()))

"""The commands of `attestary`, with their flags and arguments."""

from argparse import ArgumentParser
from importlib import import_module

from attestary.api.cli.main import COMMANDS

_DEFAULT_VARIES = {"--workers"}  # With the machine's cores.


def commands_today():
    commands = {}
    for name in COMMANDS:
        parser = ArgumentParser(add_help=False)
        import_module(f"attestary.api.cli.{name}").configure(parser)
        commands |= _commands_of(parser, name)
    return commands


def _commands_of(parser, name):
    """A positional argument is known by its place, since no user types its name."""
    commands, place = {name: {}}, 0
    for action in parser._actions:
        if isinstance(action.choices, dict):
            for subcommand, subparser in action.choices.items():
                commands |= _commands_of(subparser, f"{name} {subcommand}")
        elif not action.option_strings:
            place += 1
            commands[name][f"argument {place}"] = _argument(action) | {"required": action.nargs not in ("?", "*")}
        elif action.dest != "help":
            commands[name] |= dict.fromkeys(action.option_strings, _argument(action))
    return commands


def _argument(action):
    is_plain = isinstance(action.default, str | int | float) and _DEFAULT_VARIES.isdisjoint(action.option_strings)
    return {
        "values": 1 if action.nargs is None else action.nargs,
        "required": action.required,
        "default": action.default if is_plain else None,
        "choices": action.choices and list(action.choices),
    }


def command_breaches(released, today):
    for command, old_arguments in released.items():
        if command not in today:
            yield f"{command} is gone"
            continue
        for name, new in today[command].items():
            if new["required"] and not old_arguments.get(name, {}).get("required"):
                yield f"{command} now requires {name}"
        for name, old in old_arguments.items():
            if (new := today[command].get(name)) is None:
                yield f"{command} lost {name}"
            elif (new["values"], new["default"]) != (old["values"], old["default"]):
                yield f"{command} {name} takes other values, or has another default"
            elif new["choices"] and not (old["choices"] and set(old["choices"]) <= set(new["choices"])):
                yield f"{command} {name} has fewer choices"

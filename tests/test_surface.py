"""What is promised to users stays: `surface.txt` may gain lines, and must lose none.

A line is a public name with its parameters, a documented member, or a command's option.
`python tests/test_surface.py` prints the present list.
"""

import inspect
from pathlib import Path

import click

import lrgen
from lrgen.cli import main

HERE = Path(__file__).resolve().parent


def parameters(name, function):
    """A keyword can move, so only a positional parameter has its place noted."""
    for place, parameter in enumerate(inspect.signature(function).parameters.values()):
        if parameter.name != "self" and not parameter.name.startswith("_"):
            is_keyword = parameter.kind is parameter.KEYWORD_ONLY
            yield f"{name}({'*' if is_keyword else place}: {parameter.name})"


def members(kind):
    """With those that only an instance has."""
    samples = []
    parser = lrgen.Parser(lrgen.load_grammar("pp-attachment"), resolver=samples.append)
    samples += (parser.run("I saw a man in the park"), parser, parser.table, parser.run("").error)
    samples += samples[0].candidates
    instances = (sample for sample in samples if kind in type(sample).__mro__)
    return {*getattr(kind, "__dataclass_fields__", ()), *dir(next(instances, kind))}


def python_surface(promised):
    built = (lrgen.Parser, lrgen.Analyzer, lrgen.Hooks, lrgen.Limits, lrgen.Tree)
    for module in lrgen, lrgen.resolvers:
        for short in module.__all__:
            value, name = getattr(module, short), f"{module.__name__}.{short}"
            yield name
            if inspect.isfunction(value) or value in built:
                yield from parameters(name, value)
            for member in members(value) if inspect.isclass(value) else ():
                if f"{name}.{member}" in promised:
                    yield f"{name}.{member}"
                    if callable(method := getattr(value, member, None)):
                        yield from parameters(f"{name}.{member}", method)


def command_surface(name, command):
    context = click.Context(command)
    yield name
    for option in (p for p in command.params if isinstance(p, click.Option)):
        for flag in option.opts:
            yield f"{name} {flag}"
        yield from (f"{name} {option.opts[-1]} {c}" for c in getattr(option.type, "choices", ()))
    for inner in command.list_commands(context) if isinstance(command, click.Group) else ():
        yield from command_surface(f"{name} {inner}", command.get_command(context, inner))


def promised():
    return set((HERE / "surface.txt").read_text("utf-8").splitlines())


def surface():
    return {*python_surface(promised()), *command_surface("lrgen", main)}


def test_nothing_that_was_promised_is_gone():
    assert sorted(promised() - surface()) == []


def test_nothing_is_promised_by_accident():
    assert sorted(surface() - promised()) == []


if __name__ == "__main__":
    print("\n".join(sorted(surface())))

"""The studies in data/studies, typed as an engineer might, and what the command makes of them."""

from conftest import ROOT, estimate, result, settings, slipfield

FOLDER = ROOT / "tests/data/studies"


def fs(name, changes=None, *options):
    return result("fs", FOLDER / f"{name}.json", *settings(changes or {}), *options)


def run(name, changes=None):
    return estimate(FOLDER / f"{name}.json", changes)


def refusal(name, changes=None, command="fs"):
    output = ["-o", "refused.h5"] * (command == "run")
    path = FOLDER / f"{name}.json"
    return slipfield(command, path, *output, *settings(changes or {}), status=2).stderr


def each(path, count, key, value):
    """Sets one key of every entry of a list."""
    return {f"{path}.{k}.{key}": value for k in range(count)}


def assumed(found):
    return " ".join(found["assumptions"])

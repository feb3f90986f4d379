"""What users write their programs against is all still there.

`public_names.txt` is the promise. A line may be added, or gain an optional argument at its end
or a key. Nothing else about it may change once it is released.
"""

import inspect
import typing
from pathlib import Path

import typer
from pydantic import BaseModel

from pecado_assets import methods, results, synthetic
from pecado_assets.cli import build_app
from pecado_assets.config.project import Config
from pecado_assets.publish import charts

PROMISED = Path(__file__).with_name("public_names.txt")


def signatures():
    for module in (methods, results, synthetic, charts):
        for name in module.__all__:
            if name.endswith("Warning"):
                yield f"{module.__name__}.{name}"
                continue
            bare = [
                each.replace(annotation=each.empty)
                for each in inspect.signature(getattr(module, name)).parameters.values()
            ]
            yield f"{module.__name__}.{name}{inspect.Signature(bare)}"


def commands():
    for name, command in typer.main.get_command(build_app()).commands.items():
        for parameter in command.params:
            for flag in (*parameter.opts, *parameter.secondary_opts):
                yield f"pecado {name} {flag}"


def settings(annotation, above):
    for argument in typing.get_args(annotation):
        yield from settings(argument, above)
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        keys = {field.alias or name: field for name, field in annotation.model_fields.items()}
        yield f"{above}: {' '.join(sorted(keys))}"
        for key, field in keys.items():
            yield from settings(field.annotation, f"{above} {key}")


def public_names():
    return sorted({*signatures(), *commands(), *settings(Config, "pecado.yaml")})


def test_functions_flags_and_settings_are_as_promised():
    assert public_names() == PROMISED.read_text(encoding="utf-8").splitlines()

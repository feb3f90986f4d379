"""`pecado init`."""

from pathlib import Path
from typing import Annotated

import typer

from pecado_assets.errors import UsageError


def init(
    folder: Annotated[Path, typer.Argument(metavar="[DIR]", help="The project's folder.")] = Path(),
) -> None:
    """Start a project with a commented pecado.yaml."""
    from pecado_assets.warehouse.files import explaining_disk_faults

    path = folder / "pecado.yaml"
    if path.exists():
        raise UsageError(path, "it exists already", "Edit it, or choose another folder.")
    with explaining_disk_faults(folder):
        (folder / "raw").mkdir(parents=True, exist_ok=True)
        path.write_bytes(Path(__file__).with_name("starter.yaml").read_bytes())
    typer.echo(f"Wrote {path}. Point it at your files, then try `pecado check` and `pecado run`.")

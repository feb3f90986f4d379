"""Loads a delivery into one typed table."""

from dataclasses import dataclass

from pecado_assets.config.reading import Pins
from pecado_assets.intake.delivery import Delivery
from pecado_assets.warehouse.delimited import DelimitedLayout
from pecado_assets.warehouse.engine import Engine
from pecado_assets.warehouse.queries import query


@dataclass(frozen=True)
class Loaded:
    rows: int
    notes: tuple[str, ...] = ()


def load(
    engine: Engine, delivery: Delivery, pins: Pins, table: str, *, ordered: bool = False
) -> Loaded:
    parts = []
    for index, (path, header) in enumerate(delivery.headers.items()):
        view = f"{table}_file{index}"
        if path.suffix == ".parquet":
            engine.attach_parquet(view, path, header)
        else:
            engine.attach_delimited(view, path, DelimitedLayout(len(header)))
        parts.append((view, [(field, header.index(field.column)) for field in delivery.fields]))
    engine.materialise(table, query("intake/records", parts=parts), ordered=ordered)
    return Loaded(engine.row(f"SELECT count(*) AS n FROM {table}")["n"])

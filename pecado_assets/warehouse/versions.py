"""Numbered versions of the result tables: which edition of each step was in force."""

import datetime
from dataclasses import asdict, dataclass

from pecado_assets.warehouse.files import read_json, write_json
from pecado_assets.warehouse.manifest import FORMAT, Manifest
from pecado_assets.warehouse.store import MANIFEST, Store


@dataclass(frozen=True)
class Version:
    number: int
    recorded: str
    target: str
    """A digest of the inputs, settings and code that the runs behind it were working to."""
    editions: dict[str, str]
    format: int = FORMAT

    def manifests(self, store: Store) -> dict[str, Manifest | None]:
        """The manifest of each slot; None where it has been damaged."""
        return {
            slot: store.manifest_at(store.root / "steps" / slot / edition / MANIFEST)
            for slot, edition in self.editions.items()
        }


def versions(store: Store) -> list[Version]:
    found = []
    for path in (store.root / "versions").glob("*.json"):
        try:
            found.append(Version(**read_json(path)))
        except TypeError:
            continue  # Damaged; its number stays taken.
    return sorted(found, key=lambda version: version.number)


def record_version(store: Store, target: str, in_force: list[Manifest]) -> None:
    """Notes the results in force. Runs that work to one target fill in one version."""
    editions = {str(manifest.slot): manifest.edition for manifest in in_force}
    folder = store.root / "versions"
    with store.lock():
        latest = next(reversed(versions(store)), None)
        if not editions or (latest and latest.editions == editions):
            return
        if latest and latest.target == target:
            number = latest.number
        else:
            number = 1 + max((int(path.stem) for path in folder.glob("[0-9]*.json")), default=0)
        now = datetime.datetime.now(datetime.UTC).isoformat(timespec="seconds")
        folder.mkdir(exist_ok=True)
        write_json(folder / f"{number}.json", asdict(Version(number, now, target, editions)))

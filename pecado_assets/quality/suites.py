"""Finds the suites that judge a frame: the bundled one, and any of the project's own."""

import json
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

from pecado_assets import bundled
from pecado_assets.errors import UsageError


@dataclass(frozen=True)
class Suite:
    """A suite in Great Expectations' JSON format, in a file named after the frame it judges."""

    path: Path
    text: str

    @property
    def frame(self) -> str:
        return self.path.name.partition(".")[0]

    @property
    def is_bundled(self) -> bool:
        return self.path.parent == bundled.EXPECTATIONS

    @property
    def content(self) -> dict[str, Any]:
        return _parsed(self.text)

    def applies_to(self, list_name: str | None, year: int | None) -> bool:
        """A suite's `meta` may confine it to some `lists` or `years`."""
        meta = self.content.get("meta") or {}
        return all(
            not meta.get(key) or str(value) in _names(meta[key])
            for key, value in (("lists", list_name), ("years", year))
        )

    @property
    def lists(self) -> list[str]:
        return _names((self.content.get("meta") or {}).get("lists") or [])


def _names(one_or_more: object) -> list[str]:
    return [str(each) for each in (one_or_more if isinstance(one_or_more, list) else [one_or_more])]


def find_suites(project_folder: Path) -> list[Suite]:
    folders = dict.fromkeys([bundled.EXPECTATIONS, project_folder])
    return [_read(path) for folder in folders for path in sorted(folder.glob("[!.]*.json"))]


@cache
def _parsed(text: str) -> dict[str, Any]:
    return json.loads(text)


def _read(path: Path) -> Suite:
    remedy = "Save it as a Great Expectations suite in JSON; docs/gates.md has an example."
    try:
        suite = Suite(path, path.read_text(encoding="utf-8-sig"))
        content = suite.content
    except (OSError, ValueError) as error:
        raise UsageError(path, f"it cannot be read as JSON ({error})", remedy) from None
    if not isinstance(content, dict) or not content.get("expectations"):
        raise UsageError(path, "it has no expectations", remedy)
    return suite

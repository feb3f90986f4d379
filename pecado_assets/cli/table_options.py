"""What the commands that work on a single table share."""

import sys
from collections.abc import Iterable, Sequence
from pathlib import Path

from pecado_assets.errors import UsageError


def names(options: str | Sequence[str] | None) -> list[str]:
    """The names in an option that is repeated, or separated by commas, or both."""
    texts = [options] if isinstance(options, str) else options or []
    return [name.strip() for text in texts for name in text.split(",") if name.strip()]


def pairs(option: str, texts: Sequence[str] | None) -> list[tuple[str, str]]:
    """The two sides of each `left=right`."""
    split = [text.partition("=") for text in texts or []]
    for left, equals, right in split:
        if not (left and equals and right):
            raise UsageError(option, f"{left + equals + right!r} is not a pair", "Write a=b.")
    return [(left.strip(), right.strip()) for left, _, right in split]


def tell(notes: Iterable[object], about: Path | None = None) -> None:
    """Notes go to standard error, which leaves standard output to the result."""
    for note in notes:
        print(f"{about}: {note}" if about else note, file=sys.stderr)

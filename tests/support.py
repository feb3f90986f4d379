"""Helpers that many tests share."""

from pathlib import Path

import pytest

SHARED = Path(__file__).parents[2] / "shared"


def shared(relative):
    """A file or folder of reference material; skips the test where it is absent."""
    path = SHARED / relative
    if not path.exists():
        pytest.skip(f"reference material ../shared/{relative} is absent")
    return path

"""Glimpses the tables in a folder, and gathers the files of one list over years and months."""

import glob
import re
from collections import defaultdict
from dataclasses import dataclass, field
from pathlib import Path

from pecado_assets.config.reading import Reading
from pecado_assets.errors import DataError, UsageError
from pecado_assets.intake.delivery import inspect

MOST_FILES = 5_000
_ROWS = 200
_YEAR = r"(?<!\d)(19[89]\d|20\d\d)(?=(?:(?:0[1-9]|1[0-2])(?:[0-3]\d)?)?(?!\d))"
_MONTHS = (
    "jan(uary)?|feb(ruary)?|mar(ch)?|apr(il)?|may|june?|july?|aug(ust)?|sep(t|tember)?"
    "|oct(ober)?|nov(ember)?|dec(ember)?"
)
_NUMBERED_PART = r"(?i)(?<![a-z\d])(part|[qm]|)\d{1,2}(?![a-z\d])|(?<=\{year\})\d{4}"
_ENDING = r"(?i)(\.[a-z][a-z\d]{1,7})?(\.(gz|bz2|xz|zip))?$"
_PAPERS = r"(?i)^(\.|~\$|read_?me)|\.(ya?ml|md|pdf|docx?|(geo)?json|log|md5|sha\d*|py|r|sql|sas)$"


@dataclass(frozen=True)
class Glimpse:
    """A list's files in one year, or its one file for all years."""

    files: tuple[Path, ...]
    pattern: str
    """Relative to the folder, with {year} and wildcards."""
    cells: dict[str, list[str]]
    """The filled cells among the first file's first rows, by column."""


@dataclass
class Survey:
    families: dict[str, dict[int | None, Glimpse]] = field(default_factory=dict)
    """By what the files' names share, then by the year in them."""
    passed_over: dict[Path, str] = field(default_factory=dict)
    """Each with the reason."""


def survey(folder: Path, ignored: Path) -> Survey:
    """`ignored` is where the project's own output would lie."""
    found = Survey()
    parts: dict[tuple[str, int | None], list[Path]] = defaultdict(list)
    for path in _files_in(folder, ignored):
        pattern, year = _pattern(path.relative_to(folder).as_posix(), in_parts=True)
        parts[pattern, year].append(path)
    in_parts = {pattern for (pattern, _), files in parts.items() if len(files) > 1}
    for (pattern, year), files in parts.items():
        if pattern not in in_parts:
            pattern, _ = _pattern(files[0].relative_to(folder).as_posix(), in_parts=False)
        try:
            glimpse = Glimpse(tuple(files), pattern, _first_cells(files[0]))
        except DataError as error:
            found.passed_over |= dict.fromkeys(files, f"{error.cause}. {error.remedy}")
            continue
        family = found.families.setdefault(re.sub(_ENDING, "", pattern, count=1).lower(), {})
        if (kept := family.setdefault(year, glimpse)) is not glimpse:
            found.passed_over |= dict.fromkeys(files, f"{kept.files[0].name} was taken instead.")
    return found


def _files_in(folder: Path, ignored: Path) -> list[Path]:
    if not folder.is_dir():
        raise UsageError(folder, "there is no such folder", "Name the one with the extracts.")
    files = []
    for path in folder.rglob("*"):
        hidden = any(part.startswith(".") for part in path.relative_to(folder).parts)
        unwanted = hidden or re.search(_PAPERS, path.name) or path.is_relative_to(ignored)
        if path.is_file() and not unwanted:
            files.append(path)
        if len(files) > MOST_FILES:
            cause = f"it holds more than {MOST_FILES:,} files"
            raise UsageError(folder, cause, "Name a folder with just the extracts.")
    return sorted(files)


def _pattern(name: str, *, in_parts: bool) -> tuple[str, int | None]:
    """A name that holds several years is that of a file for them all."""
    years = set(re.findall(_YEAR, name))
    if len(years) != 1:
        return name, None
    pattern = re.sub(_YEAR, "{year}", glob.escape(name) if in_parts else name)
    if in_parts:
        pattern = re.sub(_NUMBERED_PART, lambda part: f"{part[1] or ''}[0-9]*", pattern)
        pattern = re.sub(rf"(?i)(?<![a-z])({_MONTHS})(?![a-z])", "*", pattern)
    return pattern, int(years.pop())


def _first_cells(path: Path) -> dict[str, list[str]]:
    extract, *_ = inspect([path], Reading(), ()).extracts
    names = extract.header.names
    # A first record taken for the header must not reach the draft.
    if any(sum(map(str.isdigit, name)) > 4 for name in names):
        raise DataError(
            path, "it seems to have no header", "Give its read.header or read.fixed_width."
        )
    rows = [cells for _, cells in extract.first_records(_ROWS)]
    return {
        name: [cell for row in rows if (cell := row[at].strip())]
        for at, name in enumerate(names)
        if name
    }

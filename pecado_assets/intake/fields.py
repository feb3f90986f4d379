"""What a step asks to have read from a file."""

from dataclasses import dataclass
from typing import Literal

Kind = Literal["pin", "year", "date", "number", "text", "sex"]


@dataclass(frozen=True)
class Field:
    name: str
    """A safe SQL identifier, chosen by the code."""
    column: str
    """The user's header, matched regardless of case, spacing and order."""
    kind: Kind
    required: bool = True
    day_matters: bool = False
    """Whether more than the year of a date is used, so that day and month must be told apart."""
    values: tuple[str, ...] = ()
    """The texts that the configuration compares a text column with.

    They are never taken for missing, and their accents tell one code page from another.
    """
    years: tuple[int, ...] = ()
    """The years in which activity is expected, which settle two-digit years and counts of days.

    Empty for births and deaths, whose century the project cannot tell.
    """
    blanks: tuple[str, ...] = ()
    """Words that, in this text column alone, stand for no value."""

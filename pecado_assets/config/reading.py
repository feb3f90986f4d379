"""How files and PINs are read, where the files themselves leave doubt."""

import re
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, field_validator, model_validator

from pecado_assets.config.base import Section, Texts

_NAMED_SEPARATORS = {"tab": "\t", "\\t": "\t", "space": " ", "comma": ",", "semicolon": ";"}


def _span(value: Any) -> Any:
    if isinstance(value, str):
        if not (match := re.fullmatch(r"\s*(\d+)\s*(?:-\s*(\d+)\s*)?", value)):
            raise ValueError("give the first and last position, such as 1-8")
        return int(match[1]), int(match[2] or match[1])
    return value


Span = Annotated[tuple[int, int], BeforeValidator(_span)]


class SexCodes(Section):
    """What the file writes for each sex."""

    female: Texts
    male: Texts
    unknown: Texts = ()

    @model_validator(mode="after")
    def _distinct(self) -> Self:
        groups = [{c.strip().upper() for c in g} for g in (self.female, self.male, self.unknown)]
        if sum(map(len, groups)) != len(set().union(*groups)):
            raise ValueError("a code stands for more than one sex")
        return self


class Reading(Section):
    """The `read` key of the register or of a list. What is not given is found from the file."""

    member: str | None = Field(
        default=None, description="The file in a zip archive; * matches several."
    )
    sheet: str | None = Field(
        default=None, description="A sheet's name or number; * matches several."
    )
    encoding: str | None = Field(
        default=None, description="Such as utf-8, cp1250 or cp037 (EBCDIC)."
    )
    separator: str | None = Field(default=None, description="One character, or tab or space.")
    quote: Literal['"', "'", "none"] | None = Field(
        default=None, description="What encloses a cell."
    )
    escape: Literal["\\"] | None = Field(
        default=None, description="What precedes a quote in a cell."
    )
    skip_lines: int = Field(default=0, ge=0, description="Lines at the top to pass over.")
    header: Texts | None = Field(
        default=None, description="Column names, for a file that has none."
    )
    footer_lines: int | None = Field(
        default=None,
        ge=0,
        le=20,
        description="Lines at the end, blank ones aside, that are no records.",
    )
    footer_counts: Literal["records", "lines", "nothing"] = Field(
        default="records", description="What the number in a footer counts."
    )
    short_rows: Literal["refuse", "pad"] = Field(
        default="refuse",
        description="With pad, the cells missing from a short row are its last ones.",
    )
    fixed_width: dict[str, Span] | None = Field(
        default=None, min_length=1, description="Each column's first and last position, from 1."
    )
    record_length: int | None = Field(
        default=None, ge=1, le=1_000_000, description="For a fixed-width file without line ends."
    )
    decimal: Literal["point", "comma"] | None = Field(default=None, description="The decimal mark.")
    dates: Literal["day_first", "month_first", "year_first", "excel", "sas", "unix"] | None = Field(
        default=None, description="The order of a date's parts, or whose count of days it is."
    )
    two_digit_years_from: int | None = Field(
        default=None,
        ge=1800,
        le=2099,
        description="The first of the 100 years that two digits can mean.",
    )
    sex_codes: SexCodes | None = Field(default=None, description="The codes for female and male.")
    missing: Texts = Field(default=(), description="More markers of a missing value.")

    @field_validator("encoding")
    @classmethod
    def _known_encoding(cls, name: str | None) -> str | None:
        try:
            "a".encode(name or "utf-8")
        except LookupError:
            raise ValueError("no such encoding is known; try utf-8, cp1252 or cp1250") from None
        return name

    @field_validator("separator")
    @classmethod
    def _one_character(cls, given: str | None) -> str | None:
        if given is None:
            return None
        separator = _NAMED_SEPARATORS.get(given.lower(), given)
        if len(separator) != 1 or separator in "\"'\\\r\n\0" or separator.isalnum():
            raise ValueError("give one character such as ; or |, or the word tab or space")
        return separator

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        for name, (first, last) in (self.fixed_width or {}).items():
            if not 1 <= first <= last:
                raise ValueError(f"the positions of {name} must count from 1, the lower first")
        if self.record_length and not self.fixed_width:
            raise ValueError("record_length needs fixed_width")
        if self.fixed_width and (self.separator or self.header):
            raise ValueError("fixed_width goes with neither separator nor header")
        return self

    @property
    def is_yearly(self) -> bool:
        """Whether each year has a sheet or a member of its own."""
        return any("{year}" in (name or "") for name in (self.sheet, self.member))

    def for_year(self, year: int) -> Self:
        """With `{year}` filled into the names of the sheet and the member."""
        names = {"sheet": self.sheet, "member": self.member}
        filled = {key: name.replace("{year}", str(year)) for key, name in names.items() if name}
        return self.model_copy(update=filled)


class Pins(Section):
    """The top-level `pins` key. It applies to every file, after case, spaces and hyphens go."""

    width: int | None = Field(
        default=None, ge=1, le=64, description="Shorter PINs get leading zeros."
    )
    pattern: str | None = Field(default=None, description="A regular expression for a whole PIN.")
    check: Literal["ppsn", "bsn", "luhn"] | None = Field(
        default=None, description="The check digit."
    )

    @field_validator("pattern")
    @classmethod
    def _valid_pattern(cls, pattern: str | None) -> str | None:
        try:
            re.compile(pattern or "")
        except re.error as error:
            raise ValueError(f"this is no regular expression: {error}") from None
        if re.search(r"\(\?(?:[=!>(]|<[=!]|P=)|\\[1-9Z]", pattern or ""):
            raise ValueError("SQL engines take no look-around, back-reference or \\Z")
        return pattern

"""What every part of the configuration shares."""

from pydantic import BaseModel, ConfigDict


class Section(BaseModel):
    """A part of `pecado.yaml`.

    Every scalar arrives as text, so that `NO` and `007` stay codes; the field's type converts it.
    """

    model_config = ConfigDict(extra="forbid", frozen=True, populate_by_name=True, defer_build=True)

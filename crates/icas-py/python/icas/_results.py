"""What the calls return."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from numpy.typing import NDArray


@dataclass(frozen=True)
class Notice:
    """Something that was assumed, left out or is worth a look. Show it to the user."""

    message: str
    """One line."""
    kind: str | None = None
    """What it is about, in words that stay the same: `untagged-cmyk`. `None` for a remark on the
    press or the settings."""
    pages: tuple[int, ...] = ()
    """The pages, counted from 1. It is empty for a picture, or for a whole document."""
    box: tuple[float, ...] | None = None
    """Its left, bottom, right and top on the page, in points, if it has a place."""

    def __str__(self) -> str:
        return self.message


@dataclass(frozen=True)
class Result:
    """What a command did. In a notebook, a separation shows as a proof of its first page."""

    files: list[Path]
    """The files that were written."""
    notices: list[Notice]
    """What the command would have printed as notices and warnings."""
    summary: dict[str, Any] = field(repr=False)
    """What it would have printed with `--json`."""
    passed: bool = True
    """Whether it would have exited with 0. Only a check can return without passing."""
    findings: list[Notice] = field(default_factory=list)
    """What a check found."""
    _proof: Callable[[], bytes] | None = field(default=None, repr=False, compare=False)

    def _repr_png_(self) -> bytes | None:
        return self._proof() if self._proof else None


@dataclass(frozen=True, eq=False, repr=False)
class Plates(Mapping[str, "NDArray[Any]"]):
    """A page's plates by the names of their inks, with 0 as no ink. A notebook shows a proof."""

    _arrays: dict[str, NDArray[Any]]
    _result: Result

    @property
    def notices(self) -> list[Notice]:
        """What the user should be told."""
        return self._result.notices

    @property
    def summary(self) -> dict[str, Any]:
        """The summary of the separation."""
        return self._result.summary

    def __getitem__(self, ink: str) -> NDArray[Any]:
        return self._arrays[ink]

    def __iter__(self) -> Iterator[str]:
        return iter(self._arrays)

    def __len__(self) -> int:
        return len(self._arrays)

    def __repr__(self) -> str:
        return f"<Plates {', '.join(self)}>"

    def _repr_png_(self) -> bytes | None:
        return self._result._repr_png_()


@dataclass(frozen=True)
class Match:
    """The inks for one colour."""

    name: str
    """Its name in a list or library, else how it was given."""
    inks: dict[str, float]
    """Each ink's dot area, in percent."""
    lab: tuple[float, ...]
    """The colour that was asked for."""
    printed_lab: tuple[float, ...]
    """The colour that those inks print."""
    delta_e: float
    """How far apart the two are, in ΔE00."""
    in_gamut: bool
    """Whether the press can print the colour."""

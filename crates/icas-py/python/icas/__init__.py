"""Separates pictures and PDFs into the inks of a press.

`separate`, `check`, `fit` and `match` do what the commands of `icas-sep` do, and take their
settings as keywords: `--ink-limit 280` is `ink_limit=280`. `plates` gives a page's plates as
arrays, and `Separator` separates arrays and Pillow images.
"""

from . import _native
from ._commands import check, fit, match, plates, separate
from ._errors import (
    Error,
    ExistsError,
    IcasWarning,
    InputError,
    OptionError,
    OutputError,
    ProfileError,
    SampleError,
    ShapeError,
)
from ._results import Match, Notice, Plates, Result
from ._separator import Separator

__version__: str = _native.VERSION

__all__ = [
    "Error",
    "ExistsError",
    "IcasWarning",
    "InputError",
    "Match",
    "Notice",
    "OptionError",
    "OutputError",
    "Plates",
    "ProfileError",
    "Result",
    "SampleError",
    "Separator",
    "ShapeError",
    "check",
    "fit",
    "match",
    "plates",
    "separate",
]

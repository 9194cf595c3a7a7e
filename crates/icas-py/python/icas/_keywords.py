"""Keywords, spelt as the flags of a command or as the keys of a settings file."""

import json
import os
from collections.abc import Mapping, Sequence
from typing import TypeAlias

from ._errors import OptionError

FileName: TypeAlias = str | os.PathLike[str]
Setting: TypeAlias = FileName | bool | float | Sequence[FileName | float] | None

# These flags may be given several times. Any other takes a list with commas between.
REPEATED = ("report",)


def text(value: Setting) -> str:
    """A value as the command line spells it."""
    if isinstance(value, str | os.PathLike):
        return os.fspath(value)
    if isinstance(value, Sequence):
        return ",".join(text(each).replace(",", "\\,") for each in value)
    return str(value)


def flags(settings: Mapping[str, Setting]) -> list[str]:
    """`None` is a setting that was not given, and `False` turns off that of a settings file."""
    words = []
    for keyword, value in settings.items():
        name = keyword.replace("_", "-")
        if name in ("help", "json", "quiet", "csv"):
            raise OptionError(f"{keyword} is only for the command line")
        if value is True:
            words.append(f"--{name}")
        elif value is False:
            words.append(f"--{name[3:]}" if name.startswith("no-") else f"--no-{name}")
        elif name in REPEATED and isinstance(value, list | tuple):
            words += [f"--{name}={text(each)}" for each in value]
        elif value is not None:
            words.append(f"--{name}={text(value)}")
    return words


def settings_file(settings: Mapping[str, Setting]) -> str:
    """The text of a file of these settings. JSON spells strings and switches as TOML does."""
    values = {
        keyword.replace("_", "-"): value if isinstance(value, bool) else text(value)
        for keyword, value in settings.items()
        if value is not None
    }
    return "".join(
        f"{json.dumps(key)} = {json.dumps(value, ensure_ascii=False)}\n"
        for key, value in values.items()
    )

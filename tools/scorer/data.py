"""Reads a press's measurements: CGATS text or CSV, with ink values and Lab, XYZ or spectra."""

import codecs
import csv
import re
import shlex
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from . import Refusal
from .color import Floats, spectra_to_xyz, to_lab, to_xyz

# The inks of numbered columns are taken to come in this order, which is FOGRA55's.
USUAL_ORDER = "CMYKOGV"
PLAIN_INKS = {"C": "C", "M": "M", "Y": "Y", "K": "K"} | {
    "CYAN": "C",
    "MAGENTA": "M",
    "YELLOW": "Y",
    "BLACK": "K",
    "ORANGE": "O",
    "GREEN": "G",
    "VIOLET": "V",
}
LAB_COLUMNS = (("LAB_L", "LAB_A", "LAB_B"), ("L*", "A*", "B*"), ("L", "A", "B"))
XYZ_COLUMNS = ("XYZ_X", "XYZ_Y", "XYZ_Z")
# ArgyllCMS gives a white point only when it is not that of D50.
OTHER_COLORIMETRY = re.compile(
    r"^\W*(ILLUMINA\w*\W+(D65|A\b)|ILLUMINANT_WHITE|OBSERVER\w*[^\d\n]+10)", re.MULTILINE
)
SPECTRAL_COLUMN = re.compile(r"(?:SPECTRAL|SPEC|R)?_?(?:NM)?_?([3-8]\d\d)")


@dataclass
class Patches:
    """Each distinct mix of inks, from 0 to 1, and its media-relative Lab."""

    inks: str
    areas: Floats
    colors: Floats


def read(path: Path, inks: str | None = None) -> Patches:
    """`inks` are the letters of the plates. Patches with any other ink are left out."""
    text = decode(path.read_bytes())
    fields, rows = columns_and_rows(text)

    def numbers(names: tuple[str, ...]) -> Floats:
        places = [fields.index(name) for name in names]
        try:
            values = np.array([[float(row[at].replace(",", ".")) for at in places] for row in rows])
        except (ValueError, IndexError) as cause:
            raise Refusal(f"{path}: a row lacks a number under {', '.join(names)}") from cause
        if not rows or not np.isfinite(values).all():
            raise Refusal(f"{path}: there are no rows, or a value is not a number")
        return values

    letters = {letter: field for field in fields if (letter := ink_letter(field))}
    lab = next((names for names in LAB_COLUMNS if set(names) <= set(fields)), None)
    has_xyz = set(XYZ_COLUMNS) <= set(fields)
    matches = (SPECTRAL_COLUMN.fullmatch(field) for field in fields)
    bands = dict(sorted((float(match[1]), match[0]) for match in matches if match))
    has_spectra = bands and min(bands) <= 400 and max(bands) >= 700
    if len(letters) < 4 or not (lab or has_xyz or has_spectra):
        raise Refusal(
            f"{path}: the scorer needs CGATS or CSV with ink values and Lab, XYZ or spectra; "
            "export those, or give the press's ICC profile"
        )
    # The scale of XYZ and spectra does not matter, since colours are made relative to the paper.
    is_d50 = not OTHER_COLORIMETRY.search(text)
    if not is_d50 and not has_spectra:
        raise Refusal(f"{path}: the colours are not for D50 and the 2° observer; export them so")
    if lab and is_d50:
        xyz = to_xyz(numbers(lab))
    elif has_xyz and is_d50:
        xyz = numbers(XYZ_COLUMNS)
    else:
        xyz = spectra_to_xyz(list(bands), numbers(tuple(bands.values())))
    inks = (inks or "".join(letters)).upper()
    if not set(inks) <= set(letters):
        raise Refusal(f"{path} has the inks {''.join(letters)}, not {inks}")
    areas = numbers(tuple(letters.values())) / 100
    if areas.min() < 0 or not 0.5 < areas.max() <= 1:
        raise Refusal(f"{path}: ink values must run from 0 to 100")
    plates = [list(letters).index(letter) for letter in inks]
    wanted = ~np.delete(areas, plates, axis=1).any(axis=1)

    mixes, repeat_of = np.unique(areas[wanted][:, plates], axis=0, return_inverse=True)
    means = np.array([xyz[wanted][repeat_of == mix].mean(axis=0) for mix in range(len(mixes))])
    if not len(mixes) or mixes[0].any():
        raise Refusal(f"{path} has no patch of bare paper")
    return Patches(inks, mixes, to_lab(means, white=means[0]))


def decode(content: bytes) -> str:
    is_utf16 = content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    # Only numbers and column names are used, so other text may be lost.
    return content.decode("utf-16" if is_utf16 else "utf-8-sig", errors="replace")


def columns_and_rows(text: str) -> tuple[list[str], list[list[str]]]:
    """The column names in capitals, and the rows of the first table."""
    cgats = re.search(
        r"BEGIN_DATA_FORMAT(.*?)END_DATA_FORMAT.*?BEGIN_DATA\b(.*?)END_DATA", text, re.DOTALL
    )
    if cgats:
        fields = cgats[1].split()
        try:
            rows = [shlex.split(line, comments=True) for line in cgats[2].splitlines()]
        except ValueError as cause:
            raise Refusal("a row of the measurements has an unpaired quotation mark") from cause
    else:
        lines = text.strip().splitlines() or [""]
        fields, *rows = csv.reader(lines, delimiter=max("\t;,", key=lines[0].count))
    return [field.strip().upper() for field in fields], [row for row in rows if any(row)]


def ink_letter(field: str) -> str | None:
    """The ink of a column such as `CMYK_C`, `CMYKOG_O`, `7CLR_5`, `PC7_5` or `Cyan`."""
    if lettered := re.fullmatch(r"CMYK[A-Z]*_([A-Z])", field):
        return lettered[1]
    if numbered := re.fullmatch(r"(?:\dCLR|PC\d|MCH\d)_([1-9])", field):
        return (USUAL_ORDER + "89")[int(numbered[1]) - 1]
    return PLAIN_INKS.get(field)

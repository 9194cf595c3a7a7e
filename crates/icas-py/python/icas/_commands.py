"""The commands of `icas-sep`. They run in this process, and release the interpreter's lock."""

import json
import os
import tempfile
import warnings
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from . import _errors, _native
from ._keywords import FileName, Setting, flags, text
from ._results import Match, Notice, Plates, Result

# The settings that say how a separation is stored or made into plates. A small proof needs none.
NOT_IN_PROOFS = (
    *("format", "depth", "dpi", "compression", "quality", "pdfx", "plates", "proof", "report"),
    *("screen", "plate_dpi", "lpi", "dot", "dot_size", "angles", "negative", "mirror"),
    *("plate_dpi_down", "curves", "trap", "trap_black", "marks", "only_plates", "skip_blank"),
    *("skip_guides", "ink_zones", "reports", "checks"),
)
# Enough for a page that is shown in a notebook's cell.
PROOF_DPI = 96
# The most that the command line takes.
MOST_THREADS = 1024


def separate(input: FileName | Sequence[FileName], output: FileName, **settings: Setting) -> Result:
    """Separates a picture or a PDF, as `icas-sep separate` does.

    The extension of `output` is its format. For several inputs or a folder of them, it is a folder.
    Each is then tried, and the first failure is raised at the end, with the others as its notes.

    >>> icas.separate("job.pdf", "out.pdf", press="fogra55", spots="convert").notices
    """
    result = run("separate", names(input), {**settings, "output": output})
    records = result.summary["files"]
    files = [Path(name) for each in records for name in each["outputs"] + each.get("previews", [])]
    proof = partial(draw_proof, os.path.abspath(records[0]["input"]), settings)
    return replace(result, files=files, _proof=proof)


def plates(input: FileName, page: int = 1, **settings: Setting) -> Plates:
    """The plates of one page of a PDF or of a picture, as arrays of rows and columns.

    They are those of `icas-sep separate --plates`, spots included, but 0 is no ink. They are
    `uint8` or, with `depth=16`, `uint16`. With a `screen`, a pixel is 0 or 255.

    >>> icas.plates("job.pdf", page=2, dpi=150)["Cyan"].mean()
    """
    import numpy

    arrays = {}
    with tempfile.TemporaryDirectory(prefix="icas-") as folder:
        own: dict[str, Setting] = {"page": page, "plates": True}
        result = separate(input, Path(folder, "page.tif"), **{**settings, **own})
        for name in result.summary["files"][0]["outputs"]:
            ink, rows, columns, samples = _native.read_plate(Path(name))
            array = numpy.frombuffer(samples, f"u{len(samples) // (rows * columns)}")
            arrays[ink or Path(name).stem] = array.reshape(rows, columns)
    return Plates(arrays, result)


def check(input: FileName | Sequence[FileName], **settings: Setting) -> Result:
    """Says what will spoil the plates of a PDF or a picture, as `icas-sep check` does.

    A finding is no error: look at the result's `passed` and `findings`.

    >>> for finding in icas.check("job.pdf", press="fogra52").findings:
    ...     print(finding.pages, finding.kind, finding)
    """
    result = run("check", names(input), settings)
    records = result.summary["files"]
    findings = [
        Notice(each["message"], each["kind"], (each["page"],), tuple(each["box"]))
        for each in result.summary["findings"]
    ]
    files = [Path(name) for each in records for name in each["previews"]]
    proof = partial(draw_proof, os.path.abspath(records[0]["input"]), settings)
    return replace(result, files=files, findings=findings, _proof=proof)


def fit(
    data: FileName, output: FileName, *, measured: FileName | None = None, **settings: Setting
) -> Result:
    """Fits a press to measurements and saves it, as `icas-sep fit` does.

    Give `measured` if `data` has only the chart's ink values. Use the result as `press=output`.

    >>> icas.fit("shop.txt", "shop.press", ink_limit=280).summary["warnings"]
    """
    inputs = names(data) + ([] if measured is None else names(measured))
    result = run("fit", inputs, {**settings, "output": output})
    return replace(result, files=[Path(output)])


def match(*colors: FileName | Sequence[float], **settings: Setting) -> list[Match]:
    """Finds the inks for colours, as `icas-sep color` does. Notices come as `IcasWarning`.

    A colour is `"#ff6600"`, `(255, 102, 0)`, `"lab(63,58,72)"`, a name in `spot_library`, or a
    file that lists some. `from_="lab"` says what three bare numbers are.

    >>> icas.match("#ff6600", press="fogra55")[0].inks["Orange"]
    """
    if "to" in settings:
        raise _errors.OptionError("`to` converts colours, and is only for the command line")
    settings["from"] = settings.pop("from_", settings.get("from"))
    result = run("color", [text(color) for color in colors], settings)
    for notice in result.notices:
        warnings.warn(notice.message, _errors.IcasWarning, stacklevel=2)
    return [
        Match(
            name=each["name"] or each["color"],
            inks=dict(zip(result.summary["inks"], each["recipe"], strict=True)),
            lab=tuple(each["lab"]),
            printed_lab=tuple(each["printed_lab"]),
            delta_e=each["delta_e"],
            in_gamut=each["in_gamut"],
        )
        for each in result.summary["colors"]
    ]


def names(files: FileName | Sequence[FileName]) -> list[str]:
    """One file's name or several, as a list."""
    return [
        os.fspath(file) for file in ([files] if isinstance(files, str | os.PathLike) else files)
    ]


def run(command: str, inputs: list[str], settings: Mapping[str, Setting]) -> Result:
    """Runs a command, and raises its errors."""
    # The command itself refuses any other number.
    threads = text(settings.get("threads"))
    count = int(threads) if threads.isdecimal() and int(threads) <= MOST_THREADS else 0
    arguments = ["icas-sep", command, "--json", *flags(settings), "--", *inputs]
    printed, remarks, errors, code = _native.call(arguments, count)
    if errors:
        raise exception(errors)
    summary = json.loads(printed)
    return Result([], notices(remarks, summary), summary, passed=code == 0)


def exception(errors: list[tuple[str, str]]) -> _errors.Error:
    """The first of a command's errors, with the others as its notes."""
    (kind, message), *others = errors
    # The parser of flags goes on to show how the command line is used.
    lines = message.removeprefix("error: ").split("\nUsage:")[0].split("\nFor more")[0].splitlines()
    told = [line.strip() for line in lines if line.strip() and "as a value, use '--" not in line]
    error: _errors.Error = getattr(_errors, kind)("; ".join(told))
    for _, other in others:
        error.add_note(other)
    return error


def notices(remarks: list[str], summary: Mapping[str, Any]) -> list[Notice]:
    """The remarks, each with its kind and place if the summary has those."""
    details = [
        (f"{record['input']}: {detail['message']}", detail)
        for record in summary.get("files", [])
        for detail in record.get("warning_details", [])
    ]
    found = []
    for remark in remarks:
        # A remark may end in advice on flags.
        detail = next((detail for start, detail in details if remark.startswith(start)), None)
        if detail is None:
            found.append(Notice(remark))
        else:
            box = detail["box"] and tuple(detail["box"])
            found.append(Notice(remark, detail["kind"], tuple(detail["pages"]), box))
    return found


def draw_proof(input: str, settings: Mapping[str, Setting]) -> bytes:
    """Separates a page again, for a small PNG picture of how it will print."""
    shown = {key: value for key, value in settings.items() if key not in NOT_IN_PROOFS}
    with tempfile.TemporaryDirectory(prefix="icas-") as folder:
        proof = Path(folder, "proof.png")
        shown |= {"page": shown.get("page") or 1, "dpi": PROOF_DPI, "proof": proof}
        separate(input, Path(folder, "page.tif"), **shown)
        return _native.thumbnail(proof)

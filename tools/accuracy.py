#!/usr/bin/env python3
"""Scores icas-sep with the project's scorer, and prints the tables of docs/accuracy.md.

Without arguments it uses the FOGRA39 data and the photograph in testdata. See score.py for what the
figures mean and what must be installed.
"""

import argparse
import json
import statistics
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

from scorer import Refusal, figures, images, lcms, press
from scorer.color import Floats
from scorer.images import Picture

ROOT = Path(__file__).resolve().parent.parent
# The files that the built-in presses were fitted to, without their extensions.
DATA_FILES = {
    "fogra39": "FOGRA39L",
    "fogra47": "FOGRA47L",
    "fogra51": "FOGRA51",
    "fogra52": "FOGRA52",
    "gracol2006": "TR006",
    "swop2006-3": "TR003",
    "swop2006-5": "TR005",
    "snap": "TR002",
    "hexachrome": "FOGRA55",
    "fogra55": "FOGRA55",
}
BLACKS = ("min-ink", "heavy", "medium", "light")
TABLES = ("charts", "card", "pictures")
# The options that the card and the pictures are separated with.
RENDERINGS = {
    "default": "",
    "no compensation": "--no-bpc",
    "heavy": "--black heavy",
    "heavy, perceptual": "--black heavy --intent perceptual",
    "medium": "--black medium",
}


@dataclass
class Bench:
    """One press, as icas-sep is told of it and as the scorer knows it."""

    icas: Path
    scratch: Path
    name: str
    choice: str
    judged: press.Press

    def run(self, *arguments: str | Path) -> str:
        command = [self.icas, *arguments, "--press", self.choice, "--force", "--json"]
        done = subprocess.run(command, check=False, capture_output=True, text=True)
        if done.returncode:
            raise Refusal(f"icas-sep failed: {done.stderr.strip()}")
        return done.stdout

    def separate(self, image: Path, options: str) -> Floats:
        output = self.scratch / "separation.tif"
        plain = ("--depth", "16", "--compression", "none", "--no-embed")
        self.run("separate", image, "-o", output, *plain, *options.split())
        return images.read(output).values

    def saved(self, picture: Picture) -> tuple[Path, Picture]:
        """The picture as a file, and as that file holds it."""
        path = self.scratch / "original.tif"
        picture.write(path)
        return path, images.read(path)


def row(*cells: str) -> None:
    print(f"| {' | '.join(cells)} |", flush=True)


def heading(title: str, *columns: str) -> None:
    print(f"\n{title}\n")
    row(*columns)
    print("|---" * len(columns) + "|")


def charts(benches: list[Bench]) -> None:
    heading("Charts: mean / 95th percentile ΔE00", "Press", *BLACKS, "ICC profile", "analytic")
    for bench in benches:
        profile = bench.scratch / "press.icc"
        limit = json.loads(bench.run("profile", "-o", profile))["ink_limit"]
        path, chart = bench.saved(images.chart(bench.judged.patches, limit))
        results = [bench.separate(path, f"--no-bpc --black {black}") for black in BLACKS]
        through_profile = lcms.Profile(profile.read_bytes()).separate
        results.append(through_profile(chart.source(), chart.values, "relative", False))
        results.append(bench.separate(path, "--model analytic"))
        scores = (figures.picture(bench.judged, chart, areas) for areas in results)
        row(bench.name, *(f"{score['de_mean']:.2f} / {score['de_p95']:.2f}" for score in scores))


def card(benches: list[Bench], seed: int) -> None:
    columns = ("Mean ΔE00", "Largest ink step", "Largest reversal", "Detail", "Yellow", "Magenta")
    heading(f"The sRGB card, seed {seed}", "Press", "Options", *columns)
    for bench in benches:
        path, original = bench.saved(images.card(seed))
        for name, options in RENDERINGS.items():
            areas = bench.separate(path, options)
            score = figures.card(bench.judged, original, areas)
            keys = ("de_mean", "ink_step_max", "reversal_max", "detail_p5")
            corners = figures.corners(areas)
            cells = [f"{score[key]:.2f}" for key in keys]
            row(bench.name, name, *cells, corners["yellow"], corners["magenta"])


def pictures(benches: list[Bench], paths: list[Path], peer: Path | None) -> None:
    heading(f"Pictures: the mean of {len(paths)}", "Press", "Options", "Total ink", "ΔE00")
    profile = lcms.Profile(peer.read_bytes()) if peer else None
    for bench in benches:
        scores: dict[str, list[figures.Figures]] = {}
        for path in paths:
            original = images.read(path)
            results = {name: bench.separate(path, options) for name, options in RENDERINGS.items()}
            if peer and profile:
                for name, bpc in ((peer.name, True), (f"{peer.name}, no compensation", False)):
                    source = original.source()
                    results[name] = profile.separate(source, original.values, "relative", bpc)
            for name, areas in results.items():
                scores.setdefault(name, []).append(figures.picture(bench.judged, original, areas))
        for name, each in scores.items():
            ink = statistics.mean(score["ink_mean"] for score in each)
            error = statistics.mean(score["de_mean"] for score in each)
            row(bench.name, name, f"{ink:.0f}%", f"{error:.2f}")


def load(choice: str, folders: list[Path]) -> press.Press:
    if choice not in DATA_FILES:
        return press.load(Path(choice))
    name = DATA_FILES[choice]
    for folder in folders:
        for path in (folder / f"{name}.txt", folder / f"{name}.ti3"):
            if path.exists():
                return press.load(path, "CMYKOG" if choice == "hexachrome" else None)
    raise Refusal(f"{choice} is scored against {name}.txt or {name}.ti3; give its folder as --data")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("presses", nargs="*", default=["fogra39"], help="built-in names, measurements or profiles")
    add("--data", type=Path, action="append", default=[], help="a folder of published data")
    add("--pictures", type=Path, nargs="+", default=[ROOT / "testdata/coffee.png"])
    add("--peer", type=Path, help="another profile of the press, to compare on the pictures")
    add("--only", choices=TABLES, action="append", help="print only this table")
    add("--seed", type=int, default=0, help="for the card")
    add("--icas", type=Path, default=ROOT / "target/release/icas-sep")
    args = parser.parse_args()
    if args.peer and len(args.presses) > 1:
        parser.error("--peer describes one press, so give only that one")
    tables = args.only or TABLES
    folders = [*args.data, ROOT / "testdata"]
    with tempfile.TemporaryDirectory() as scratch:
        benches = [
            Bench(
                args.icas.resolve(), Path(scratch), Path(choice).name, choice, load(choice, folders)
            )
            for choice in args.presses
        ]
        if "charts" in tables:
            charts(benches)
        if "card" in tables:
            card(benches, args.seed)
        if "pictures" in tables:
            pictures(benches, args.pictures, args.peer)


if __name__ == "__main__":
    try:
        main()
    except (Refusal, OSError) as cause:
        sys.exit(f"error: {cause}")

#!/usr/bin/env python3
"""Scores icas-sep with the reference data's own judge, and prints the tables of docs/accuracy.md.

The data folder is ICAS_REFERENCE_DATA. The judge shares no code with icas, and needs numpy, scipy,
pillow, tifffile and imagecodecs.
"""

import argparse
import json
import os
import statistics
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

PRESSES = {
    "fogra39": ("FOGRA39L", "CMYK"),
    "fogra51": ("FOGRA51", "CMYK"),
    "fogra52": ("FOGRA52", "CMYK"),
    "hexachrome": ("FOGRA55", "CMYKOG"),
    "fogra55": ("FOGRA55", "CMYKOGV"),
}
BLACKS = ("min-ink", "heavy", "medium", "light")
INTENTS = ("relative", "perceptual", "absolute")


@dataclass
class Bench:
    """The programs and the data."""

    icas: Path
    judge_script: Path
    data: Path

    def judge(self, *arguments: str | Path) -> str:
        command = [sys.executable, self.judge_script, *arguments]
        return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout

    def run(self, *arguments: str | Path) -> None:
        subprocess.run([self.icas, *arguments, "--force", "--quiet"], check=True)

    def measurements(self, press: str) -> list[str | Path]:
        name, inks = PRESSES[press]
        return [self.data / f"presses/{name}.txt", "--inks", inks]

    def score(self, press: str, image: str | Path) -> dict[str, float]:
        """The figures for out.tif as a separation of the image."""
        figures = json.loads(self.judge("score", *self.measurements(press), image, "out.tif"))
        return {name: float(figure) for name, figure in figures.items()}

    def separate(self, press: str, image: str | Path, *options: str) -> dict[str, float]:
        self.run("separate", image, "-o", "out.tif", "--press", press, "--no-embed", *options)
        return self.score(press, image)


def charts(bench: Bench) -> None:
    print(f"| Press | {' | '.join(BLACKS)} | ICC profile | analytic | Ramps: ink / ΔE00 |")
    print("|---" * (len(BLACKS) + 4) + "|")
    bench.judge("ramps", "ramps.tif")
    for press in PRESSES:
        bench.judge("chart", *bench.measurements(press), "chart.tif")
        scores = [bench.separate(press, "chart.tif", "--no-bpc", "--black", b) for b in BLACKS]
        bench.run("profile", "--press", press, "-o", "press.icc")
        bench.judge("peer", "press.icc", "chart.tif", "out.tif")
        scores.append(bench.score(press, "chart.tif"))
        scores.append(bench.separate(press, "chart.tif", "--model", "analytic"))
        cells = [f"{score['de_mean']:.2f} / {score['de_p95']:.2f}" for score in scores]
        ramps = [bench.separate(press, "ramps.tif", "--intent", intent) for intent in INTENTS]
        ink, color = (max(ramp[key] for ramp in ramps) for key in ("ramp_ink_step", "ramp_de_step"))
        print(f"| {press} | {' | '.join(cells)} | {ink:.1f} / {color:.1f} |", flush=True)


def photographs(bench: Bench) -> None:
    peer = bench.data / "profiles/PSOcoated_v3_300_mth.icc"
    rows: dict[str, list[dict[str, float]]] = {}
    for photo in sorted(bench.data.glob("photos/*.png")):
        bench.judge("peer", peer, photo, "out.tif")
        rows.setdefault(peer.name, []).append(bench.score("fogra51", photo))
        os.replace("out.tif", "peer.tif")
        rows.setdefault("icas", []).append(bench.separate("fogra51", photo, "--no-bpc"))
        bench.run("separate", "peer.tif", "--source-profile", peer, "-o", "out.tif")
        again = "The first, separated again by icas"
        rows.setdefault(again, []).append(bench.score("fogra51", photo))
    print("\n| Separation | Mean total ink | Mean ΔE00 |\n|---|---|---|")
    for name, scores in rows.items():
        ink, error = (statistics.mean(s[key] for s in scores) for key in ("ink_mean", "de_mean"))
        print(f"| {name} | {ink:.0f}% | {error:.2f} |")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("judge", type=Path, help="the judge's script")
    built = Path(__file__).resolve().parent.parent / "target/release/icas-sep"
    parser.add_argument("--icas", type=Path, default=built)
    args = parser.parse_args()
    data = os.environ.get("ICAS_REFERENCE_DATA") or sys.exit("set ICAS_REFERENCE_DATA")
    bench = Bench(args.icas.resolve(), args.judge.resolve(), Path(data).resolve())
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        charts(bench)
        photographs(bench)


if __name__ == "__main__":
    main()

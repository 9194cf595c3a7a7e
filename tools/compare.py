#!/usr/bin/env python3
"""Times whole processes beside their peers, and prints the tables of docs/performance.md.

Needs a release build of icas-sep, and Debian's argyll, libvips-tools and liblcms2-utils.
Commands take turns and each keeps its median, so that a noisy machine treats them alike.
"""

import argparse
import os
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
PEERS = ("cctiff", "vips", "tificc")


def run(command: list[str]) -> tuple[float, float]:
    """The seconds that a command takes, and its peak resident megabytes."""
    start = time.perf_counter()
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as process:
        _, status, usage = os.wait4(process.pid, 0)
        process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode != 0:
        sys.exit(f"failed: {' '.join(command)}")
    return time.perf_counter() - start, usage.ru_maxrss / 1000


def make_picture(photo: Path, width: int, height: int) -> None:
    """Repeats the photograph to fill in.tif. Enlarging would make it too smooth."""
    run(["vips", "embed", str(photo), "in.tif[strip]", "0", "0"]
        + [str(width), str(height), "--extend", "repeat"])  # fmt: skip
    os.sync()


def race(icas: str, rounds: int) -> dict[str, float]:
    """The median seconds of each way from in.tif to out.tif."""
    ours = [icas, "separate", "in.tif", "-o", "out.tif"]
    commands = {
        "icas-sep": ours,
        "icas-sep, first run": ["env", "ICAS_CACHE_DIR=cold", *ours],
        "cctiff": ["cctiff", "-N", "-ir", "srgb.icc", "-ir", "press.icc", "in.tif", "out.tif"],
        "vips": ["vips", "icc_transform", "in.tif", "out.tif", "press.icc"]
        + ["--input-profile", "srgb.icc", "--black-point-compensation"],
        "tificc": ["tificc", "-t1", "-b", "-opress.icc", "in.tif", "out.tif"],
        "cp": ["cp", "--reflink=never", "done.tif", "out.tif"],
    }
    run([icas, "separate", "in.tif", "-o", "done.tif", "--force"])
    times: dict[str, list[float]] = {name: [] for name in commands}
    for _ in range(rounds):
        for name, command in commands.items():
            Path("out.tif").unlink(missing_ok=True)
            shutil.rmtree("cold", ignore_errors=True)
            times[name].append(run(command)[0])
    return {name: statistics.median(seconds) for name, seconds in times.items()}


def separations(icas: str, photo: Path, rounds: int) -> None:
    """TIFF to TIFF, for a large and a small picture."""
    results = []
    for width, height in ((6144, 4096), (768, 512)):
        make_picture(photo, width, height)
        results.append(race(icas, rounds))
    print("| Seconds (times icas-sep's) | 25 Mpx | 0.4 Mpx |\n|---|---|---|")
    for name in results[0]:
        cells = [f"{r[name]:.3f} ({r[name] / r['icas-sep']:.2f}×)" for r in results]
        print(f"| {name} | {' | '.join(cells)} |")


def scaling(icas: str, photo: Path, rounds: int) -> None:
    """Time and memory for ten times the pixels."""
    print("\n| Megapixels | Seconds | Peak resident MB |\n|---|---|---|")
    for width, height in ((6144, 4096), (19430, 12952)):
        make_picture(photo, width, height)
        runs = []
        for _ in range(rounds):
            Path("out.tif").unlink(missing_ok=True)
            runs.append(run([icas, "separate", "in.tif", "-o", "out.tif"]))
        seconds, megabytes = statistics.median(r[0] for r in runs), max(r[1] for r in runs)
        print(f"| {width * height / 1e6:.0f} | {seconds:.3f} | {megabytes:.0f} |")


def profiles(icas: str, with_colprof: bool) -> None:
    """Building an output profile, with nothing cached."""
    shutil.copy(ROOT / "testdata/FOGRA39L.ti3", "data.ti3")
    ours = [icas, "profile", "--no-cache", "--force", "-o", "built.icc", "--press"]
    commands = {
        "icas-sep, CMYK from measurements": [*ours, "data.ti3"],
        "icas-sep, seven inks, built in": [*ours, "fogra55"],
    }
    if with_colprof:
        commands["colprof -qh, the same measurements"] = ["colprof", "-qh", "-l300", "data"]
    print("\n| Profile | Seconds | Peak resident MB |\n|---|---|---|")
    for name, command in commands.items():
        seconds, megabytes = run(command)
        print(f"| {name} | {seconds:.2f} | {megabytes:.0f} |", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--icas", type=Path, default=ROOT / "target/release/icas-sep")
    parser.add_argument("--photo", type=Path, default=ROOT / "testdata/coffee.png")
    parser.add_argument("--dir", type=Path, help="work on the disk that holds this folder")
    parser.add_argument("--rounds", type=int, default=7)
    parser.add_argument("--scaling", action="store_true", help="also 250 Mpx: needs 2 GB of disk")
    parser.add_argument("--colprof", action="store_true", help="also colprof: takes minutes")
    args = parser.parse_args()
    icas, photo = str(args.icas.resolve()), args.photo.resolve()
    for program in (icas, *PEERS):
        if not shutil.which(program):
            sys.exit(f"{program} is missing; see --help")
    srgb = Path("/usr/share/color/argyll/ref/sRGB.icm")

    with tempfile.TemporaryDirectory(dir=args.dir and args.dir.resolve()) as folder:
        os.chdir(folder)
        os.environ["ICAS_CACHE_DIR"] = "warm"
        shutil.copy(srgb, "srgb.icc")
        run([icas, "profile", "--icc-version", "2", "-o", "press.icc"])
        separations(icas, photo, args.rounds)
        if args.scaling:
            scaling(icas, photo, args.rounds)
        profiles(icas, args.colprof)


if __name__ == "__main__":
    main()

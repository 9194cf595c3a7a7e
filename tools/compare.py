#!/usr/bin/env python3
"""Times icas beside its peers, and prints the tables of docs/performance.md.

Needs a release build of icas-sep, and Debian's argyll, ghostscript, libvips-tools, libtiff-tools
and liblcms2-utils. Commands take turns and each keeps its median, so that a noisy machine treats
them alike.
"""

import argparse
import os
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import instructions

ROOT = Path(__file__).resolve().parent.parent
PEERS = ("cctiff", "gs", "tiffcp", "tificc", "vips", "vipsheader")
SRGB = Path("/usr/share/color/argyll/ref/sRGB.icm")
ARM_EXAMPLE = "aarch64-unknown-linux-gnu/release/examples/separate_noise"

PHOTO = (6144, 4096)
SMALL_PHOTO = (768, 512)
HUGE_PHOTO = (19430, 12952)
# Small enough that a run on it is nothing but start-up.
THUMBNAIL = (8, 8)
# A4 at 20 pixels to the millimetre.
PAGE = (4200, 5940)
PAGE_DPI = 508

Command = list[str]


@dataclass
class Cost:
    """What a command takes."""

    seconds: float
    user_seconds: float
    resident_megabytes: float
    output_megabytes: float


def run(command: Command) -> Cost:
    """Runs a command. Whatever is named out.* is removed first, since replacing a file costs more."""
    for old in Path().glob("out.*"):
        old.unlink()
    shutil.rmtree("cold", ignore_errors=True)
    start = time.perf_counter()
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as process:
        _, status, usage = os.wait4(process.pid, 0)
        process.returncode = os.waitstatus_to_exitcode(status)
    seconds = time.perf_counter() - start
    if process.returncode != 0:
        sys.exit(f"failed: {' '.join(command)}")
    written = sum(file.stat().st_size for file in Path().glob("out.*"))
    return Cost(seconds, usage.ru_utime, usage.ru_maxrss / 1e3, written / 1e6)


def table(*head: str) -> None:
    print()
    row(*head)
    print("|---" * len(head) + "|")


def row(*cells: str) -> None:
    print(f"| {' | '.join(cells)} |", flush=True)


def vips(source: str, output: str = "out.tif") -> Command:
    options = ["--input-profile", "srgb.icc", "--black-point-compensation"]
    return ["vips", "icc_transform", source, output, "press.icc", *options]


def cctiff(source: str) -> Command:
    return ["cctiff", "-N", "-ir", "srgb.icc", "-ir", "press.icc", source, "out.tif"]


def tificc(source: str) -> Command:
    return ["tificc", "-t1", "-b", "-opress.icc", source, "out.tif"]


@dataclass
class Harness:
    """Makes its inputs in the current folder as they are needed, and prints a table a method."""

    icas: str
    photograph: Path
    rounds: int
    arm_program: Path

    def separate(self, source: str, *flags: str, output: str = "out.tif") -> Command:
        return [self.icas, "separate", source, "-o", output, *flags]

    def race(self, commands: dict[str, Command]) -> dict[str, Cost]:
        """The median cost of each command, after a turn that fills the caches."""
        turns = [{name: run(c) for name, c in commands.items()} for _ in range(self.rounds + 1)][1:]
        return {
            name: Cost(
                statistics.median(turn[name].seconds for turn in turns),
                statistics.median(turn[name].user_seconds for turn in turns),
                max(turn[name].resident_megabytes for turn in turns),
                turns[0][name].output_megabytes,
            )
            for name in commands
        }

    def photo(self, size: tuple[int, int]) -> str:
        """The photograph, repeated to fill an uncompressed TIFF.

        Enlarging it would make it too smooth. It is turned a little, so that no row repeats itself:
        a compressor would find that.
        """
        width, height = size
        name = f"photo-{width}.tif"
        if not Path(name).exists():
            margin = max(size) // 8 + 8
            repeated = [str(width + 2 * margin), str(height + 2 * margin), "--extend", "repeat"]
            run(["vips", "embed", str(self.photograph), "repeated.v", "0", "0", *repeated])
            turn = ["0.998 -0.063 0.063 0.998", "--interpolate", "bicubic"]
            area = ["--oarea", f"{margin} {margin} {width} {height}"]
            run(["vips", "affine", "repeated.v", f"{name}[strip]", *turn, *area])
            Path("repeated.v").unlink()
            os.sync()
        return name

    def page(self, kind: str) -> str:
        """A page of benches/pages, rendered to an uncompressed TIFF."""
        name = f"{kind}.tif"
        if not Path(name).exists():
            run(["vips", "rawsave", str(self.photograph), "photograph.rgb"])
            command = ["gs", "-q", "-dBATCH", "-dNOPAUSE", "-sDEVICE=ppmraw", "-o", "page.ppm"]
            command += ["-dTextAlphaBits=4", "-dGraphicsAlphaBits=4", "-dFIXEDMEDIA"]
            command += [f"-g{PAGE[0]}x{PAGE[1]}", f"-r{PAGE_DPI}"]
            for side in ("width", "height"):
                header = ["vipsheader", "-f", side, str(self.photograph)]
                command.append(f"-dPhoto{side.title()}={int(subprocess.check_output(header))}")
            command += [str(ROOT / f"benches/pages/{file}.ps") for file in ("prose", kind)]
            with Path("photograph.rgb").open("rb") as pixels:
                subprocess.run(command, stdin=pixels, check=True)
            run(["vips", "copy", "page.ppm", f"{name}[strip]"])
            Path("page.ppm").unlink()
            os.sync()
        return name

    def pictures(self) -> dict[str, str]:
        return {
            "Photograph": self.photo(PHOTO),
            "Text": self.page("text"),
            "Flyer": self.page("flyer"),
        }

    def separated(self, source: str) -> str:
        name = f"separated-{source}"
        if not Path(name).exists():
            run(self.separate(source, output=name))
        return name

    def bands(self) -> None:
        """The band call, beside Little CMS and moxcms."""
        print(flush=True)
        command = ["cargo", "bench", "--quiet", "-p", "icas-benches", "--bench", "ratios"]
        environment = {**os.environ, "ICAS_BENCH_PHOTO": str(self.photograph)}
        subprocess.run(command, cwd=ROOT, env=environment, check=True)

    def loops(self) -> None:
        """One thread's pixel loop within each program, without start-up and file time."""
        programs: dict[str, Callable[[str], Command]] = {
            "icas-sep": lambda source: self.separate(source, "--threads", "1"),
            "cctiff": cctiff,
            "tificc": tificc,
        }
        start_up = self.race({name: on(self.photo(THUMBNAIL)) for name, on in programs.items()})
        table("Mpx/s, one thread, net (icas-sep over it)", *programs)
        for kind, source in self.pictures().items():
            commands = {name: on(source) for name, on in programs.items()}
            commands["files"] = ["tiffcp", self.separated(source), "out.tif"]
            costs = self.race(commands)
            # The system's time is left out for all. The peers also spend user time in libtiff.
            net = {
                name: costs[name].user_seconds - start_up[name].user_seconds for name in programs
            }
            for peer in ("cctiff", "tificc"):
                net[peer] -= costs["files"].user_seconds
            width, height = PHOTO if kind == "Photograph" else PAGE
            speeds = [width * height / 1e6 / max(seconds, 1e-3) for seconds in net.values()]
            peers = [f"{speed:.0f} ({speeds[0] / speed:.1f}×)" for speed in speeds[1:]]
            row(kind, f"{speeds[0]:.0f}", *peers)

    def tiffs(self) -> None:
        """From an uncompressed TIFF to another."""
        sources = {**self.pictures(), "Photograph of 0.4 Mpx": self.photo(SMALL_PHOTO)}
        results = [
            self.race(
                {
                    "icas-sep": self.separate(source),
                    "icas-sep, first run": ["env", "ICAS_CACHE_DIR=cold", *self.separate(source)],
                    "cctiff": cctiff(source),
                    "vips": vips(source),
                    "tificc": tificc(source),
                    "cp": ["cp", "--reflink=never", self.separated(source), "out.tif"],
                }
            )
            for source in sources.values()
        ]
        table("Seconds (times icas-sep's)", *sources)
        for name in results[0]:
            pairs = [(costs[name].seconds, costs["icas-sep"].seconds) for costs in results]
            row(name, *(f"{seconds:.3f} ({seconds / ours:.2f}×)" for seconds, ours in pairs))

    def compressed(self) -> None:
        """Compressed files in and out, beside vips."""
        table("Compressed files", "icas-sep, seconds", "vips, seconds", "vips over icas-sep")
        for kind, source in self.pictures().items():
            run(["vips", "copy", source, "in.jpg[Q=90]"])
            run(["vips", "copy", source, "in.png"])
            jobs = {
                "JPEG in": (self.separate("in.jpg"), vips("in.jpg")),
                "PNG in": (self.separate("in.png"), vips("in.png")),
                "LZW out": (
                    self.separate(source, "--compression", "lzw"),
                    vips(source, "out.tif[compression=lzw]"),
                ),
            }
            for job, commands in jobs.items():
                costs = self.race(dict(zip(("icas-sep", "vips"), commands, strict=True)))
                ours, theirs = (cost.seconds for cost in costs.values())
                row(f"{kind}, {job}", f"{ours:.3f}", f"{theirs:.3f}", f"{theirs / ours:.1f}×")

    def extras(self) -> None:
        """What compression and previews add to the uncompressed job."""
        table("Job", "Seconds", "Times the uncompressed job's", "Size, times libtiff's Deflate")
        for kind, source in self.pictures().items():
            packed = {
                "Deflate out": self.separate(source, "--compression", "deflate"),
                "PDF out": self.separate(source, output="out.pdf"),
            }
            previews = {
                "with a report": self.separate(source, "--report", "out.html"),
                "with a proof": self.separate(source, "--proof", "out.png"),
            }
            costs = self.race({"plain": self.separate(source), **packed, **previews})
            zipped = run(["tiffcp", "-c", "zip:2", self.separated(source), "out.tif"])
            for job in [*packed, *previews]:
                cost = costs[job]
                times = cost.seconds / costs["plain"].seconds
                size = cost.output_megabytes / zipped.output_megabytes
                cells = [f"{cost.seconds:.3f}", f"{times:.1f}×"]
                row(f"{kind}, {job}", *cells, f"{size:.2f}×" if job in packed else "-")

    def arm(self) -> None:
        """Instructions a pixel on ARM."""
        if self.arm_program.exists() and shutil.which("qemu-aarch64"):
            instructions.print_table(self.arm_program)
        else:
            print(f"\nARM is left out: it needs qemu-aarch64 and {self.arm_program}")

    def scaling(self) -> None:
        """Time and memory for ten times the pixels."""
        table("Megapixels", "Seconds", "Peak resident MB")
        for width, height in (PHOTO, HUGE_PHOTO):
            [cost] = self.race({"": self.separate(self.photo((width, height)))}).values()
            megapixels = width * height / 1e6
            row(f"{megapixels:.0f}", f"{cost.seconds:.3f}", f"{cost.resident_megabytes:.0f}")

    def profiles(self, with_colprof: bool) -> None:
        """Building an output profile, with nothing cached."""
        shutil.copy(ROOT / "testdata/FOGRA39L.ti3", "data.ti3")
        ours = [self.icas, "profile", "--no-cache", "-o", "out.icc", "--press"]
        commands = {
            "icas-sep, CMYK from measurements": [*ours, "data.ti3"],
            "icas-sep, seven inks, built in": [*ours, "fogra55"],
        }
        if with_colprof:
            commands["colprof -qh, the same measurements"] = ["colprof", "-qh", "-l300", "data"]
        table("Profile", "Seconds", "Peak resident MB")
        for name, command in commands.items():
            cost = run(command)
            row(name, f"{cost.seconds:.2f}", f"{cost.resident_megabytes:.0f}")


def main() -> None:
    usual = ["bands", "loops", "tiffs", "compressed", "extras", "arm", "profiles"]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", nargs="+", choices=usual, default=usual, help="these tables")
    parser.add_argument("--icas", type=Path, default=ROOT / "target/release/icas-sep")
    parser.add_argument("--arm", type=Path, default=ROOT / "target" / ARM_EXAMPLE)
    parser.add_argument(
        "--photo", type=Path, default=ROOT / "testdata/coffee.png", help="8-bit RGB"
    )
    parser.add_argument("--dir", type=Path, help="work on the disk that holds this folder")
    parser.add_argument("--rounds", type=int, default=7)
    parser.add_argument("--scaling", action="store_true", help="also 250 Mpx: needs 3 GB of disk")
    parser.add_argument("--colprof", action="store_true", help="also colprof: takes minutes")
    args = parser.parse_args()
    harness = Harness(
        str(args.icas.resolve()), args.photo.resolve(), args.rounds, args.arm.resolve()
    )
    for program in (harness.icas, *PEERS):
        if not shutil.which(program):
            sys.exit(f"{program} is missing; see --help")
    tables: dict[str, Callable[[], None]] = {
        "bands": harness.bands,
        "loops": harness.loops,
        "tiffs": harness.tiffs,
        "compressed": harness.compressed,
        "extras": harness.extras,
        "arm": harness.arm,
        "profiles": lambda: harness.profiles(args.colprof),
    }

    with tempfile.TemporaryDirectory(dir=args.dir and args.dir.resolve()) as folder:
        os.chdir(folder)
        os.environ["ICAS_CACHE_DIR"] = "warm"
        shutil.copy(SRGB, "srgb.icc")
        run([harness.icas, "profile", "--icc-version", "2", "-o", "press.icc"])
        for name in args.only:
            tables[name]()
        if args.scaling:
            harness.scaling()


if __name__ == "__main__":
    main()

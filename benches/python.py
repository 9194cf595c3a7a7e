#!/usr/bin/env python3
"""Times the Python package on a photograph, beside Rust's own call and Pillow's ImageCms.

Each runs on one thread, makes its own output, and is timed by its CPU time. ImageCms gets the
profile that icas writes for the same press. The package must be installed, with Pillow.
"""

import argparse
import subprocess
import sys
import tempfile
import timeit
from pathlib import Path
from time import process_time

import icas
import numpy
from PIL import Image, ImageCms

ROOT = Path(__file__).resolve().parent.parent
# The size of the other benchmarks' photograph.
WIDTH, HEIGHT = 2400, 1600
PRESS = "fogra51"


def photograph(path: Path) -> Image.Image:
    """Repeated to fill the size. Enlarging it would make it smoother than real ones."""
    tile = numpy.asarray(Image.open(path).convert("RGB"))
    repeats = (HEIGHT // tile.shape[0] + 1, WIDTH // tile.shape[1] + 1, 1)
    return Image.fromarray(numpy.tile(tile, repeats)[:HEIGHT, :WIDTH])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--photo", type=Path, default=ROOT / "testdata/coffee.png")
    parser.add_argument("--runs", type=int, default=30, help="the shortest counts")
    parser.add_argument("--rust", type=Path, help="the example rust_call, if it has been built")
    args = parser.parse_args()

    image = photograph(args.photo)
    pixels = numpy.asarray(image)
    with tempfile.TemporaryDirectory() as folder:
        raw, profile = Path(folder, "photo.raw"), Path(folder, "press.icc")
        command = [sys.executable, "-m", "icas", "profile", "--quiet", "--press", PRESS]
        subprocess.run([*command, "-o", str(profile)], check=True)
        intent = ImageCms.Intent.RELATIVE_COLORIMETRIC
        flags = ImageCms.Flags.BLACKPOINTCOMPENSATION
        srgb = ImageCms.createProfile("sRGB")
        transform = ImageCms.buildTransform(srgb, str(profile), "RGB", "CMYK", intent, flags)
        pixels.tofile(raw)
        cargo = ["cargo", "run", "--release", "--package=icas-py", "--example=rust_call", "--"]
        call = [*([args.rust] if args.rust else cargo), PRESS, raw, str(WIDTH), str(args.runs)]
        rust = float(subprocess.run(call, cwd=ROOT, check=True, stdout=subprocess.PIPE).stdout)

    separator = icas.Separator(PRESS, threads=1)
    calls = {
        "Python, an array": lambda: separator.separate(pixels),
        "Python, a Pillow image": lambda: separator.separate(image),
        "ImageCms": lambda: transform.apply(image),
    }
    times = {"Rust": rust}
    for name, each in calls.items():
        times[name] = min(timeit.repeat(each, timer=process_time, number=1, repeat=args.runs))
    print(f"{'':24}{'Mpixel/s':>10}{'time / Rust':>14}{'speed / ImageCms':>18}")
    for name, time in times.items():
        speed = WIDTH * HEIGHT / time / 1e6
        print(f"{name:24}{speed:10.0f}{time / rust:14.2f}{times['ImageCms'] / time:18.1f}")


if __name__ == "__main__":
    main()

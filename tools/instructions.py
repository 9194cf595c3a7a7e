#!/usr/bin/env python3
"""Counts the instructions that 64-bit ARM spends on a pixel, by running the loop under QEMU.

Time means nothing in an emulator, but the count is exact. Needs Debian's qemu-user, and
icas-core's example `separate_noise`, built in release for aarch64-unknown-linux-gnu.
"""

import argparse
import subprocess
import tempfile
from pathlib import Path

BACKENDS = ("neon", "portable")
# Two runs that differ only in their pixels, so that start-up cancels.
FEWER_PIXELS = 1 << 14
MORE_PIXELS = 1 << 15
LIBRARIES = "/usr/aarch64-linux-gnu"


def count(program: Path, backend: str, pixels: int) -> int:
    """The instructions of a whole run.

    QEMU lists each straight run of code when it translates it, and names it whenever it runs.
    """
    lengths: dict[int, int] = {}
    start = None
    total = 0
    with tempfile.NamedTemporaryFile("r") as log:
        emulator = ["qemu-aarch64", "-L", LIBRARIES, "-d", "in_asm,exec,nochain", "-D", log.name]
        subprocess.run([*emulator, str(program), backend, str(pixels)], check=True)
        for line in log:
            if line.startswith("IN:"):
                start = None
            elif line.startswith("0x"):
                if start is None:
                    start = int(line.split(":")[0], 16)
                    lengths[start] = 0
                lengths[start] += 1
            elif line.startswith("Trace"):
                total += lengths[int(line.split("/")[1], 16)]
    return total


def per_pixel(program: Path, backend: str) -> float:
    extra = count(program, backend, MORE_PIXELS) - count(program, backend, FEWER_PIXELS)
    return extra / (MORE_PIXELS - FEWER_PIXELS)


def print_table(program: Path) -> None:
    print("\n| ARM back end | Instructions a pixel |\n|---|---|")
    for backend in BACKENDS:
        print(f"| {backend} | {per_pixel(program, backend):.1f} |", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("program", type=Path, help="the example, built for ARM")
    print_table(parser.parse_args().program)


if __name__ == "__main__":
    main()

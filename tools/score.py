#!/usr/bin/env python3
"""Scores a separation against a press's measurements, with none of icas's code.

DATA is CGATS or CSV with ink values and Lab, XYZ or spectra, or the press's ICC profile. A
separation is one TIFF with all the inks, made by any program.

Differences are CIEDE2000, relative to the paper.

`picture` gives the error (de_mean, de_p95, de_max) and the total ink (ink_mean, ink_max). Black
point compensation counts as an error, so turn it off to measure accuracy.

`grade` gives, for a separation of the card:
  de_mean        the mean error of random sRGB colours
  ink_step_*     along random gradients, the change on any plate for one 8-bit code, in points
  reversal_max   the most that L* rises on the way from white through a vivid hue to black
  detail_p5      there, the 5th percentile of printed over original contrast; 0 is clipped flat
  black_l        the L* of RGB black
  corners        the inks of sRGB's corners

Needs Little CMS, numpy, pillow and tifffile, and imagecodecs for TIFFs with LZW compression.
"""

import argparse
import json
import sys
from pathlib import Path

from scorer import Refusal, figures, images, lcms, press


def parser() -> argparse.ArgumentParser:
    top = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    commands = top.add_subparsers(dest="command", required=True)

    def command(name: str, purpose: str, *files: str) -> argparse.ArgumentParser:
        added = commands.add_parser(name, help=purpose, description=purpose)
        for file in files:
            added.add_argument(file, type=Path, metavar=file.upper())
        if "data" in files:
            added.add_argument("--inks", help="the plates' letters, if not all the data's: CMYKOG")
        return added

    chart = command("chart", "write the press's own colours as an RGB TIFF", "data", "output")
    chart.add_argument("--limit", type=float, default=300, help="the ink limit (default: 300)")
    card = command("card", "write the sRGB card as a TIFF", "output")
    card.add_argument("--seed", type=int, default=0)
    peer = command("peer", "separate with an ICC profile", "profile", "image", "output")
    peer.add_argument("--intent", choices=lcms.INTENTS, default="relative")
    peer.add_argument("--bpc", action="store_true", help="use black point compensation")
    command("picture", "score a separated picture or chart", "data", "image", "separation")
    command("grade", "score a separated card", "data", "image", "separation")
    command("check", "give the scorer's own error on patches that it has not seen", "data")
    return top


def run(args: argparse.Namespace) -> dict[str, object]:
    """Does the command, and gives the figures to print."""
    if args.command == "card":
        images.card(args.seed).write(args.output)
        return {}
    if args.command == "peer":
        image = images.read(args.image)
        profile = lcms.Profile(args.profile.read_bytes())
        areas = profile.separate(image.source(), image.values, args.intent, args.bpc)
        images.Picture(areas).write(args.output)
        return {}
    judged = press.load(args.data, args.inks)
    if args.command == "chart":
        images.chart(judged.patches, args.limit).write(args.output)
        return {}
    if args.command == "check":
        return rounded(figures.errors(press.own_error(judged.patches)))
    image = images.read(args.image)
    areas = images.read(args.separation).values
    if args.command == "picture":
        return rounded(figures.picture(judged, image, areas))
    return rounded(figures.card(judged, image, areas)) | {"corners": figures.corners(areas)}


def rounded(found: figures.Figures) -> dict[str, object]:
    return {name: round(figure, 3) for name, figure in found.items()}


def main() -> None:
    try:
        found = run(parser().parse_args())
    except (Refusal, OSError, ValueError) as cause:
        sys.exit(f"error: {cause}")
    if found:
        print(json.dumps(found, indent=2))


if __name__ == "__main__":
    main()

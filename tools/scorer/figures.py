"""Compares what a separation would print with its original."""

import numpy as np

from . import Refusal, images
from .color import Floats, delta_e
from .images import Picture
from .press import Press

Figures = dict[str, float]

# A larger picture's colour error is taken on this many random pixels. Its ink is counted on all.
SAMPLED_PIXELS = 10_000
# Detail is the difference between colours that are this many 8-bit codes apart.
DETAIL_CODES = 16


def check_sizes(press: Press, original: Picture, areas: Floats) -> None:
    if areas.shape != (*original.values.shape[:2], len(press.patches.inks)):
        inks = press.patches.inks
        raise Refusal(f"the separation must be of the image's size, with the inks {inks}")


def errors(differences: Floats) -> Figures:
    return {
        "de_mean": float(differences.mean()),
        "de_p95": float(np.percentile(differences, 95)),
        "de_max": float(differences.max()),
    }


def picture(press: Press, original: Picture, areas: Floats) -> Figures:
    """Colour errors in ΔE00, and total ink in percent."""
    check_sizes(press, original, areas)
    values = original.values.reshape(-1, original.values.shape[-1])
    areas = areas.reshape(len(values), -1)
    chosen = np.random.default_rng(0).permutation(len(values))[:SAMPLED_PIXELS]
    wanted = original.source().to_lab(values[chosen])
    total = 100 * areas.sum(axis=1)
    return errors(delta_e(wanted, press.model.to_lab(areas[chosen]))) | {
        "ink_mean": float(total.mean()),
        "ink_max": float(total.max()),
    }


def card(press: Press, original: Picture, areas: Floats) -> Figures:
    """The figures that `score.py --help` describes."""
    if original.values.shape != (images.CORNERS_ROW + 1, images.CARD_WIDTH, 3):
        raise Refusal("this image is not a card")
    check_sizes(press, original, areas)
    wanted = original.source().to_lab(original.values)

    def printed(rows: slice) -> Floats:
        return press.model.to_lab(areas[rows])

    def detail(colors: Floats) -> Floats:
        return delta_e(colors[:, DETAIL_CODES:], colors[:, :-DETAIL_CODES])

    steps = 100 * np.abs(np.diff(areas[images.GRADIENTS], axis=1)).max(axis=-1)
    # Each row runs from white through a vivid hue to black, so its L* should only fall.
    shading = np.hstack([printed(images.TINTS), printed(images.SHADES)])
    original_shading = np.hstack([wanted[images.TINTS], wanted[images.SHADES]])
    lightness = shading[..., 0]
    return {
        "de_mean": float(delta_e(wanted[images.RANDOM], printed(images.RANDOM)).mean()),
        "ink_step_p99": float(np.percentile(steps, 99)),
        "ink_step_max": float(steps.max()),
        "reversal_max": float((lightness - np.minimum.accumulate(lightness, axis=1)).max()),
        "detail_p5": float(np.percentile(detail(shading) / detail(original_shading), 5)),
        "black_l": float(lightness[0, -1]),
    }


def corners(areas: Floats) -> dict[str, str]:
    """The inks of sRGB's corners on a separated card, in percent."""
    return {
        name: "/".join(f"{100 * area:.0f}" for area in inks)
        for name, inks in zip(images.CORNERS, areas[images.CORNERS_ROW], strict=False)
    }

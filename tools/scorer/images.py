"""Makes the test images, and reads images and their separations."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
import tifffile
from PIL import Image

from . import Refusal, lcms
from .color import Floats
from .data import Patches

# The card is as wide as there are 8-bit codes. These are its rows.
CARD_WIDTH = 256
RANDOM = slice(0, 24)
GRADIENTS = slice(24, 88)
TINTS = slice(88, 124)
SHADES = slice(124, 160)
CORNERS_ROW = 160
CORNERS = {
    "black": (0, 0, 0),
    "red": (1, 0, 0),
    "yellow": (1, 1, 0),
    "green": (0, 1, 0),
    "cyan": (0, 1, 1),
    "blue": (0, 0, 1),
    "magenta": (1, 0, 1),
}
TIFF_SIGNATURES = (b"II*\0", b"MM\0*", b"II+\0", b"MM\0+")
ICC_TAG = 34675


@dataclass
class Picture:
    """Rows of pixels with values from 0 to 1, and the profile that says what they mean."""

    values: Floats
    profile: bytes | None = None

    def source(self) -> lcms.Profile:
        """Untagged RGB is sRGB."""
        source = lcms.Profile(self.profile)
        if source.channels != self.values.shape[-1]:
            raise Refusal("give an image without alpha, in RGB or with a profile for its channels")
        return source

    def write(self, path: Path) -> None:
        """As a 16-bit RGB or separated TIFF."""
        codes = np.round(self.values * 65535).astype(np.uint16)
        channels = codes.shape[-1]
        tifffile.imwrite(
            path,
            codes,
            photometric="rgb" if channels == 3 else "separated",
            planarconfig="contig",
            extrasamples=["unspecified"] * max(channels - 4, 0),
            iccprofile=self.profile,
        )


def read(path: Path) -> Picture:
    """A TIFF of 8 or 16 bits or floats, or whatever Pillow opens. Pillow keeps only 8 bits of RGB."""
    with path.open("rb") as file:
        is_tiff = file.read(4) in TIFF_SIGNATURES
    if not is_tiff:
        with Image.open(path) as image:
            has_no_colors = image.mode == "P" or (
                image.mode == "L" and "icc_profile" not in image.info
            )
            codes = np.atleast_3d(np.asarray(image.convert("RGB") if has_no_colors else image))
            profile = image.info.get("icc_profile")
    else:
        with tifffile.TiffFile(path) as tiff:
            page = tiff.pages.first
            codes = np.atleast_3d(page.asarray())
            codes = np.moveaxis(codes, 0, -1) if page.axes.startswith("S") else codes
            profile = page.tags.valueof(ICC_TAG)
            if page.photometric not in (1, 2, 5):
                raise Refusal(f"{path}: give a TIFF in grey, RGB or inks")
    scale = np.iinfo(codes.dtype).max if codes.dtype.kind == "u" else 1
    return Picture(codes.astype(np.float64) / scale, profile)


def chart(patches: Patches, limit: float) -> Picture:
    """The colours of the patches of up to `limit` percent of ink, in one row of ProPhoto RGB."""
    colors = patches.colors[100 * patches.areas.sum(axis=1) <= limit + 1e-6]
    profile = lcms.prophoto()
    return Picture(lcms.Profile(profile).from_lab(colors)[None], profile)


def card(seed: int) -> Picture:
    """sRGB: random colours, random gradients, vivid hues to white and to black, and the corners."""
    random = np.random.default_rng(seed)
    values = np.ones((CORNERS_ROW + 1, CARD_WIDTH, 3))
    values[RANDOM] = random.random(values[RANDOM].shape)

    def ramps(start: Floats, end: Floats) -> Floats:
        along = np.linspace(0, 1, CARD_WIDTH)[None, :, None]
        return start[:, None] + (end - start)[:, None] * along

    # One channel crosses its whole range, so that each step is one 8-bit code. Some of the others
    # start or end at 0 or 1, since a gamut's surface is where plates jump.
    count = len(values[GRADIENTS])
    start, end = np.clip(1.3 * random.random((2, count, 3)) - 0.15, 0, 1)
    crossing = np.arange(count), random.integers(3, size=count)
    start[crossing] = 0
    end[crossing] = 1
    values[GRADIENTS] = ramps(start, end)

    count = len(values[TINTS])
    sixths = 6 * (np.arange(count) + random.random(count)) / count
    vivid = np.clip(np.abs((sixths[:, None] + [0, 4, 2]) % 6 - 3) - 1, 0, 1)
    values[TINTS] = ramps(np.ones_like(vivid), vivid)
    values[SHADES] = ramps(vivid, np.zeros_like(vivid))
    values[CORNERS_ROW, : len(CORNERS)] = list(CORNERS.values())
    return Picture(values)

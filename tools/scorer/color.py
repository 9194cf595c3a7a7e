"""CIELAB under D50, and the CIEDE2000 difference. Colours lie along an array's last axis."""

from pathlib import Path

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]

# The white of the ICC's connection space.
D50 = np.array([0.9642, 1.0, 0.8249])
# Where CIELAB's cube root gives way to a straight line.
KNEE = 6 / 29


def to_lab(xyz: Floats, white: Floats = D50) -> Floats:
    """With the paper as `white`, this gives the ICC's media-relative colour."""
    share = xyz / white
    root = np.where(share > KNEE**3, np.cbrt(share), share / (3 * KNEE**2) + 4 / 29)
    x, y, z = np.moveaxis(root, -1, 0)
    return np.stack([116 * y - 16, 500 * (x - y), 200 * (y - z)], axis=-1)


def to_xyz(lab: Floats) -> Floats:
    lightness, a, b = np.moveaxis(lab, -1, 0)
    y = (lightness + 16) / 116
    root = np.stack([y + a / 500, y, y - b / 200], axis=-1)
    xyz: Floats = D50 * np.where(root > KNEE, root**3, 3 * KNEE**2 * (root - 4 / 29))
    return xyz


def spectra_to_xyz(wavelengths: list[float], reflectances: Floats) -> Floats:
    """A row of reflectances for each colour, from 0 to 1. Straight lines join the bands."""
    cie = np.loadtxt(Path(__file__).with_name("cie.csv"), delimiter=",")
    responses = cie[:, 1:2] * cie[:, 2:]
    shares = np.array(
        [np.interp(cie[:, 0], wavelengths, band) for band in np.eye(len(wavelengths))]
    )
    xyz: Floats = reflectances @ shares @ (responses * D50 / responses.sum(axis=0))
    return xyz


def delta_e(first: Floats, second: Floats) -> Floats:
    """CIEDE2000, with the constants of ISO/CIE 11664-6."""
    lightness, a, b = np.moveaxis(np.stack(np.broadcast_arrays(first, second)), -1, 0)

    def vividness(chroma: Floats) -> Floats:
        return np.sqrt(chroma**7 / (chroma**7 + 25.0**7))

    def cos(degrees: Floats) -> Floats:
        return np.cos(np.radians(degrees))

    # With a colour's a* and b* as one complex number, hues subtract and average without cases.
    point = a * (1.5 - 0.5 * vividness(np.hypot(a, b).mean(axis=0))) + 1j * b
    chroma = np.abs(point)
    turn = np.angle(point[1] * point[0].conj())
    hue = np.degrees(np.angle(point[0]) + turn / 2) % 360
    mean_chroma = chroma.mean(axis=0)
    off_middle = (lightness.mean(axis=0) - 50) ** 2
    by_hue = (
        1
        - 0.17 * cos(hue - 30)
        + 0.24 * cos(2 * hue)
        + 0.32 * cos(3 * hue + 6)
        - 0.20 * cos(4 * hue - 63)
    )
    d_lightness = (lightness[1] - lightness[0]) / (
        1 + 0.015 * off_middle / np.sqrt(20 + off_middle)
    )
    d_chroma = (chroma[1] - chroma[0]) / (1 + 0.045 * mean_chroma)
    d_hue = 2 * np.sqrt(chroma.prod(axis=0)) * np.sin(turn / 2) / (1 + 0.015 * mean_chroma * by_hue)
    blue = np.radians(60 * np.exp(-(((hue - 275) / 25) ** 2)))
    rotation = -2 * vividness(mean_chroma) * np.sin(blue)
    difference: Floats = np.sqrt(
        d_lightness**2 + d_chroma**2 + d_hue**2 + rotation * d_chroma * d_hue
    )
    return difference

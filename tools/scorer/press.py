"""What colour a mix of inks prints."""

from dataclasses import dataclass
from pathlib import Path
from typing import Protocol

import numpy as np

from . import Refusal, data, lcms
from .color import Floats, delta_e
from .data import Patches

# The distance in dot area over which colours are related. At three times an ink's whole range the
# surface is close to a cubic spline. Left-out patches of FOGRA39 and FOGRA55 were used to choose it.
REACH = 3.0
# Added to the diagonal, only to keep the equations solvable.
JITTER = 1e-10
# The memory that the equations take grows with the square of this: about 500 MB.
MAX_PATCHES = 8000
# Mixes that are predicted at once, to bound the memory.
BATCH = 2000
# Mixes that stand in for a chart when the press is given as a profile.
PROFILE_PATCHES = 1500


class Model(Protocol):
    def to_lab(self, values: Floats) -> Floats:
        """The media-relative colours of dot areas from 0 to 1."""


class Interpolation:
    """A smooth surface that passes through every measured patch: kriging, with a Matérn 3/2 kernel.

    It assumes nothing about ink or paper, where icas fits a physical model and smooths it. So the
    two do not share their mistakes.
    """

    def __init__(self, areas: Floats, colors: Floats) -> None:
        if len(areas) > MAX_PATCHES:
            raise Refusal(f"the scorer takes up to {MAX_PATCHES} different patches")
        self.areas = areas
        self.mean = colors.mean(axis=0)
        system = self.kernel(areas)
        system[np.diag_indices_from(system)] += JITTER
        self.weights = np.linalg.solve(system, colors - self.mean)

    def kernel(self, areas: Floats) -> Floats:
        squares = (areas**2).sum(axis=1)[:, None] + (self.areas**2).sum(axis=1)
        distance = np.sqrt(np.maximum(squares - 2 * areas @ self.areas.T, 0)) / REACH
        closeness: Floats = (1 + distance) * np.exp(-distance)
        return closeness

    def to_lab(self, values: Floats) -> Floats:
        mixes = values.reshape(-1, values.shape[-1])
        batches = (mixes[start : start + BATCH] for start in range(0, len(mixes), BATCH))
        colors: Floats = np.concatenate([self.kernel(batch) @ self.weights for batch in batches])
        colors += self.mean
        return colors.reshape(*values.shape[:-1], 3)


@dataclass
class Press:
    patches: Patches
    model: Model


def load(path: Path, inks: str | None = None) -> Press:
    """From measurements, or from an ICC profile's forward table."""
    content = path.read_bytes()
    if content[36:40] != b"acsp":
        patches = data.read(path, inks)
        return Press(patches, Interpolation(patches.areas, patches.colors))
    profile = lcms.Profile(content)
    letters = (data.USUAL_ORDER + "89")[: profile.channels]
    if profile.channels < 4 or inks not in (None, letters):
        raise Refusal(f"{path}: a profile must be for four or more inks, and is used with them all")
    # Up to four inks in a mix, as on a chart.
    random = np.random.default_rng(0)
    areas = random.random((PROFILE_PATCHES, profile.channels))
    areas[np.arange(profile.channels) >= random.integers(1, 5, (PROFILE_PATCHES, 1))] = 0
    areas = random.permuted(areas, axis=1)
    return Press(Patches(letters, areas, profile.to_lab(areas)), profile)


def own_error(patches: Patches) -> Floats:
    """The ΔE00 of the interpolation on a tenth of the overprints, which it is not given."""
    is_overprint = (patches.areas > 0).sum(axis=1) > 1
    left_out = is_overprint & (np.random.default_rng(0).random(len(is_overprint)) < 0.1)
    if not left_out.any():
        raise Refusal("there are too few overprints to leave any out")
    model = Interpolation(patches.areas[~left_out], patches.colors[~left_out])
    return delta_e(model.to_lab(patches.areas[left_out]), patches.colors[left_out])

"""The little that the scorer needs of the system's Little CMS."""

import ctypes
import ctypes.util
from ctypes import c_char_p, c_double, c_uint32, c_void_p
from functools import cache
from typing import Any

import numpy as np

from . import Refusal
from .color import D50, Floats

INTENTS = {"perceptual": 0, "relative": 1, "saturation": 2}
NO_OPTIMIZE = 0x0100
BLACK_POINT_COMPENSATION = 0x2000


@cache
def library() -> ctypes.CDLL:
    name = ctypes.util.find_library("lcms2")
    if not name:
        raise Refusal("Little CMS is not installed; on Debian it is liblcms2-2")
    return ctypes.CDLL(name)


def call(name: str, *arguments: Any) -> c_void_p:
    """Calls a function that gives a handle. A run is short, so handles are never freed."""
    function = getattr(library(), name)
    function.restype = c_void_p
    handle = function(*arguments)
    if not handle:
        raise Refusal(f"Little CMS cannot use a profile ({name} failed)")
    return c_void_p(handle)


class Profile:
    """A profile's device values run from 0 to 1 here, with 0 as no ink or no light."""

    def __init__(self, content: bytes | None = None) -> None:
        """Without content, this is sRGB."""
        self.handle = (
            call("cmsOpenProfileFromMem", c_char_p(content), len(content))
            if content
            else call("cmsCreate_sRGBProfile")
        )
        space = c_uint32(library().cmsGetColorSpace(self.handle))
        self.channels: int = library().cmsChannelsOf(space)
        self.is_cmyk = space.value.to_bytes(4, "big") == b"CMYK"
        if space.value.to_bytes(4, "big") == b"Lab ":
            raise Refusal("the scorer does not read Lab images")
        self.format = doubles(library()._cmsLCMScolorSpace(space), self.channels)
        # Little CMS has inks in floating point run to 100.
        self.scale = 100.0 if self.channels >= 4 else 1.0

    def to_lab(self, values: Floats) -> Floats:
        """Media-relative colours."""
        ends = self.handle, self.format, lab_profile(), LAB_FORMAT
        return transform(ends, INTENTS["relative"], 0, values * self.scale, 3)

    def from_lab(self, colors: Floats, intent: str = "relative", bpc: bool = False) -> Floats:
        ends = lab_profile(), LAB_FORMAT, self.handle, self.format
        flags = BLACK_POINT_COMPENSATION if bpc else 0
        values = transform(ends, INTENTS[intent], flags, colors, self.channels)
        return np.clip(values / self.scale, 0, 1)

    def separate(self, source: "Profile", values: Floats, intent: str, bpc: bool) -> Floats:
        """The inks for a source's values. The source's own black counts in the compensation."""
        ends = source.handle, source.format, self.handle, self.format
        flags = BLACK_POINT_COMPENSATION if bpc else 0
        areas = transform(ends, INTENTS[intent], flags, values * source.scale, self.channels)
        return np.clip(areas / self.scale, 0, 1)


def doubles(space: int, channels: int) -> int:
    """Little CMS's word for pixels of doubles."""
    return 1 << 22 | space << 16 | channels << 3


LAB_FORMAT = doubles(10, 3)


@cache
def lab_profile() -> c_void_p:
    return call("cmsCreateLab2Profile", None)


def transform(
    ends: tuple[c_void_p, int, c_void_p, int], intent: int, flags: int, values: Floats, outputs: int
) -> Floats:
    handle = call("cmsCreateTransform", *ends, intent, flags | NO_OPTIMIZE)
    given = np.ascontiguousarray(values, dtype=np.float64)
    result = np.zeros((*given.shape[:-1], outputs))
    buffers = (c_void_p(array.ctypes.data) for array in (given, result))
    library().cmsDoTransform(handle, *buffers, result.size // outputs)
    library().cmsDeleteTransform(handle)
    return result


@cache
def prophoto() -> bytes:
    """A profile with ProPhoto RGB's primaries and gamma, which holds every colour of every press."""
    white = (c_double * 3)(*D50[:2] / D50.sum(), 1)
    primaries = (c_double * 9)(0.7347, 0.2653, 1, 0.1596, 0.8404, 1, 0.0366, 0.0001, 1)
    curve = call("cmsBuildGamma", None, c_double(1.8))
    profile = call("cmsCreateRGBProfile", white, primaries, (c_void_p * 3)(curve, curve, curve))
    size = c_uint32()
    library().cmsSaveProfileToMem(profile, None, ctypes.byref(size))
    content = ctypes.create_string_buffer(size.value)
    library().cmsSaveProfileToMem(profile, content, ctypes.byref(size))
    return content.raw

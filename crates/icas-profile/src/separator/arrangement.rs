//! The ways in which a RIP may hold a band, beyond rows of whole pixels from the top down.

use super::buffers::planes_of;
use super::{Band, Layout, Plates, Sample, SampleType};

/// A sample in each pixel that is neither a colour nor a spot.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Extra {
    /// It comes before the colours, and is ignored: XRGB.
    PaddingFirst,
    /// It comes after the colours and any spots, and is ignored: RGBX.
    PaddingLast,
    /// It comes before the colours, and the pixel is composited onto paper by it: ARGB.
    AlphaFirst,
    /// The same, after the colours and any spots: CMYKA.
    AlphaLast,
}

/// How a band differs from plain pixels. Plates can only be inverted or bottom-up.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) struct Arrangement {
    pub(super) extra: Option<Extra>,
    pub(super) spots: usize,
    pub(super) premultiplied: bool,
    pub(super) inverted: bool,
    pub(super) bottom_up: bool,
}

impl<'a> Band<'a> {
    /// One plane for each sample of a pixel, in the pixel's order. There can be up to 32.
    pub fn planar<T: SampleType>(
        planes: impl IntoIterator<Item = &'a [T]>,
        layout: Layout,
        width: usize,
        height: usize,
    ) -> Self {
        let planes = planes.into_iter().map(bytemuck::cast_slice);
        Self::planar_bytes(planes, T::SAMPLE, layout, width, height)
    }

    /// [`Band::planar`] in bytes, which need no alignment.
    pub fn planar_bytes(
        planes: impl IntoIterator<Item = &'a [u8]>,
        sample: Sample,
        layout: Layout,
        width: usize,
        height: usize,
    ) -> Self {
        Self {
            planes: Some(planes_of(planes)),
            ..Self::from_bytes(&[], sample, layout, width, height)
        }
    }

    /// Each pixel has one more sample. If the layout has alpha already, this one is only padding.
    #[must_use]
    pub fn with_extra(mut self, extra: Extra) -> Self {
        self.arrangement.extra = Some(extra);
        self
    }

    /// Each pixel has this many spot inks after the layout's samples. They are passed through to as
    /// many more plates, after those of the press, and do not count towards the ink limit.
    #[must_use]
    pub fn with_spots(mut self, spots: usize) -> Self {
        self.arrangement.spots = spots;
        self
    }

    /// Says what kind of object painted each pixel, for [`Separator::with_kind`](super::Separator::with_kind).
    /// There is a byte for each pixel, in rows that are `stride` bytes apart and in the band's order.
    #[must_use]
    pub fn with_kinds(mut self, kinds: &'a [u8], stride: usize) -> Self {
        self.kinds = Some((kinds, stride));
        self
    }

    /// The colours and spots have been multiplied by the pixel's alpha.
    #[must_use]
    pub fn premultiplied(mut self) -> Self {
        self.arrangement.premultiplied = true;
        self
    }

    /// The colours and spots run from full scale down, so 0 is solid ink, or white. Alpha does not.
    #[must_use]
    pub fn inverted(mut self) -> Self {
        self.arrangement.inverted = true;
        self
    }

    /// The buffer starts with the lowest row.
    #[must_use]
    pub fn bottom_up(mut self) -> Self {
        self.arrangement.bottom_up = true;
        self
    }

    /// All the samples of a pixel.
    pub(super) fn channels(&self) -> usize {
        let Arrangement { extra, spots, .. } = self.arrangement;
        spots.saturating_add(self.layout.channels() + usize::from(extra.is_some()))
    }

    /// Which of them is the layout's first.
    pub(super) fn first_color(&self) -> usize {
        let extra = self.arrangement.extra;
        usize::from(matches!(
            extra,
            Some(Extra::PaddingFirst | Extra::AlphaFirst)
        ))
    }

    /// Which of them is alpha.
    pub(super) fn alpha(&self) -> Option<usize> {
        match (self.layout, self.arrangement.extra) {
            (Layout::Rgba | Layout::Bgra, _) => Some(self.first_color() + 3),
            (_, Some(Extra::AlphaFirst)) => Some(0),
            (_, Some(Extra::AlphaLast)) => Some(self.channels() - 1),
            _ => None,
        }
    }

    /// Whether its first row is the last row of the plates.
    pub(super) fn is_flipped_in(&self, plates: &Plates) -> bool {
        self.arrangement.bottom_up != plates.arrangement.bottom_up
    }

    /// Whether the pixel loops can take it, and fill the plates, as they are.
    pub(super) fn is_plain_for(&self, plates: &Plates) -> bool {
        let plain = Arrangement {
            bottom_up: self.arrangement.bottom_up,
            ..Arrangement::default()
        };
        self.planes.is_none()
            && self.kinds.is_none()
            && [self.arrangement, plates.arrangement] == [plain; 2]
    }

    /// Some rows of a band that has been checked, counted from the start of its buffer.
    pub(super) fn rows(mut self, first: usize, count: usize, stride: usize) -> Self {
        let planes = self.planes.iter_mut().flat_map(|(planes, _)| planes);
        for bytes in planes.chain([&mut self.bytes]) {
            *bytes = bytes.get(first * stride..).unwrap_or_default();
        }
        Self {
            height: count,
            stride: Some(stride),
            kinds: (self.kinds).map(|(kinds, stride)| (&kinds[first * stride..], stride)),
            ..self
        }
    }
}

impl Plates<'_> {
    /// Full scale is no ink, and 0 is solid.
    #[must_use]
    pub fn inverted(mut self) -> Self {
        self.arrangement.inverted = true;
        self
    }

    /// The buffers start with the lowest row.
    #[must_use]
    pub fn bottom_up(mut self) -> Self {
        self.arrangement.bottom_up = true;
        self
    }
}

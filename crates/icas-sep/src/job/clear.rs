//! Keeping ink off the clear parts of a picture.
//!
//! A clear pixel arrives as the source's white. That usually separates to no ink, but the absolute
//! intent prints a tint on it, which would show as a box around a cut-out.

use icas_profile::{Band, Layout, Plates, Separator};

use crate::output::{self, Depth};

/// Takes the ink of the source's white out of pixels that are not opaque.
pub(super) struct Clearing {
    depth: Depth,
    /// For each ink, how much to take out of a pixel that is nearly clear, as a 16-bit code.
    white: Vec<u16>,
}

impl Clearing {
    /// `flattened` says that the pixels have been mixed with white, and their alpha is not kept.
    pub(super) fn new(
        separator: &Separator,
        layout: Layout,
        depth: Depth,
        flattened: bool,
    ) -> Result<Self, icas_profile::Error> {
        const NEUTRAL: u16 = 0x8080;
        let mut white = vec![0_u16; separator.ink_count()];
        if flattened {
            let pixel = match layout {
                Layout::Cmyk => vec![0; 4],
                Layout::Lab => vec![u16::MAX, NEUTRAL, NEUTRAL],
                _ => vec![u16::MAX; layout.channels()],
            };
            separator.separate(Band::new(&pixel, layout, 1, 1), Plates::chunky(&mut white))?;
        }
        Ok(Self { depth, white })
    }

    /// `alpha` has a sample of the inks' depth for each pixel.
    pub(super) fn apply(&self, alpha: &[u8], inks: &mut output::Band) {
        let size = self.depth.bytes();
        let count = self.white.len();
        let solid = (1_u32 << self.depth.bits()) - 1;
        for (pixel, alpha) in alpha.chunks_exact(size).enumerate() {
            let clearness = solid - read(alpha);
            if clearness == 0 {
                continue;
            }
            for (ink, &white) in self.white.iter().enumerate() {
                let sample = match inks {
                    output::Band::Chunky(all) => &mut all[(pixel * count + ink) * size..][..size],
                    output::Band::Planar(planes) => &mut planes[ink][pixel * size..][..size],
                };
                // The tint fades with the opacity, so that a soft edge gets no step.
                let tint = (u32::from(white) * clearness).div_ceil(u16::MAX.into());
                match clearness == solid {
                    true => sample.fill(0),
                    false => write(read(sample).saturating_sub(tint), sample),
                }
            }
        }
    }
}

fn read(sample: &[u8]) -> u32 {
    match *sample {
        [first, second] => u16::from_ne_bytes([first, second]).into(),
        _ => sample[0].into(),
    }
}

fn write(value: u32, sample: &mut [u8]) {
    match sample {
        [byte] => *byte = value as u8,
        _ => sample.copy_from_slice(&(value as u16).to_ne_bytes()),
    }
}

//! Takes a band of any arrangement through the pixel loops, a short run of pixels at a time.
//!
//! Samples keep their type on the way, so an opaque pixel gets the inks that it has in a plain band.

use super::{Band, Layout, Plates, Sample, Separator};
use crate::{Error, MAX_INKS};

/// The pixels of a run. Its buffers then take about 16 KiB of stack.
const RUN: usize = 128;

/// The most samples in any [`Layout`].
const MOST_COLORS: usize = 4;

/// One sample of each pixel of a run, in codes. A float holds any 16-bit code exactly.
type Codes = [f32; RUN];

/// Some pixels of one row.
struct Run<'a, 'b> {
    band: &'a Band<'b>,
    stride: usize,
    row: usize,
    start: usize,
    count: usize,
}

/// Separates a band that has been checked. `strides` are the source's and the output's.
#[inline(never)]
pub(super) fn run(
    separator: &Separator,
    band: &Band,
    plates: &mut Plates,
    strides: [usize; 2],
) -> Result<(), Error> {
    let inks = separator.ink_count();
    let channels = inks + band.arrangement.spots;
    let mut found = [[0.0; RUN]; MAX_INKS];
    for row in 0..band.height {
        let to_row = match band.is_flipped_in(plates) {
            true => band.height - 1 - row,
            false => row,
        };
        for start in (0..band.width).step_by(RUN) {
            let run = Run {
                band,
                stride: strides[0],
                row,
                start,
                count: RUN.min(band.width - start),
            };
            let sample = plates.sample;
            let mut put = |channel: usize, codes: &mut Codes| {
                let codes = &mut codes[..run.count];
                if plates.arrangement.inverted {
                    codes
                        .iter_mut()
                        .for_each(|code| *code = full(sample) - *code);
                }
                let (buffer, first, step) = match plates.planes {
                    Some(_) => (channel, start, 1),
                    None => (0, start * channels + channel, channels),
                };
                let at = to_row * strides[1] + first * sample.bytes();
                store(
                    codes.iter().copied(),
                    sample,
                    &mut plates.buffers[buffer][at..],
                    step,
                );
            };
            let alpha = band.alpha().map(|channel| run.codes(channel));
            run.separate(separator, alpha.as_ref(), sample, &mut found)?;
            for (ink, codes) in found[..inks].iter_mut().enumerate() {
                put(ink, codes);
            }
            for spot in 0..band.arrangement.spots {
                put(inks + spot, &mut run.spot(spot, alpha.as_ref(), sample));
            }
        }
    }
    Ok(())
}

impl Run<'_, '_> {
    /// One sample of each pixel, as it is stored.
    fn codes(&self, channel: usize) -> Codes {
        let band = self.band;
        let (bytes, first, step) = match &band.planes {
            Some((planes, _)) => (planes[channel], self.start, 1),
            None => (
                band.bytes,
                self.start * band.channels() + channel,
                band.channels(),
            ),
        };
        let at = self.row * self.stride + first * band.sample.bytes();
        let mut codes = [0.0; RUN];
        load(
            &bytes[at..],
            band.sample,
            step,
            codes[..self.count].iter_mut(),
        );
        codes
    }

    /// The same the right way up, and composited by `alpha` onto `paper`. An inverted sample and its
    /// true value add up to `span`.
    fn on_paper(&self, channel: usize, alpha: Option<&Codes>, [paper, span]: [f32; 2]) -> Codes {
        let arrangement = self.band.arrangement;
        let mut codes = self.codes(channel);
        let Some(alpha) = alpha else {
            return codes.map(|code| {
                if arrangement.inverted {
                    span - code
                } else {
                    code
                }
            });
        };
        for (code, &alpha) in codes.iter_mut().zip(alpha) {
            let opacity = share(alpha, self.band.sample);
            let own = match arrangement.premultiplied {
                _ if opacity == 0.0 => 0.0,
                true => *code,
                false => *code * opacity,
            };
            let own = if arrangement.inverted {
                span * opacity - own
            } else {
                own
            };
            *code = own + paper * (1.0 - opacity);
        }
        codes
    }

    /// A spot's dot areas, in codes of the `output`.
    fn spot(&self, spot: usize, alpha: Option<&Codes>, output: Sample) -> Codes {
        let band = self.band;
        let channel = band.first_color() + band.layout.channels() + spot;
        let codes = self.on_paper(channel, alpha, [0.0, full(band.sample)]);
        codes.map(|code| share(code, band.sample) * full(output))
    }

    /// The pixels in a layout that the pixel loops take.
    fn colors(&self, alpha: Option<&Codes>) -> (Layout, [Codes; MOST_COLORS]) {
        let band = self.band;
        // The loops composite straight RGB themselves, without rounding.
        let straight = alpha.filter(|_| !band.arrangement.premultiplied);
        let (layout, left_to_loop) = match (band.layout, straight) {
            (Layout::Rgb | Layout::Rgba, Some(_)) => (Layout::Rgba, straight),
            (Layout::Bgr | Layout::Bgra, Some(_)) => (Layout::Bgra, straight),
            (Layout::Rgba, None) => (Layout::Rgb, None),
            (Layout::Bgra, None) => (Layout::Bgr, None),
            (layout, _) => (layout, None),
        };
        let mut colors = [[0.0; RUN]; MOST_COLORS];
        for (index, codes) in colors[..layout.channels()].iter_mut().enumerate() {
            *codes = match left_to_loop {
                Some(alpha) if index == 3 => *alpha,
                _ => self.on_paper(
                    band.first_color() + index,
                    alpha.filter(|_| left_to_loop.is_none()),
                    paper_and_span(layout, index, band.sample),
                ),
            };
        }
        (layout, colors)
    }

    /// Finds the inks of each pixel. Those of one kind go through its separator together.
    fn separate(
        &self,
        separator: &Separator,
        alpha: Option<&Codes>,
        output: Sample,
        found: &mut [Codes; MAX_INKS],
    ) -> Result<(), Error> {
        let (layout, colors) = self.colors(alpha);
        let sample = self.band.sample;
        let kinds = self
            .band
            .kinds
            .map(|(kinds, stride)| &kinds[self.row * stride + self.start..]);
        let kind = |pixel: usize| kinds.map(|kinds| kinds[pixel]);
        let mut pixels = [0; RUN * MOST_COLORS * size_of::<f32>()];
        let mut inks = [0; RUN * MAX_INKS * size_of::<f32>()];
        let mut is_done = [false; RUN];
        while let Some(first) = is_done[..self.count].iter().position(|done| !done) {
            let mut chosen = [0; RUN];
            let mut count = 0;
            for pixel in (first..self.count).filter(|&pixel| kind(pixel) == kind(first)) {
                is_done[pixel] = true;
                chosen[count] = pixel as u8;
                count += 1;
            }
            let chosen = chosen[..count].iter().map(|&pixel| usize::from(pixel));
            let pixels = &mut pixels[..count * layout.channels() * sample.bytes()];
            for (index, codes) in colors[..layout.channels()].iter().enumerate() {
                let codes = chosen.clone().map(|pixel| codes[pixel]);
                store(
                    codes,
                    sample,
                    &mut pixels[index * sample.bytes()..],
                    layout.channels(),
                );
            }
            let plates = separator.ink_count();
            let inks = &mut inks[..count * plates * output.bytes()];
            separator.for_kind(kind(first)).separate(
                Band::from_bytes(pixels, sample, layout, count, 1),
                Plates::chunky_bytes(inks, output),
            )?;
            for (ink, codes) in found[..plates].iter_mut().enumerate() {
                let mut own = [0.0; RUN];
                load(
                    &inks[ink * output.bytes()..],
                    output,
                    plates,
                    own[..count].iter_mut(),
                );
                chosen
                    .clone()
                    .zip(own)
                    .for_each(|(pixel, code)| codes[pixel] = code);
            }
        }
        Ok(())
    }
}

/// The code of solid ink, of white and of an opaque pixel.
fn full(sample: Sample) -> f32 {
    match sample {
        Sample::U8 => u8::MAX.into(),
        Sample::U16 => u16::MAX.into(),
        Sample::F32 => 1.0,
    }
}

/// A code's share of full scale. NaN is 0.
fn share(code: f32, sample: Sample) -> f32 {
    if code > 0.0 {
        (code / full(sample)).min(1.0)
    } else {
        0.0
    }
}

/// A colour sample's code on bare paper, and the sum of the two ends of its range.
fn paper_and_span(layout: Layout, index: usize, sample: Sample) -> [f32; 2] {
    let full = full(sample);
    match (layout, index, sample) {
        (Layout::Cmyk, ..) => [0.0, full],
        (Layout::Lab, 0, Sample::F32) => [100.0, 100.0],
        (Layout::Lab, _, Sample::F32) => [0.0, -128.0 + 127.0],
        (Layout::Lab, 1.., _) => [full / 255.0 * 128.0, full],
        _ => [full, full],
    }
}

/// Reads every `step`th sample.
fn load<'a>(bytes: &[u8], sample: Sample, step: usize, codes: impl Iterator<Item = &'a mut f32>) {
    let pairs = codes.zip(bytes.chunks(step * sample.bytes()));
    match sample {
        Sample::U8 => pairs.for_each(|(code, at)| *code = at[0].into()),
        Sample::U16 => {
            pairs.for_each(|(code, at)| *code = u16::from_ne_bytes([at[0], at[1]]).into())
        }
        Sample::F32 => pairs.for_each(|(code, at)| *code = bytemuck::pod_read_unaligned(&at[..4])),
    }
}

/// Writes every `step`th sample, rounded and clipped if it is a whole number.
fn store(codes: impl Iterator<Item = f32>, sample: Sample, bytes: &mut [u8], step: usize) {
    let pairs = codes.zip(bytes.chunks_mut(step * sample.bytes()));
    match sample {
        Sample::U8 => pairs.for_each(|(code, at)| at[0] = (code + 0.5) as u8),
        Sample::U16 => pairs.for_each(|(code, at)| {
            at[..2].copy_from_slice(&((code + 0.5) as u16).to_ne_bytes());
        }),
        Sample::F32 => pairs.for_each(|(code, at)| at[..4].copy_from_slice(&code.to_ne_bytes())),
    }
}

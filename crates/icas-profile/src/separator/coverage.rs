//! How much ink a job takes.

use icas_core::Backend;
use icas_core::kernel::Tally;

use super::{Sample, Separator};
use crate::{Error, MAX_INKS, Percent};

/// Counts the ink in separated pixels: each plate's mean dot area, and the highest total ink (TAC).
///
/// Keep one for each thread and [merge](Coverage::merge) them at the end. The sums are whole
/// numbers, so the result does not depend on how the page was cut into bands. Counting does not
/// allocate.
///
/// ```
/// use icas_profile::{Coverage, Options, Percent, Press, Sample, Separator, Source};
/// let separator = Separator::new(&Press::built_in("fogra51")?, &Source::srgb(), &Options::default())?;
/// let mut coverage = Coverage::new(&separator);
/// coverage.add_chunky(&[255, 255, 0, 0, 0, 255, 0, 0], Sample::U8)?;
/// assert_eq!(coverage.means()[..2], [Percent(50.0), Percent(100.0)]);
/// assert_eq!(coverage.highest_total(), Percent(200.0));
/// # Ok::<(), icas_profile::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Coverage {
    backend: Backend,
    inks: usize,
    pixels: u64,
    /// In 16-bit codes, whatever the samples were.
    tally: Tally,
}

/// The 16-bit code of a solid.
const SOLID: f64 = u16::MAX as f64;

impl Coverage {
    /// An empty count for this separator's plates.
    pub fn new(separator: &Separator) -> Self {
        Self {
            backend: separator.backend(),
            inks: separator.ink_count(),
            pixels: 0,
            tally: Tally::default(),
        }
    }

    /// Counts pixels whose inks lie side by side, in native byte order and without padding.
    ///
    /// # Errors
    /// [`Error::BufferSize`] when `bytes` is not a whole number of pixels.
    pub fn add_chunky(&mut self, bytes: &[u8], sample: Sample) -> Result<(), Error> {
        let pixel = self.inks * sample.bytes();
        check_size(bytes.len().next_multiple_of(pixel), bytes.len())?;
        let mut tally = Tally::default();
        match sample {
            Sample::F32 => bytes
                .chunks_exact(pixel)
                .for_each(|pixel| add_floats(&mut tally, pixel.as_chunks().0.iter().copied())),
            _ => tally.add_chunky(self.backend, bytes, self.inks, sample.kernel()),
        }
        self.add(tally, bytes.len() / pixel, sample);
        Ok(())
    }

    /// Counts a plane for each ink, in native byte order and without padding.
    ///
    /// # Errors
    /// [`Error::PlaneCount`] or [`Error::BufferSize`] when the planes do not fit the inks or each other.
    pub fn add_planar(&mut self, planes: &[impl AsRef<[u8]>], sample: Sample) -> Result<(), Error> {
        if planes.len() != self.inks {
            return Err(Error::PlaneCount {
                needed: self.inks,
                found: planes.len(),
            });
        }
        let all: [&[u8]; MAX_INKS] =
            std::array::from_fn(|ink| planes.get(ink).map_or(&[][..], AsRef::as_ref));
        let planes = &all[..self.inks];
        let length = planes[0].len().next_multiple_of(sample.bytes());
        for plane in planes {
            check_size(length, plane.len())?;
        }
        let pixels = length / sample.bytes();
        let mut tally = Tally::default();
        match sample {
            Sample::F32 => (0..pixels).for_each(|pixel| {
                add_floats(
                    &mut tally,
                    planes.iter().map(|plane| plane.as_chunks().0[pixel]),
                );
            }),
            _ => tally.add_planar(self.backend, planes, sample.kernel()),
        }
        self.add(tally, pixels, sample);
        Ok(())
    }

    /// Adds what another count of the same plates has seen.
    pub fn merge(&mut self, other: &Self) {
        self.tally.merge(&other.tally);
        self.pixels += other.pixels;
    }

    /// The number of pixels counted.
    pub fn pixels(&self) -> u64 {
        self.pixels
    }

    /// The mean dot area of each ink, in the press's order.
    pub fn means(&self) -> Vec<Percent> {
        let mean = |&sum: &u64| Percent(100.0 * sum as f64 / (SOLID * self.pixels.max(1) as f64));
        self.tally.sums[..self.inks].iter().map(mean).collect()
    }

    /// The most ink in any one pixel.
    pub fn highest_total(&self) -> Percent {
        Percent(100.0 * f64::from(self.tally.highest) / SOLID)
    }

    fn add(&mut self, mut tally: Tally, pixels: usize, sample: Sample) {
        if sample == Sample::U8 {
            // 255 × 257 is 65535.
            tally.sums = tally.sums.map(|sum| 257 * sum);
            tally.highest *= 257;
        }
        self.tally.merge(&tally);
        self.pixels += pixels as u64;
    }
}

/// Counts one pixel of floats, as 16-bit codes.
fn add_floats(tally: &mut Tally, samples: impl Iterator<Item = [u8; 4]>) {
    let mut total = 0;
    for (sum, sample) in tally.sums.iter_mut().zip(samples) {
        let code = (f64::from(f32::from_ne_bytes(sample)) * SOLID).round() as u16;
        *sum += u64::from(code);
        total += u32::from(code);
    }
    tally.highest = tally.highest.max(total);
}

fn check_size(needed: usize, found: usize) -> Result<(), Error> {
    if needed == found {
        return Ok(());
    }
    Err(Error::BufferSize {
        buffer: "output",
        needed,
        found,
    })
}

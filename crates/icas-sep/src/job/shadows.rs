//! Noticing shadows that print lighter than they were: rich blacks in CMYK, and in other pictures
//! whatever is darker than solid black when nothing may be printed under that.

use std::ops::Range;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use icas_profile::{
    Band, Black, Cmyk, Error, Layout, Model, Percent, Plates, Separator, Source, Space,
};

use super::Job;
use crate::input::{Color, ImageInfo, Sample};
use crate::notice::JobNotice;

/// A rich black has at least this much black, and this much of the other inks together, as 16-bit
/// codes (85% and 20%). The lightest recipe in common use is 30/0/0/100.
const LEAST_BLACK: u32 = 65_535 * 85 / 100;
const LEAST_UNDER_COLOR: u32 = 65_535 * 20 / 100;

/// One rich black is kept for each combination of the top bits of its cyan, magenta and yellow.
const CELL_BITS: u32 = 4;

/// The rise in L* that is warned of. One can just see it when the two blacks lie side by side.
const VISIBLY_LIGHTER: f64 = 1.5;

/// About how many pixels are looked at for darkness. That gives a share to within 1 point.
const SAMPLES: u64 = 4096;

/// "Much of a picture": more than the text on a page covers.
const MUCH: Percent = Percent(10.0);

const SOLID: f64 = 65_535.0;

/// Keeps some of an image's pixels, each as up to four 16-bit samples in one word. Which are kept
/// depends neither on the threads nor on the size of the bands.
pub(super) struct Shadows {
    watch: Watch,
    color: Color,
    sample: Sample,
    width: u64,
    kept: Vec<AtomicU64>,
}

#[derive(Clone, Copy, PartialEq)]
enum Watch {
    Nothing,
    /// Every pixel is looked at, since a line of text matters. A cell that has none stays 0.
    RichBlacks,
    /// One pixel is kept out of each run of this many.
    Darkness(u64),
}

impl Shadows {
    pub(super) fn new(job: &Job, info: &ImageInfo) -> Self {
        let options = &job.options;
        // Other modes print under solid black, and whoever asks for black alone knows its depth.
        let can_go_under = job.press.black_ink().is_some() && job.press.inks().len() > 1;
        let stops_at_solid = can_go_under
            && options.black == Black::MinInk
            && options.model == Model::Measured
            && !(options.keep_black || options.keep_gray);
        let pixels = u64::from(info.width) * u64::from(info.height);
        let run = (pixels / SAMPLES).max(1);
        let (watch, kept) = match info.color {
            Color::Cmyk if options.cmyk == Cmyk::Reseparate && job.press.inks().len() >= 4 => {
                (Watch::RichBlacks, 1 << (3 * CELL_BITS))
            }
            Color::Gray | Color::Rgb | Color::Lab if stops_at_solid => {
                (Watch::Darkness(run), pixels / run)
            }
            _ => (Watch::Nothing, 0),
        };
        Self {
            watch,
            color: info.color,
            sample: info.sample,
            width: info.width.into(),
            kept: (0..kept).map(|_| AtomicU64::new(0)).collect(),
        }
    }

    /// Takes whole rows of the source, from any thread.
    pub(super) fn add(&self, rows: &Range<u32>, pixels: &[u8]) {
        match (self.watch, self.sample) {
            (Watch::Nothing, _) => {}
            (Watch::Darkness(run), _) => self.add_samples(run, rows, pixels),
            // Most pixels fail on their black alone, which is worth a loop of its own at 8 bits.
            (Watch::RichBlacks, Sample::U8) => {
                let pixels = pixels.as_chunks::<4>().0.iter();
                let dark = pixels.filter(|pixel| u32::from(pixel[3]) * 257 >= LEAST_BLACK);
                dark.for_each(|pixel| self.add_black(pixel.map(|ink| u16::from(ink) * 257)));
            }
            (Watch::RichBlacks, sample) => {
                let pixels = pixels.chunks_exact(4 * sample.bytes());
                pixels.for_each(|pixel| self.add_black(self.codes(pixel)));
            }
        }
    }

    fn add_black(&self, inks: [u16; 4]) {
        let [cyan, magenta, yellow, black] = inks.map(u32::from);
        if black < LEAST_BLACK || cyan + magenta + yellow < LEAST_UNDER_COLOR {
            return;
        }
        let top = |cell: u32, ink: u32| cell << CELL_BITS | ink >> (16 - CELL_BITS);
        let cell = &self.kept[[cyan, magenta, yellow].into_iter().fold(0, top) as usize];
        // Black is the word's highest part, so the pixel with the most of it stays. Looking first
        // spares the threads a fight over the cell.
        let word = packed(inks);
        if cell.load(Relaxed) < word {
            cell.fetch_max(word, Relaxed);
        }
    }

    fn add_samples(&self, run: u64, rows: &Range<u32>, pixels: &[u8]) {
        let size = self.color.channels() * self.sample.bytes();
        let band = u64::from(rows.start) * self.width..u64::from(rows.end) * self.width;
        for index in band.start / run..band.end.div_ceil(run).min(self.kept.len() as u64) {
            // Steps of the golden ratio keep the samples from lining up in columns.
            let pixel = index * run + (index.wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 32) % run;
            if band.contains(&pixel) {
                let pixel = &pixels[(pixel - band.start) as usize * size..][..size];
                self.kept[index as usize].store(packed(self.codes(pixel)), Relaxed);
            }
        }
    }

    /// A pixel as 16-bit codes. Of Lab, only the lightness means anything.
    fn codes(&self, pixel: &[u8]) -> [u16; 4] {
        let full = if self.color == Color::Lab { 100.0 } else { 1.0 };
        let mut codes = [0; 4];
        for (code, bytes) in codes
            .iter_mut()
            .zip(pixel.chunks_exact(self.sample.bytes()))
        {
            *code = match self.sample {
                Sample::U8 => u16::from(bytes[0]) * 257,
                Sample::U16 => bytemuck::pod_read_unaligned(bytes),
                Sample::F32 => (bytemuck::pod_read_unaligned::<f32>(bytes) / full * SOLID as f32)
                    .round() as u16,
            };
        }
        codes
    }

    fn pixels(&self) -> impl Iterator<Item = [u16; 4]> {
        let unpacked = |word: u64| [0, 16, 32, 48].map(|shift| (word >> shift) as u16);
        self.kept
            .iter()
            .map(move |word| unpacked(word.load(Relaxed)))
    }

    /// The share of the picture that is darker than solid black, if that is much of it.
    pub(super) fn darker_than_black(
        &self,
        job: &Job,
        source: &Source,
    ) -> Result<Option<Percent>, Error> {
        if !matches!(self.watch, Watch::Darkness(_)) {
            return Ok(None);
        }
        let mut values = Vec::new();
        for pixel in self.pixels() {
            let pixel = pixel.map(|code| f64::from(code) / SOLID);
            match (self.color, source.space()) {
                (Color::Lab, _) => values.extend([100.0 * pixel[0], 0.0, 0.0]),
                (Color::Gray, Space::Rgb) => values.extend([pixel[0]; 3]),
                (color, _) => values.extend(&pixel[..color.channels()]),
            }
        }
        let solid = job.press.inks()[job.press.black()].solid();
        let colors = source.to_lab(&values)?;
        let darker = colors.iter().filter(|color| color.l < solid.l).count();
        let share = Percent(100.0 * darker as f64 / colors.len() as f64);
        Ok((share.0 >= MUCH.0).then_some(share))
    }

    /// A warning about the rich black that has become lightest, if any is visibly lighter.
    pub(super) fn lightened_black(
        &self,
        job: &Job,
        source: &Source,
        separator: &Separator,
    ) -> Result<Option<JobNotice>, Error> {
        let blacks = self.pixels().filter(|&pixel| pixel != [0; 4]);
        let before: Vec<u16> = blacks.flatten().collect();
        if self.watch != Watch::RichBlacks || before.is_empty() {
            return Ok(None);
        }
        let count = before.len() / 4;
        let mut after = vec![0_u16; count * separator.ink_count()];
        separator.separate(
            Band::new(&before, Layout::Cmyk, count, 1),
            Plates::chunky(&mut after),
        )?;

        let was = source.to_lab(&areas(&before))?;
        let recipes = before.chunks(4).zip(after.chunks(separator.ink_count()));
        let changes = recipes.zip(was).map(|((before, after), was)| {
            (before, after, was.l, job.press.predict(&areas(after)).l)
        });
        let visible = changes.filter(|(.., was, is)| is - was > VISIBLY_LIGHTER);
        let worst = visible.max_by(|(.., a, b), (.., c, d)| (b - a).total_cmp(&(d - c)));
        Ok(
            worst.map(|(before, after, was, is)| JobNotice::RichBlackLighter {
                before: recipe(before),
                after: recipe(after),
                lightness: [was, is],
            }),
        )
    }
}

fn packed(codes: [u16; 4]) -> u64 {
    codes
        .iter()
        .rfold(0, |word, &code| word << 16 | u64::from(code))
}

fn areas(codes: &[u16]) -> Vec<f64> {
    codes.iter().map(|&code| f64::from(code) / SOLID).collect()
}

/// Inks as a printer writes them: `60/40/40/100`.
fn recipe(codes: &[u16]) -> String {
    let percents = areas(codes)
        .into_iter()
        .map(|area| format!("{:.0}", 100.0 * area));
    percents.collect::<Vec<_>>().join("/")
}

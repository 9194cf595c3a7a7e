//! Lays out a chart's pages and draws them.

use std::ops::Range;
use std::path::Path;

use font8x8::{BASIC_FONTS, LATIN_FONTS, UnicodeFonts};

use super::{Chart, Patch};
use crate::Job;
use crate::output::{Band, Compression, Depth, Format, Output, OutputError, Spec};
use crate::resolution::Resolution;

/// 254 dpi.
pub(super) const PIXELS_PER_MM: u32 = 10;

// In millimetres. The largest page, 190 by 257, leaves 10 mm all round on both A4 and Letter.
const WIDTH: u32 = 190;
/// Room for the title, the inks' names and the columns' letters.
const TOP: u32 = 23;
/// Room for the rows' numbers.
const LEFT: u32 = 10;
const GAP: u32 = 1;

/// Pixels in one dot of the font, whose letters are 8 dots square.
const DOT: u32 = 3;
const LETTER: u32 = 8 * DOT;

/// The patches of one page.
#[derive(Clone, Copy, Debug)]
pub(super) struct Grid {
    pub(super) columns: usize,
    rows: usize,
    /// A patch's side, in millimetres.
    pub(super) patch: u32,
}

impl Grid {
    /// The smallest patches that common instruments read.
    pub(super) const DENSE: Self = Self {
        columns: 20,
        rows: 26,
        patch: 8,
    };
    /// Easy to aim at by hand.
    const ROOMY: Self = Self {
        columns: 10,
        rows: 13,
        patch: 17,
    };

    pub(super) fn for_count(patches: usize) -> Self {
        let grid = if patches <= Self::ROOMY.capacity() {
            Self::ROOMY
        } else {
            Self::DENSE
        };
        Self {
            rows: grid.rows.min(patches.div_ceil(grid.columns)),
            ..grid
        }
    }

    pub(super) fn capacity(self) -> usize {
        self.columns * self.rows
    }

    pub(super) fn page_millimetres(self) -> [u32; 2] {
        [WIDTH, TOP + self.rows as u32 * (self.patch + GAP)]
    }

    /// Such as `C7`. Rows are counted on from page to page, so no two patches share a name.
    pub(super) fn name(self, index: usize) -> String {
        format!(
            "{}{}",
            column_letter(index % self.columns),
            index / self.columns + 1
        )
    }

    /// The top left pixel of a patch on its page.
    pub(super) fn corner(self, index: usize) -> [u32; 2] {
        let (column, row) = (index % self.columns, index / self.columns % self.rows);
        let pitch = self.patch + GAP;
        [LEFT + column as u32 * pitch, TOP + row as u32 * pitch].map(|mm| mm * PIXELS_PER_MM)
    }
}

fn column_letter(column: usize) -> char {
    char::from(b'A' + column as u8)
}

/// A rectangle of one mix.
struct Mark {
    across: Range<u32>,
    down: Range<u32>,
    inks: Patch,
}

pub(super) struct Sheet<'a> {
    chart: &'a Chart,
    marks: Vec<Mark>,
}

impl<'a> Sheet<'a> {
    /// Page `number`, counted from 0.
    pub(super) fn new(chart: &'a Chart, number: usize) -> Self {
        let mut page = Self {
            chart,
            marks: Vec::new(),
        };
        let (grid, black) = (chart.grid, chart.inks.darkest());
        let side = grid.patch * PIXELS_PER_MM;
        let patches = chart.patches.iter().enumerate();
        for (index, &inks) in patches.skip(number * grid.capacity()).take(grid.capacity()) {
            let [x, y] = grid.corner(index);
            page.square([x, y], side, inks);
            let middle = (side - LETTER) / 2;
            if index % grid.capacity() < grid.columns {
                let letter = column_letter(index % grid.columns).to_string();
                page.text([x + middle, y - 3 * LETTER / 2], &letter, black);
            }
            if index % grid.columns == 0 {
                let row = format!("{:>3}", index / grid.columns + 1);
                page.text([x - 7 * LETTER / 2, y + middle], &row, black);
            }
        }
        page.heading(number);
        page
    }

    /// The title, and each ink's name in that ink, which shows up a swapped plate.
    fn heading(&mut self, number: usize) {
        let (chart, left) = (self.chart, LEFT * PIXELS_PER_MM);
        let line = |line: u32| LETTER / 2 + line * 3 * LETTER / 2;
        let (patches, pages) = (chart.patches.len(), chart.page_count());
        let title = format!(
            "icas-sep chart, {patches} patches, page {} of {pages}",
            number + 1
        );
        self.text([left, line(0)], &title, chart.inks.darkest());
        self.text(
            [left, line(1)],
            "Print at full size, with colour management off",
            chart.inks.darkest(),
        );
        const ACROSS: u32 = 5;
        let letters = (WIDTH - LEFT) * PIXELS_PER_MM / LETTER / ACROSS;
        for (place, ink) in (0..).zip(chart.inks()) {
            let name: String = ink.name.chars().take(letters as usize - 1).collect();
            let corner = [
                left + place % ACROSS * letters * LETTER,
                line(2 + place / ACROSS),
            ];
            self.text(corner, &name, place as usize);
        }
    }

    fn square(&mut self, [x, y]: [u32; 2], side: u32, inks: Patch) {
        self.marks.push(Mark {
            across: x..x + side,
            down: y..y + side,
            inks,
        });
    }

    fn text(&mut self, [left, top]: [u32; 2], text: &str, ink: usize) {
        let solid = std::array::from_fn(|plate| if plate == ink { 100 } else { 0 });
        for (place, character) in (0..).zip(text.chars()) {
            let glyph = BASIC_FONTS
                .get(character)
                .or_else(|| LATIN_FONTS.get(character));
            for (row, dots) in (0..).zip(glyph.or_else(|| BASIC_FONTS.get('?')).unwrap_or_default())
            {
                for column in (0..8).filter(|column| dots >> column & 1 == 1) {
                    self.square(
                        [left + place * LETTER + column * DOT, top + row * DOT],
                        DOT,
                        solid,
                    );
                }
            }
        }
    }

    /// The page, complete but still without its name. It has no profile: it must print as it is.
    pub(super) fn draw(
        &self,
        path: &Path,
        format: Format,
        compression: Compression,
        replace: bool,
    ) -> Result<Output, OutputError> {
        let [width, height] = self.chart.page_millimetres().map(|mm| mm * PIXELS_PER_MM);
        let dpi = f64::from(PIXELS_PER_MM) * 25.4;
        let spec = Spec {
            width,
            height,
            depth: Depth::Eight,
            format,
            compression,
            inks: self.chart.inks(),
            resolution: Some(Resolution { x: dpi, y: dpi }),
            condition: "Test chart",
            profile: None,
            preview: &|areas| self.chart.inks.preview(areas),
            band_pixels: Job::BAND_PIXELS,
            replace,
        };
        let mut output = Output::create(path, &spec)?;
        while output.next_rows().is_some() {
            output.write(
                || (),
                |(), rows, band| {
                    self.paint(rows, width, band);
                    Ok::<_, OutputError>(())
                },
            )?;
        }
        Ok(output)
    }

    fn paint(&self, rows: Range<u32>, width: u32, band: Band<'_>) {
        let inks = self.chart.inks().len();
        let (planes, step) = match band {
            Band::Chunky(pixels) => (&mut [pixels][..], inks),
            Band::Planar(planes) => (planes, 1),
        };
        planes.iter_mut().for_each(|plane| plane.fill(0));
        for mark in &self.marks {
            let codes = mark
                .inks
                .map(|area| ((u32::from(area) * 255 + 50) / 100) as u8);
            for row in mark.down.start.max(rows.start)..mark.down.end.min(rows.end) {
                let at = |x: u32| ((row - rows.start) * width + x) as usize * step;
                for (plane, codes) in planes.iter_mut().zip(codes.chunks(step)) {
                    let run = &mut plane[at(mark.across.start)..at(mark.across.end)];
                    run.chunks_exact_mut(step)
                        .for_each(|pixel| pixel.copy_from_slice(codes));
                }
            }
        }
    }
}

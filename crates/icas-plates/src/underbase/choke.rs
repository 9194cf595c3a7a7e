//! Draws a shape back from its edges: each pixel takes the least tone within a disc around it.
//!
//! A disc is a stack of lines. The longest is taken first and widened by the amount by which it
//! exceeds the next, which then joins it, and so on. That costs a few passes for each row of the disc.

use crate::Band;

pub(super) struct Choke {
    /// The pixels that the disc reaches to each side, in its middle row and each further one.
    half_widths: Vec<usize>,
    plane: usize,
    height: u32,
    least: Vec<u16>,
    spare: Vec<u16>,
}

impl Choke {
    /// For the shape in one plane of a sheet of `height` rows, with a radius across and down.
    pub(super) fn new([across, down]: [f64; 2], plane: usize, height: u32) -> Self {
        let [across, down] = [across.round(), down.round()];
        // Half a pixel more rounds the disc's four tips off.
        let half_width = |row: u32| {
            let share = f64::from(row) / (down + 0.5);
            (((across + 0.5) * (1.0 - share * share).sqrt()) as usize).min(across as usize)
        };
        Self {
            half_widths: (0..=down as u32).map(half_width).collect(),
            plane,
            height,
            least: Vec::new(),
            spare: Vec::new(),
        }
    }

    /// The choked shape in the inked columns of one row. Beyond the sheet there is no white.
    pub(super) fn row(&mut self, shapes: &Band, y: u32) -> &[u16] {
        let columns = shapes.row(y).inked(self.plane);
        let reach = self.half_widths.len() as u32 - 1;
        self.least.clear();
        if y < reach || y + reach >= self.height {
            self.least.resize(columns.len(), 0);
            return &self.least;
        }
        self.least.resize(columns.len(), u16::MAX);
        for step in 0..=reach {
            for row in [y - step, y + step] {
                let tones = &shapes.row(row).tones(self.plane)[columns.clone()];
                for (least, &tone) in self.least.iter_mut().zip(tones) {
                    *least = tone.min(*least);
                }
            }
            let next = self
                .half_widths
                .get(step as usize + 1)
                .copied()
                .unwrap_or(0);
            (next..self.half_widths[step as usize]).for_each(|_| self.widen());
        }
        &self.least
    }

    /// Gives each pixel the least of itself and its two neighbours.
    fn widen(&mut self) {
        self.spare.clear();
        self.spare.resize(self.least.len(), 0);
        for (to, three) in self.spare.iter_mut().skip(1).zip(self.least.windows(3)) {
            *to = three[0].min(three[1]).min(three[2]);
        }
        std::mem::swap(&mut self.least, &mut self.spare);
    }
}

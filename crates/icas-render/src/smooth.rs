//! Smooth edges for pictures that people look at: each pixel is the mean of several finer ones.

use icas_plates::{Band, Painter, Sheet};

/// Paints `sheet` from the `fine` one, which has `factor` times its pixels in each direction.
pub(crate) fn painter<'a>(
    sheet: &'a Sheet,
    fine: &Sheet,
    factor: u32,
    mut before: Painter<'a>,
) -> Painter<'a> {
    let mut rows = Band::new(fine);
    let side = factor as usize;
    let mut sums = vec![0u32; fine.width as usize];
    Box::new(move |band| {
        for y in band.rows() {
            rows.start(y * factor..(y + 1) * factor);
            before(&mut rows)?;
            let row = band.row_mut(y);
            for plane in 0..sheet.planes() {
                let inked = rows.runs(rows.rows()).map(|(_, fine)| fine.inked(plane));
                let inked = inked.filter(|columns| !columns.is_empty());
                let Some(columns) = inked.reduce(|a, b| a.start.min(b.start)..a.end.max(b.end))
                else {
                    continue;
                };
                let columns = columns.start / side..columns.end.div_ceil(side);
                let sums = &mut sums[..columns.len() * side];
                sums.fill(0);
                for (run, fine) in rows.runs(rows.rows()) {
                    let tones = &fine.tones(plane)[columns.start * side..];
                    for (sum, &tone) in sums.iter_mut().zip(tones) {
                        *sum += u32::from(tone) * run.len() as u32;
                    }
                }
                let count = factor * factor;
                for (tone, sums) in row
                    .paint(plane, columns)
                    .iter_mut()
                    .zip(sums.chunks_exact(side))
                {
                    *tone = ((sums.iter().sum::<u32>() + count / 2) / count) as u16;
                }
            }
            let middle = rows.row(y * factor + factor / 2);
            for x in middle.covered().start / side..middle.covered().end.div_ceil(side) {
                row.cover(x..x + 1, middle.objects()[x * side + side / 2]);
            }
        }
        Ok(())
    })
}

//! Writes a rendered page of a PDF as a picture, in any format that a job writes.

use std::path::Path;
use std::time::{Duration, Instant};

use icas_pdf::Report;
use icas_profile::Percent;

use super::{Job, Summary};
use crate::output::{Band, Depth, Extras, Format, InkSpec, Spec};
use crate::pdf::Page;
use crate::resolution::Resolution;
use crate::{Error, ErrorKind};

impl Job {
    /// `names` are those of the PDF and of the page's output.
    pub(super) fn write_page(
        &self,
        page: &Page,
        names: [&Path; 2],
        format: Format,
        report: &Report,
    ) -> Result<Summary, Error> {
        let started = Instant::now();
        let unreadable = |cause| Error::in_file(ErrorKind::Input, names[0], cause);
        let [width, height] = page.size();
        let mut notices = Vec::new();
        let profile = self.profile_for(format).unwrap_or_else(|cause| {
            notices.push(format!("no profile is embedded: {cause}"));
            None
        });
        let depth = self.depth.unwrap_or(Depth::Eight);
        let spec = Spec {
            width,
            height,
            depth,
            format,
            compression: self.compression,
            inks: &InkSpec::of_press(&self.press),
            resolution: Resolution::square(page.dpi),
            condition: self.press.name(),
            profile,
            preview: &|areas| self.press.predict(areas),
            band_pixels: self.band_pixels,
            replace: self.replace,
        };
        let spots = page.spots.iter().map(|spot| spot.channel.clone());
        let extras = Extras {
            spots: spots.collect(),
            quality: self.carry.quality,
            ..Extras::default()
        };
        let mut sink =
            self.plate_making
                .sink(names, &spec, &extras, (&self.press, &self.options))?;
        let bytes = self.plate_making.band_depth(depth).bytes();
        while sink.next_rows().is_some() {
            sink.write(
                || (),
                |(), rows, band| {
                    let planes = page.planes(rows).map_err(unreadable)?;
                    fill(band, &planes, bytes);
                    Ok(())
                },
            )?;
        }
        let (files, screened) = sink.finish(&mut notices)?;
        let totals = page.totals().map_err(unreadable)?;
        Ok(Summary {
            files,
            width,
            height,
            depth,
            dpi: Some([page.dpi; 2]),
            coverage: totals.inks,
            highest_total_ink: totals.highest,
            screened,
            notices,
            elapsed: started.elapsed(),
            ..self.summary_without_pixels(report)
        })
    }

    pub(super) fn summary_without_pixels(&self, report: &Report) -> Summary {
        Summary {
            files: Vec::new(),
            width: 0,
            height: 0,
            depth: Depth::Eight,
            dpi: None,
            source: report.sources.join(", "),
            coverage: Vec::new(),
            highest_total_ink: Percent(0.0),
            screened: None,
            darker_than_black: None,
            notices: Vec::new(),
            elapsed: Duration::ZERO,
        }
    }
}

/// Copies 8-bit planes into a band whose samples have `bytes` each. A byte that is repeated is the
/// same dot area in 16 bits, in either byte order.
fn fill(band: Band<'_>, planes: &[Vec<u8>], bytes: usize) {
    match band {
        Band::Planar(targets) => {
            for (target, plane) in targets.iter_mut().zip(planes) {
                spread(target.chunks_exact_mut(bytes), plane);
            }
        }
        Band::Chunky(pixels) => {
            let channels = pixels.len() / bytes / planes[0].len().max(1);
            for (channel, plane) in planes.iter().take(channels).enumerate() {
                spread(
                    pixels
                        .chunks_exact_mut(bytes)
                        .skip(channel)
                        .step_by(channels),
                    plane,
                );
            }
        }
    }
}

fn spread<'a>(samples: impl Iterator<Item = &'a mut [u8]>, plane: &[u8]) {
    for (sample, &area) in samples.zip(plane) {
        sample[0] = area;
        sample[sample.len() - 1] = area;
    }
}

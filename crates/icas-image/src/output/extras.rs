//! What goes into a file besides the inks of the press, and what a format has to leave out.

use super::pdf::Claim;
use super::{Format, Spec, jpeg, names};
use crate::metadata::{Metadata, Polarity, Spot};

/// What a picture carries into its separation, and the choices that only one format has.
#[derive(Clone, Debug, Default)]
pub struct Extras {
    /// Channels that pass through untouched. Their samples follow those of the inks in a band.
    pub spots: Vec<Spot>,
    /// Whether a band ends with a plane of straight alpha, in which 0 is clear.
    pub alpha: bool,
    pub metadata: Metadata,
    /// The name of the printing condition in the ICC's registry, such as `FOGRA51`.
    pub registered_name: Option<String>,
    /// For JPEG, from 1 to 100.
    pub quality: Option<u8>,
    /// For PDF.
    pub pdfx: Option<Claim>,
}

impl Extras {
    /// Whether the spots came from a Photoshop TIFF, so that their polarity is only assumed.
    pub(super) fn spots_are_photoshops(&self) -> bool {
        let assumed = |spot: &Spot| spot.polarity == Polarity::Assumed;
        self.spots.iter().any(assumed)
    }

    /// What the user must be told: all that the format cannot hold, or holds in another way.
    pub(super) fn notices(&self, spec: &Spec) -> Vec<String> {
        let mut notices = self.spot_notices(spec);
        match spec.format {
            Format::Pdf => notices.extend(self.left_out_of_pdf()),
            Format::Jpeg => notices.extend(jpeg::notices(&self.metadata)),
            Format::Plates => notices.extend(self.metadata.clipping_path().map(|path| {
                format!(
                    "the clipping path {} is stored in the plates but does not clip them, so the \
                     background prints; a PDF is clipped",
                    quoted([&path.name])
                )
            })),
            Format::Tiff | Format::Psd | Format::Psb => {}
        }
        notices
    }

    fn spot_notices(&self, spec: &Spec) -> Vec<String> {
        if self.spots.is_empty() {
            return Vec::new();
        }
        let spots = quoted(self.spots.iter().map(|spot| &spot.name));
        let spots = match self.spots.len() {
            1 => format!("the spot channel {spots}"),
            _ => format!("the spot channels {spots}"),
        };
        let is_cmyk = names::labels(spec.inks) == names::PROCESS;
        let mut notices = Vec::new();
        match (spec.format, self.spots_are_photoshops()) {
            (Format::Jpeg, _) => {
                return vec![format!(
                    "left out, because JPEG holds only four inks: {spots}; TIFF, PSD and PDF hold spots"
                )];
            }
            (Format::Tiff, true) if !is_cmyk => notices.push(format!(
                "only Photoshop's resources name {spots}, and not the TIFF's list of inks, so a \
                 RIP may not print that; plates, PSD and PDF name every ink"
            )),
            (Format::Tiff, false) if is_cmyk && spec.profile.is_some() => notices.push(format!(
                "with {spots} the TIFF has more than four inks, so it cannot hold the press's \
                 profile; PSD and PDF hold both"
            )),
            (Format::Tiff, _) | (_, false) => {}
            (_, true) => notices.push(format!(
                "check {spots} for a negative: a TIFF does not record a spot's polarity, and 0 \
                 was taken for solid ink, as in Photoshop"
            )),
        }
        if spec.format == Format::Pdf && self.alpha {
            notices.push(format!("in a PDF, the transparency also hides {spots}"));
        }
        let labels = names::labels_with_spots(spec.inks, &self.spots);
        for (spot, label) in self.spots.iter().zip(&labels[spec.inks.len()..]) {
            if spot.name != *label {
                notices.push(format!(
                    "the spot channel {} is written as \"{label}\", because its name is that of \
                     another ink, or is not one that a plate can have",
                    quoted([&spot.name])
                ));
            }
        }
        notices
    }

    fn left_out_of_pdf(&self) -> Option<String> {
        let metadata = &self.metadata;
        let mut paths = metadata.path_names();
        let clipping = metadata.clipping_path().map(|path| path.name);
        paths.retain(|name| Some(name) != clipping.as_ref());
        let has_camera_data = !metadata.exif.camera.is_empty() || !metadata.exif.gps.is_empty();
        let lost = [
            (metadata.iptc.is_some()).then(|| {
                "the IPTC fields other than title, caption, author and copyright".to_owned()
            }),
            has_camera_data.then(|| "the camera's EXIF data".to_owned()),
            (!paths.is_empty()).then(|| format!("the paths that do not clip ({})", quoted(&paths))),
        ];
        let lost: Vec<String> = lost.into_iter().flatten().collect();
        (!lost.is_empty()).then(|| {
            format!(
                "left out, because PDF has no place for it: {}",
                lost.join("; ")
            )
        })
    }
}

/// Names from a file as a list on one line.
fn quoted<'a>(names: impl IntoIterator<Item = &'a String>) -> String {
    let quote = |name: &String| format!("\"{}\"", names::condition(name));
    names.into_iter().map(quote).collect::<Vec<_>>().join(", ")
}

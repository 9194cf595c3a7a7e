//! What goes from a picture into its separation besides its colours: spots, alpha and metadata.

use std::path::Path;

use super::Job;
use crate::input::{self, ImageInfo, Layers, ReadOptions};
use crate::notice::JobNotice;
use crate::output::{Band, Claim, Depth, Extras, Format, PdfX};

impl Job {
    /// Keeps a picture's transparency in TIFF, Photoshop and PDF files. Otherwise, and in plates and
    /// JPEG, the picture is flattened onto the paper.
    #[must_use]
    pub fn keep_alpha(mut self, keep: bool) -> Self {
        self.settings.keep_alpha = keep;
        self
    }

    /// Leaves out the picture's paths, XMP, IPTC, EXIF and copyright. Its spot channels stay.
    #[must_use]
    pub fn strip_metadata(mut self, strip: bool) -> Self {
        self.settings.strip_metadata = strip;
        self
    }

    /// Sets the quality of JPEG files, from 1 to 100. The default is 95.
    #[must_use]
    pub fn quality(mut self, quality: impl Into<Option<u8>>) -> Self {
        self.settings.quality = quality.into().map(usize::from);
        self
    }

    /// Writes PDF/X. An output that cannot meet the standard is then an error.
    ///
    /// The date that it states is that of the variable `SOURCE_DATE_EPOCH`, or else the picture's.
    #[must_use]
    pub fn pdfx(mut self, standard: impl Into<Option<PdfX>>) -> Self {
        self.settings.pdfx = standard.into();
        self
    }

    /// How to read a picture for this format.
    pub(super) fn reading(&self, format: Format) -> ReadOptions {
        ReadOptions {
            keep_alpha: self.keeps_alpha(format),
            strip_metadata: self.settings.strip_metadata,
            page: self.settings.page,
            ignore_profile: self.source.is_some(),
            assumed_profile: self.assumed_rgb.is_some() || self.assumed_cmyk.is_some(),
            ..ReadOptions::default()
        }
    }

    pub(super) fn keeps_alpha(&self, format: Format) -> bool {
        self.settings.keep_alpha && format.holds_alpha()
    }

    /// The depth of the output, where the job asks for none: the picture's, if the format has it.
    pub(super) fn usual_depth(&self, format: Format, sample: input::Sample) -> Depth {
        let has_only_eight = format == Format::Jpeg || self.settings.pdfx == Some(PdfX::X1a);
        match has_only_eight || sample == input::Sample::U8 {
            true => Depth::Eight,
            false => Depth::Sixteen,
        }
    }

    pub(super) fn extras(&self, format: Format, input: &Path, info: &ImageInfo) -> Extras {
        let claim = |standard| Claim {
            standard,
            title: input
                .file_stem()
                .unwrap_or_default()
                .to_string_lossy()
                .into(),
            source_date_epoch: std::env::var("SOURCE_DATE_EPOCH")
                .ok()
                .filter(|text| !text.is_empty()),
        };
        Extras {
            spots: info.spots.clone(),
            alpha: info.alpha && self.keeps_alpha(format),
            metadata: info.metadata.clone(),
            registered_name: self.press.registered_name().map(str::to_owned),
            quality: self.jpeg_quality(),
            pdfx: self.settings.pdfx.map(claim),
        }
    }

    pub(super) fn jpeg_quality(&self) -> Option<u8> {
        self.settings.quality?.try_into().ok()
    }

    /// Says so if transparency was to be kept, and the format has no place for it.
    pub(super) fn lost_alpha(&self, format: Format, info: &ImageInfo) -> Option<JobNotice> {
        (info.alpha && self.settings.keep_alpha && !format.holds_alpha())
            .then_some(JobNotice::AlphaLost)
    }
}

/// Copies a band's spots into their planes, and its alpha if that is kept. Returns the part of the
/// band that is left for this many inks.
pub(super) fn pass_through<'a>(layers: &Layers, band: Band<'a>, inks: usize) -> Band<'a> {
    let Band::Planar(planes) = band else {
        return band;
    };
    let (inks, others) = planes.split_at_mut(inks);
    for (plane, samples) in others
        .iter_mut()
        .zip(layers.spots.iter().chain(&layers.alpha))
    {
        plane.copy_from_slice(samples);
    }
    Band::Planar(inks)
}

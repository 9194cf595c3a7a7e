//! What a file format must provide.

use std::path::Path;

use super::layout::Layout;
use super::pending::PendingFile;
use super::raster::Raster;
use super::strips::{Stream, Strips};
use super::{Extras, OutputError, Spec};

pub(super) type Plan = Result<(Box<dyn Writer>, Body), OutputError>;

/// A format says where the samples go, and writes everything else.
pub(super) trait Writer: Send + Sync {
    /// Checks that the format can hold the picture. Nothing is written yet.
    fn plan(path: &Path, spec: &Spec, extras: &Extras, layout: Layout) -> Plan
    where
        Self: Sized;

    /// How many more files it needs for samples that wait. They come last, and never get a name.
    fn side_files(&self) -> usize {
        0
    }

    /// Writes all but the samples, once those are in. A packed body has a stream for each file.
    fn finish(&self, files: &[PendingFile], streams: &[Stream]) -> Result<(), OutputError>;
}

/// The samples of a picture.
pub(super) enum Body {
    /// Their bytes have known places, and are mapped.
    Plain(Raster),
    /// They are compressed, and appended strip by strip.
    Packed(Strips),
}

impl Body {
    pub(super) fn slab_rows(&self) -> u32 {
        match self {
            Self::Plain(raster) => raster.slab_rows(),
            Self::Packed(strips) => strips.slab_rows(),
        }
    }

    pub(super) fn streams(&self) -> &[Stream] {
        match self {
            Self::Plain(_) => &[],
            Self::Packed(strips) => &strips.streams,
        }
    }
}

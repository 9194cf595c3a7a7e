//! Why an image cannot be read.

use std::cell::Cell;
use std::error::Error;
use std::io;
use std::ops::Range;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;

/// Why an image cannot be read. The caller adds the file's name.
///
/// It can be cloned, because every thread that waits for a band is given the same fault.
#[derive(Clone, Debug, thiserror::Error)]
#[non_exhaustive]
pub enum InputError {
    /// The system could not read the file.
    #[error("{0}")]
    Io(Arc<io::Error>),
    /// The path is that of a folder, a pipe or a device.
    #[error("not a regular file; give the path of an image")]
    NotAFile,
    /// The file has no bytes.
    #[error("the file is empty; copy or export it again")]
    Empty,
    /// The file does not start as any known format does.
    #[error("not a TIFF, PNG, JPEG or WebP image, nor PSD, BMP or GIF; export it as one of these")]
    UnknownFormat,
    /// The format, or this form of it, is known but not read.
    #[error("{0} is not supported; export the picture as an 8- or 16-bit TIFF")]
    Unsupported(UnsupportedForm),
    /// The file ends before the picture does.
    #[error("the file is cut short; copy or export it again")]
    Truncated,
    /// The file contradicts its format.
    #[error("the file is damaged ({0}); copy or export it again")]
    Damaged(Damage),
    /// The image is beyond a limit, or beyond the memory that is free.
    #[error("the image is too large: {0}")]
    TooLarge(Excess),
    /// What the file says about its colour cannot be used.
    #[error("the embedded colour profile cannot be read ({0})")]
    Profile(ProfileFault),
    /// Floating-point inks are far over 1, and the file declares no other scale.
    #[error(
        "its inks are floats far over 1, as if their scale were 0 to 100 and not 0 to 1; \
         export the picture with 8 or 16 bits, or with the scale in SMaxSampleValue"
    )]
    InkScale,
    /// A Photoshop document has layers, but no picture of them merged.
    #[error(
        "the document holds no flattened picture; \
         save it again with Maximize Compatibility, or as a TIFF"
    )]
    NoFlattenedPicture,
    /// No page was chosen, and there is a choice.
    #[error("the file has {pages} pages")]
    SeveralPages {
        /// The pages or frames of the file.
        pages: usize,
    },
    /// The chosen page does not exist.
    #[error("there is no page {page}: the file has {pages}, counted from 1")]
    NoSuchPage {
        /// The page that was asked for.
        page: usize,
        /// The pages or frames of the file.
        pages: usize,
    },
    /// The temporary file through which a large image is turned failed.
    #[error("cannot turn the image upright in the temporary folder ({0}); make room there")]
    Spill(Arc<io::Error>),
    /// A fault of the calling code, not of the file.
    #[error("rows {0:?} were asked for out of order")]
    RowsOutOfOrder(Range<u32>),
}

/// A format, or a form of one, that is not read.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs)] // Each message says what its variant means.
pub enum UnsupportedForm {
    #[error("{name}")]
    Format { name: &'static str },
    #[error(transparent)]
    Jpeg(icas_jpeg::Form),
    #[error("TIFF with {} compression", name.map_or(format!("type {code}"), String::from))]
    TiffCompression {
        code: u64,
        name: Option<&'static str>,
    },
    #[error("TIFF colour model {0}")]
    TiffColorModel(u64),
    #[error("TIFF of {bits}-bit {kind}")]
    TiffSamples { bits: u64, kind: &'static str },
    #[error("TIFF predictor {predictor} on {bits}-bit samples")]
    TiffPredictor { predictor: u64, bits: usize },
    #[error("TIFF with {0} channels")]
    TiffChannels(u64),
    #[error("TIFF whose channels differ in depth")]
    MixedDepths,
    #[error("an image of {0} inks")]
    Inks(usize),
    #[error("CMYK TIFF with fewer than four inks")]
    PartialCmyk,
    #[error("Lab TIFF without a* and b*")]
    LightnessOnly,
    #[error("subsampled YCbCr TIFF with planes, extra channels or a predictor")]
    Subsampling,
    #[error("YCCK JPEG inside a TIFF")]
    YcckInTiff,
    #[error("proofing Photoshop's extra channels without their names")]
    UnnamedChannels,
    #[error("a volume (three-dimensional) TIFF")]
    Volume,
    #[error("a later frame of a 16-bit animated PNG")]
    DeepAnimation,
    #[error("Photoshop's colour mode {mode} at {bits} bits")]
    PhotoshopMode { mode: u16, bits: u16 },
}

/// What is wrong with a damaged file.
#[derive(Clone, Debug, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs)] // Each message says what its variant means.
pub enum Damage {
    #[error("a {format} header is garbled")]
    Header { format: &'static str },
    #[error("its {coding} data is corrupt")]
    Data { coding: &'static str },
    #[error("its fax data is corrupt or uses uncompressed mode")]
    Fax,
    #[error("TIFF tag {0} is missing or invalid")]
    Tag(u16),
    #[error("its {} chunk is corrupt", .0.escape_ascii())]
    Chunk([u8; 4]),
    #[error("its width or height is zero")]
    NoPixels,
    #[error("it holds no image")]
    NoImage,
    #[error("its pages form a loop")]
    PageLoop,
    #[error("it names no colour model")]
    NoColorModel,
    #[error("it has too few channels for its colour model")]
    TooFewChannels,
    #[error("its header claims more pixels than its data can hold")]
    TooLittleData,
    #[error("its data and header differ in size")]
    OtherSize,
    #[error("a strip or tile was never written")]
    MissingStrip,
    #[error("a strip or tile ends early")]
    ShortStrip,
    // Other crates' messages may run over several lines.
    #[error("{format}: {}", cause.to_string().split_whitespace().collect::<Vec<_>>().join(" "))]
    Decoder {
        format: &'static str,
        cause: Arc<dyn Error + Send + Sync>,
    },
    #[error("the decoder gave up")]
    DecoderPanic,
}

/// The limit that an image is beyond.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs)] // Each message says what its variant means.
pub enum Excess {
    #[error(
        "{width} x {height} pixels, and the limits are {most_side} a side and {} gigapixels",
        most_pixels / 1_000_000_000
    )]
    Size {
        width: u64,
        height: u64,
        most_side: u64,
        most_pixels: u64,
    },
    #[error(
        "it needs {} MiB in one piece, and the limit is {}; save it as a TIFF in strips",
        bytes >> 20,
        most >> 20
    )]
    Buffer { bytes: u64, most: u64 },
    #[error("{} MiB of memory are not available", bytes.div_ceil(1 << 20))]
    Memory { bytes: u64 },
    #[error(
        "it has over {most} strips or tiles, or over {most_across} side by side; \
         save it in larger ones"
    )]
    Strips { most: u64, most_across: u64 },
    #[error("it has over {most} pages")]
    Pages { most: usize },
}

/// Why what a file says about its colour cannot be used.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs)] // Each message says what its variant means.
pub enum ProfileFault {
    #[error("it is too long, or runs past the end of the file")]
    OutOfBounds,
    #[error("one of its APP2 segments is missing or misnumbered")]
    MissingSegment,
    #[error("its {} chunk is corrupt", .0.escape_ascii())]
    Chunk([u8; 4]),
    #[error("its gamma or primaries are impossible")]
    Impossible,
    #[error("its cICP chunk names a video or HDR colour space")]
    VideoSpace,
    #[error("the file only names a profile on another computer")]
    Linked,
}

impl InputError {
    /// The error of another crate's decoder.
    pub(super) fn decoder(format: &'static str, cause: impl Error + Send + Sync + 'static) -> Self {
        let cause = Arc::new(cause);
        Damage::Decoder { format, cause }.into()
    }

    /// The error of one of the `image` crate's decoders.
    pub(super) fn image_decoder(format: &'static str, error: image::ImageError) -> Self {
        match error {
            image::ImageError::IoError(error) => error.into(),
            other => Self::decoder(format, other),
        }
    }

    pub(super) fn spill(error: io::Error) -> Self {
        Self::Spill(Arc::new(error))
    }
}

impl From<io::Error> for InputError {
    fn from(error: io::Error) -> Self {
        match error.kind() {
            io::ErrorKind::UnexpectedEof => Self::Truncated,
            _ => Self::Io(Arc::new(error)),
        }
    }
}

impl From<Damage> for InputError {
    fn from(damage: Damage) -> Self {
        Self::Damaged(damage)
    }
}

impl From<UnsupportedForm> for InputError {
    fn from(form: UnsupportedForm) -> Self {
        Self::Unsupported(form)
    }
}

impl From<Excess> for InputError {
    fn from(excess: Excess) -> Self {
        Self::TooLarge(excess)
    }
}

impl From<icas_jpeg::Error> for InputError {
    fn from(error: icas_jpeg::Error) -> Self {
        use icas_jpeg::Error as Jpeg;
        match error {
            Jpeg::Io(error) => error.into(),
            Jpeg::CutShort => Self::Truncated,
            Jpeg::Garbled => Damage::Header { format: "JPEG" }.into(),
            Jpeg::Unsupported(form) => UnsupportedForm::Jpeg(form).into(),
            Jpeg::OutOfMemory { bytes } => Excess::Memory { bytes }.into(),
            _ => Damage::Data { coding: "JPEG" }.into(),
        }
    }
}

/// Runs a decoder, so that a panic on a damaged file fails that file alone.
pub(super) fn guarded<T>(decode: impl FnOnce() -> Result<T, InputError>) -> Result<T, InputError> {
    let outer = GUARDED.replace(true);
    let outcome = catch_unwind(AssertUnwindSafe(decode));
    GUARDED.set(outer);
    outcome.unwrap_or_else(|_| Err(Damage::DecoderPanic.into()))
}

thread_local! {
    static GUARDED: Cell<bool> = const { Cell::new(false) };
}

/// Whether a panic on this thread would become an [`InputError`], and so need not be printed.
pub fn is_guarded() -> bool {
    GUARDED.get()
}

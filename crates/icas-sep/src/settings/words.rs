//! The words by which settings, flags and JSON name a choice.

use icas_profile::icc::Version;
use icas_profile::{Black, Cmyk, Intent, Model};

use crate::{Compression, Depth, PdfX};

/// A choice that is spelt as one of a few words.
pub trait Word: Copy + PartialEq + Send + Sync + 'static {
    /// Each word and what it means.
    const WORDS: &'static [(&'static str, Self)];

    /// The word for this choice.
    fn word(self) -> &'static str {
        let found = Self::WORDS.iter().find(|(_, known)| *known == self);
        found.map_or("", |&(word, _)| word)
    }
}

impl Word for Model {
    const WORDS: &[(&str, Self)] = &[("measured", Self::Measured), ("analytic", Self::Analytic)];
}

impl Word for Intent {
    const WORDS: &[(&str, Self)] = &[
        ("relative", Self::Relative),
        ("perceptual", Self::Perceptual),
        ("saturation", Self::Saturation),
        ("absolute", Self::Absolute),
    ];
}

impl Word for Black {
    const WORDS: &[(&str, Self)] = &[
        ("min-ink", Self::MinInk),
        ("heavy", Self::Heavy),
        ("medium", Self::Medium),
        ("light", Self::Light),
    ];
}

impl Word for Cmyk {
    const WORDS: &[(&str, Self)] = &[
        ("reseparate", Self::Reseparate),
        ("limit", Self::Limit),
        ("keep", Self::Keep),
    ];
}

impl Word for PdfX {
    const WORDS: &[(&str, Self)] = &[("4", Self::X4), ("1a", Self::X1a)];
}

impl Word for Compression {
    const WORDS: &[(&str, Self)] = &[
        ("none", Self::None),
        ("lzw", Self::Lzw),
        ("deflate", Self::Deflate),
        ("g4", Self::Group4),
    ];
}

impl Word for Depth {
    const WORDS: &[(&str, Self)] = &[("8", Self::Eight), ("16", Self::Sixteen)];
}

impl Word for Version {
    const WORDS: &[(&str, Self)] = &[("2", Self::V2), ("4", Self::V4)];
}

/// The format of the files that a batch writes to a folder. Its word is their extension.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum FileFormat {
    /// TIFF, named `.tif`.
    #[default]
    Tif,
    /// TIFF, named `.tiff`.
    Tiff,
    /// A Photoshop document.
    Psd,
    /// A large Photoshop document.
    Psb,
    /// PDF.
    Pdf,
    /// CMYK JPEG, named `.jpg`.
    Jpg,
    /// CMYK JPEG, named `.jpeg`.
    Jpeg,
}

impl Word for FileFormat {
    const WORDS: &[(&str, Self)] = &[
        ("tif", Self::Tif),
        ("tiff", Self::Tiff),
        ("psd", Self::Psd),
        ("psb", Self::Psb),
        ("pdf", Self::Pdf),
        ("jpg", Self::Jpg),
        ("jpeg", Self::Jpeg),
    ];
}

/// An instruction set, whether or not this CPU has it: a settings file opens on any machine.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Simd {
    /// The widest that the CPU has.
    #[default]
    Auto,
    /// What every CPU has.
    Portable,
    /// AVX2.
    Avx2,
    /// AVX-512.
    Avx512,
    /// NEON, on 64-bit ARM.
    Neon,
}

impl Word for Simd {
    const WORDS: &[(&str, Self)] = &[
        ("auto", Self::Auto),
        ("portable", Self::Portable),
        ("avx2", Self::Avx2),
        ("avx512", Self::Avx512),
        ("neon", Self::Neon),
    ];
}

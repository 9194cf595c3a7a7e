//! How a page's chunks are compressed.

use super::fax::Fax;
use crate::input::pixels::Depth;
use crate::input::tags::{Directory, garbled, tag};
use crate::input::{Result, UnsupportedForm, limits};

pub(super) enum Codec {
    None,
    Lzw,
    Deflate,
    PackBits,
    Fax(Fax),
    Jpeg { tables: Vec<u8> },
}

impl Codec {
    pub(super) fn read(page: &Directory<'_>, depth: Depth, samples: usize) -> Result<Self> {
        let code = page.integer(tag::COMPRESSION)?.unwrap_or(1);
        let codec = match code {
            1 => Self::None,
            2 => Self::Fax(Fax::RunLength),
            3 => Self::Fax(Fax::Group3 {
                two_dimensional: page.integer(tag::T4_OPTIONS)?.unwrap_or(0) & 1 != 0,
            }),
            4 => Self::Fax(Fax::Group4),
            5 => Self::Lzw,
            7 => Self::Jpeg {
                tables: page.bytes(tag::JPEG_TABLES)?,
            },
            8 | 32946 => Self::Deflate,
            32773 => Self::PackBits,
            _ => {
                let name = name_of_unread(code);
                return Err(UnsupportedForm::TiffCompression { code, name }.into());
            }
        };
        match codec {
            Self::Fax(_) if depth != Depth::Integer(1) || samples != 1 => {
                Err(garbled(tag::BITS_PER_SAMPLE))
            }
            Self::Jpeg { .. } if depth != Depth::Integer(8) => {
                let form = icas_jpeg::Form::Precision(depth.bits() as u8);
                Err(UnsupportedForm::Jpeg(form).into())
            }
            _ => Ok(codec),
        }
    }

    /// The fewest bytes that can stand for a chunk of this many bytes, columns and rows.
    pub(super) fn least_bytes(&self, stored_bytes: u64, width: usize, rows: usize) -> u64 {
        match self {
            Self::None => stored_bytes,
            // A code of 12 bits stands for at most 4096 bytes.
            Self::Lzw => stored_bytes.div_ceil(4096 * 8 / 12 + 1),
            Self::Deflate => stored_bytes.div_ceil(limits::DEFLATE_RATIO),
            Self::PackBits => stored_bytes.div_ceil(64),
            // A row of fax data, or a block of JPEG data, takes at least one bit.
            Self::Fax(_) => (rows as u64).div_ceil(8),
            Self::Jpeg { .. } => (width as u64 * rows as u64).div_ceil(64 * 8),
        }
    }
}

fn name_of_unread(code: u64) -> Option<&'static str> {
    Some(match code {
        6 => "old-style JPEG",
        9 | 10 | 34661 => "JBIG",
        32766 => "NeXT",
        32771 => "word-aligned fax",
        32809 => "ThunderScan",
        32895..=32898 => "TIFF/IT",
        32908 | 32909 => "Pixar",
        33003 | 33005 | 34712 => "JPEG 2000",
        34676 | 34677 => "SGILog",
        34887 => "LERC",
        34925 => "LZMA",
        34926 | 50000 => "Zstandard",
        34927 | 50001 => "WebP",
        50002 | 52546 => "JPEG XL",
        _ => return None,
    })
}

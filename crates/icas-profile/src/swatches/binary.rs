//! Big-endian fields, as Adobe's and the ICC's files have them.

use super::{Result, SwatchError};

pub(super) struct Fields<'a>(pub(super) &'a [u8]);

impl<'a> Fields<'a> {
    pub(super) fn bytes(&mut self, count: usize) -> Result<&'a [u8]> {
        self.0.split_off(..count).ok_or(SwatchError::CutOff)
    }

    pub(super) fn array<const N: usize>(&mut self) -> Result<[u8; N]> {
        self.bytes(N)?.try_into().map_err(|_| SwatchError::CutOff)
    }

    pub(super) fn u16(&mut self) -> Result<usize> {
        Ok(u16::from_be_bytes(self.array()?).into())
    }

    pub(super) fn u32(&mut self) -> Result<usize> {
        Ok(u32::from_be_bytes(self.array()?) as usize)
    }

    pub(super) fn floats<const N: usize>(&mut self) -> Result<[f64; N]> {
        let mut values = [0.0; N];
        for value in &mut values {
            *value = f32::from_be_bytes(self.array()?).into();
        }
        Ok(values)
    }

    /// `count` units of UTF-16, without any zero that ends them.
    pub(super) fn utf16(&mut self, count: usize) -> Result<String> {
        let units = self.bytes(count.saturating_mul(2))?.as_chunks().0;
        let units: Vec<u16> = units.iter().map(|&unit| u16::from_be_bytes(unit)).collect();
        Ok(String::from_utf16_lossy(&units)
            .trim_end_matches('\0')
            .into())
    }
}

//! The values of TIFF tags, in native byte order.

/// TIFF's field types.
#[derive(Clone, Copy)]
pub(super) enum Kind {
    Byte = 1,
    Ascii = 2,
    Short = 3,
    Long = 4,
    Rational = 5,
    Undefined = 7,
    Long8 = 16,
}

#[derive(Clone)]
pub(super) struct Value {
    pub(super) kind: u16,
    pub(super) count: usize,
    pub(super) bytes: Vec<u8>,
}

impl Value {
    pub(super) fn new<T: bytemuck::Pod>(kind: Kind, items: &[T]) -> Self {
        Self {
            kind: kind as u16,
            count: items.len(),
            bytes: bytemuck::cast_slice(items).to_vec(),
        }
    }

    pub(super) fn short(value: u16) -> Self {
        Self::shorts(value, 1)
    }

    pub(super) fn shorts(value: u16, count: usize) -> Self {
        Self::new(Kind::Short, &vec![value; count])
    }

    pub(super) fn long(value: u32) -> Self {
        Self::new(Kind::Long, &[value])
    }

    pub(super) fn text(text: &str) -> Self {
        Self::new(Kind::Ascii, format!("{text}\0").as_bytes())
    }

    pub(super) fn bytes(bytes: &[u8]) -> Self {
        Self::new(Kind::Byte, bytes)
    }

    pub(super) fn opaque(bytes: &[u8]) -> Self {
        Self::new(Kind::Undefined, bytes)
    }

    /// A positive number over the smallest power of ten that holds it, or the largest that fits.
    pub(super) fn rational(value: f64) -> Self {
        let mut denominator = 1u32;
        let mut scaled = value;
        while (scaled - scaled.round()).abs() > 1e-9 * scaled
            && scaled * 10.0 < f64::from(i32::MAX)
            && denominator < 1_000_000_000
        {
            denominator *= 10;
            scaled = value * f64::from(denominator);
        }
        let numerator = (scaled.round() as u32).max(1);
        Self::new(Kind::Rational, &[[numerator, denominator]])
    }
}

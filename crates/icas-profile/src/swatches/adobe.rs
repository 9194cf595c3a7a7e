//! Adobe Swatch Exchange (`.ase`) and colour books (`.acb`).

use icas_core::Lab;

use super::binary::Fields;
use super::{Color, Result, Swatch, SwatchError, faulty};

/// The kinds of ASE block: a colour, and the beginning and the end of a group.
const COLOR_BLOCK: usize = 1;
const GROUP_BLOCKS: [usize; 2] = [0xC001, 0xC002];
/// The colour spaces of a book.
const BOOK_RGB: usize = 0;
const BOOK_CMYK: usize = 2;
const BOOK_LAB: usize = 7;

pub(super) fn exchange(bytes: &[u8]) -> Result<Vec<Swatch>> {
    let mut file = Fields(bytes);
    // The signature and the version.
    file.bytes(8)?;
    let mut promised = file.u32()?;
    let mut swatches = Vec::new();
    // Some programs leave the groups out of the count.
    while promised > 0 || file.0.iter().any(|&byte| byte != 0) {
        promised = promised.saturating_sub(1);
        let kind = file.u16()?;
        let length = file.u32()?;
        let mut block = Fields(file.bytes(length)?);
        if GROUP_BLOCKS.contains(&kind) {
            continue;
        } else if kind != COLOR_BLOCK {
            return Err(SwatchError::CutOff);
        }
        let units = block.u16()?;
        let name = block.utf16(units)?;
        let color = match &block
            .array::<4>()?
            .map(|letter| letter.to_ascii_uppercase())
        {
            b"RGB " => Color::Rgb(block.floats()?),
            b"CMYK" => Color::Cmyk(block.floats()?),
            b"GRAY" => Color::Rgb([block.floats::<1>()?[0]; 3]),
            b"LAB " => {
                // Adobe writes L* from 0 to 1. Some other programs write it from 0 to 100.
                let [l, a, b] = block.floats()?;
                Color::Lab(Lab::new(if l > 1.2 { l } else { 100.0 * l }, a, b))
            }
            _ => return Err(faulty(&name, "is in an unknown colour model")),
        };
        swatches.push(Swatch::new(name, color));
    }
    Ok(swatches)
}

pub(super) fn book(bytes: &[u8]) -> Result<Vec<Swatch>> {
    let mut file = Fields(bytes);
    // The signature, the version and the book's number.
    file.bytes(8)?;
    let _title = book_text(&mut file)?;
    let prefix = book_text(&mut file)?;
    let suffix = book_text(&mut file)?;
    let _description = book_text(&mut file)?;
    let count = file.u16()?;
    // The size of a page, and its key colour.
    file.bytes(4)?;
    let space = file.u16()?;
    let share = |byte: u8| f64::from(byte) / 255.0;
    let mut swatches = Vec::new();
    for _ in 0..count {
        let name = book_text(&mut file)?;
        let _catalog_code = file.bytes(6)?;
        let color = match space {
            BOOK_RGB => Color::Rgb(file.array()?.map(share)),
            BOOK_CMYK => Color::Cmyk(file.array()?.map(|byte| share(!byte))),
            BOOK_LAB => {
                let [l, a, b] = file.array()?;
                Color::Lab(Lab::new(
                    100.0 * share(l),
                    f64::from(a) - 128.0,
                    f64::from(b) - 128.0,
                ))
            }
            _ => return Err(SwatchError::UnknownFormat),
        };
        // Colours without a name only fill up a page.
        if !name.trim().is_empty() {
            swatches.push(Swatch::new(format!("{prefix}{name}{suffix}").trim(), color));
        }
    }
    // Zeros in place of the rest of a book read as unnamed colours, which are shorter than real
    // ones and so leave bytes over. A whole book ends here, or with whether it is of spot inks.
    if !(file.0.is_empty() || file.0.starts_with(b"spfl")) {
        return Err(SwatchError::CutOff);
    }
    Ok(swatches)
}

/// A string, which may have the form `$$$/key=text`.
fn book_text(file: &mut Fields<'_>) -> Result<String> {
    let units = file.u32()?;
    let text = file.utf16(units)?;
    let text = match text.strip_prefix("$$$") {
        Some(keyed) => keyed.split_once('=').map_or("", |(_, text)| text),
        None => &text,
    };
    Ok(text.replace("^R", "®").replace("^C", "©"))
}

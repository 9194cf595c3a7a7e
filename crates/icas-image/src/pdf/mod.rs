//! What the PDF of one picture and a converted PDF have in common.

mod date;
pub mod xmp;

pub use date::Date;

/// A cross-reference table has ten digits for an offset.
pub const MAX_OFFSET: u64 = 9_999_999_999;

pub const END_OF_STREAM: &str = "\nendstream\nendobj\n";

/// The start of a file, with the comment that marks it as binary. `version` is times ten.
pub fn header(version: u8) -> Vec<u8> {
    let line = format!("%PDF-{}.{}\n", version / 10, version % 10);
    [line.as_bytes(), b"%\xE2\xE3\xCF\xD3\n"].concat()
}

/// The table of where each object starts, from object 1, up to the trailer's dictionary.
pub fn cross_references(offsets: &[u64]) -> String {
    let entry = |offset| format!("{offset:010} 00000 n \n");
    let entries: String = offsets.iter().map(entry).collect();
    format!(
        "xref\n0 {}\n0000000000 65535 f \n{entries}trailer\n",
        offsets.len() + 1
    )
}

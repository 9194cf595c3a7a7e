//! Separates a binary PPM band by band, as a RIP would, into raw 8-bit inks, side by side.
//!
//! ```sh
//! cargo run --release --example band_loop -- fogra51 photo.ppm photo.raw
//! ```

use std::error::Error;
use std::fs::File;
use std::io::{BufRead, BufReader, BufWriter, Read, Write};
use std::process::ExitCode;

use icas_profile::{Band, Layout, Options, Plates, Press, Separator, Source};

const BAND_ROWS: usize = 32;
/// Rows start at multiples of this many bytes, as in many a RIP. The separator takes any stride.
const ROW_ALIGNMENT: usize = 64;
const LONGEST_SIDE: usize = 1_000_000;

fn main() -> ExitCode {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [press, input, output] = &arguments[..] else {
        eprintln!("usage: band_loop PRESS INPUT.ppm OUTPUT.raw");
        return ExitCode::from(2);
    };
    if let Err(error) = run(press, input, output) {
        eprintln!("error: {error}");
        return ExitCode::FAILURE;
    }
    ExitCode::SUCCESS
}

fn run(press: &str, input: &str, output: &str) -> Result<(), Box<dyn Error>> {
    let mut input = BufReader::new(File::open(input)?);
    let (width, height) = read_header(&mut input).ok_or("the input is not an 8-bit binary PPM")?;

    // Once for the job.
    let press = Press::built_in(press)?;
    let separator = Separator::new(&press, &Source::srgb(), &Options::default())?;
    let (rgb_row, ink_row) = (3 * width, separator.ink_count() * width);
    let rgb_stride = rgb_row.next_multiple_of(ROW_ALIGNMENT);
    let ink_stride = ink_row.next_multiple_of(ROW_ALIGNMENT);
    let mut rgb = vec![0u8; BAND_ROWS * rgb_stride];
    let mut inks = vec![0u8; BAND_ROWS * ink_stride];
    let mut output = BufWriter::new(File::create_new(output)?);

    for top in (0..height).step_by(BAND_ROWS) {
        let rows = BAND_ROWS.min(height - top);
        for row in rgb.chunks_mut(rgb_stride).take(rows) {
            input.read_exact(&mut row[..rgb_row])?;
        }
        separator.separate(
            Band::new(&rgb, Layout::Rgb, width, rows).with_stride(rgb_stride),
            Plates::chunky(&mut inks).with_stride(ink_stride),
        )?;
        for row in inks.chunks(ink_stride).take(rows) {
            output.write_all(&row[..ink_row])?;
        }
    }
    Ok(output.flush()?)
}

/// The width and height, leaving `input` at the first pixel.
fn read_header(input: &mut impl BufRead) -> Option<(usize, usize)> {
    let side = |word: String| word.parse().ok().filter(|n| (1..=LONGEST_SIDE).contains(n));
    read_word(input).filter(|magic| magic == "P6")?;
    let size = (side(read_word(input)?)?, side(read_word(input)?)?);
    (read_word(input)? == "255").then_some(size)
}

fn read_word(input: &mut impl BufRead) -> Option<String> {
    let (mut word, mut in_comment) = (String::new(), false);
    for byte in input.bytes() {
        let byte = byte.ok()?;
        in_comment = byte == b'#' || (in_comment && byte != b'\n');
        if !in_comment && !byte.is_ascii_whitespace() {
            word.push(byte.into());
        } else if !in_comment && !word.is_empty() {
            return Some(word);
        }
    }
    None
}

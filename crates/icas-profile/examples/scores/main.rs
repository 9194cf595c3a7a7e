//! Prints the scores of separations, one line for each, for `tools/tune.py` and the tests' baseline.
//!
//!     cargo run -p icas-profile --example scores -- fogra51:bpc:heavy snap:absolute:min-ink photo.png

mod card;

use std::error::Error;

use card::{Card, named_options};
use icas_profile::Press;

/// Every 53rd pixel of an 8-bit RGB picture.
fn pixels(path: &str) -> Result<Vec<[f64; 3]>, Box<dyn Error>> {
    let mut reader = png::Decoder::new(std::io::Cursor::new(std::fs::read(path)?)).read_info()?;
    let mut codes = vec![
        0;
        reader
            .output_buffer_size()
            .ok_or("the picture is too large")?
    ];
    if reader.next_frame(&mut codes)?.color_type != png::ColorType::Rgb {
        return Err(format!("{path} is not RGB").into());
    }
    let value = |pixel: &[u8; 3]| pixel.map(|code| f64::from(code) / 255.0);
    Ok(codes.as_chunks().0.iter().step_by(53).map(value).collect())
}

fn main() -> Result<(), Box<dyn Error>> {
    let (pictures, cases): (Vec<_>, Vec<_>) = std::env::args()
        .skip(1)
        .partition(|word| word.ends_with(".png"));
    let mut photograph = Vec::new();
    for path in pictures {
        photograph.extend(pixels(&path)?);
    }
    println!("{:30} error  step reversal detail photo    ink", "case");
    for case in cases {
        let [name, intent, black] = case.split(':').collect::<Vec<_>>()[..] else {
            return Err(format!("{case} is not PRESS:INTENT:BLACK").into());
        };
        let options = named_options(intent, black).ok_or("unknown intent or black")?;
        let press = Press::built_in(name)?;
        let card = Card::new(&press, &options, 0);
        let [error, step, reversal, detail, photo, ink] = card.scores(&photograph);
        println!("{case:30}{error:6.2}{step:6.2}{reversal:9.2}{detail:7.2}{photo:6.2}{ink:7.1}");
    }
    Ok(())
}

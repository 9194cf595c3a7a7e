//! A made-up image and press, shared by the tests of every format.

mod bands;
mod carried;
mod extras;
mod files;
mod jpeg;
mod names;
mod pdf;
mod pdfx;
#[cfg(unix)]
mod process;
mod psd;
mod tiff;

use std::fs;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::process::Command;

use icas_core::{Lab, Xyz};

use super::{
    Band, Compression, Depth, Extras, Format, InkSpec, Output, OutputError, Spec, Unsuitable,
};
use crate::resolution::Resolution;

const DEPTHS: [Depth; 2] = [Depth::Eight, Depth::Sixteen];
const COMPRESSIONS: [Compression; 3] = [Compression::None, Compression::Lzw, Compression::Deflate];

const INKS: [(&str, Lab); 9] = [
    ("Cyan", Lab::new(58.0, -38.0, -50.0)),
    ("Magenta", Lab::new(50.0, 76.0, -2.0)),
    ("Yellow", Lab::new(93.0, -5.0, 96.0)),
    ("Black", Lab::new(17.0, 0.0, 1.0)),
    ("Orange", Lab::new(70.0, 52.0, 78.0)),
    ("Green", Lab::new(62.0, -66.0, 10.0)),
    ("Violet", Lab::new(26.0, 46.0, -58.0)),
    ("Warm Red", Lab::new(55.0, 70.0, 50.0)),
    ("Reflex Blue", Lab::new(22.0, 30.0, -70.0)),
];

fn inks(count: usize) -> Vec<InkSpec> {
    named(&INKS.map(|(name, _)| name)[..count])
}

fn named(names: &[&str]) -> Vec<InkSpec> {
    let ink = |(name, (_, solid)): (&&str, (&str, Lab))| InkSpec {
        name: (*name).to_owned(),
        solid,
    };
    names.iter().zip(INKS).map(ink).collect()
}

/// The inks as filters, one over another.
fn preview(amounts: &[f64]) -> Lab {
    let white: [f64; 3] = Xyz::D50.into();
    let mut light = white;
    for (amount, (_, solid)) in amounts.iter().zip(INKS) {
        let solid: [f64; 3] = solid.to_xyz().into();
        for axis in 0..3 {
            light[axis] *= (solid[axis] / white[axis]).powf(*amount);
        }
    }
    Xyz::from(light).to_lab()
}

fn spec(format: Format, inks: &[InkSpec]) -> Spec<'_> {
    Spec {
        width: 301,
        height: 257,
        depth: Depth::Eight,
        format,
        compression: Compression::None,
        inks,
        resolution: Some(Resolution { x: 300.0, y: 300.0 }),
        condition: "Test press",
        profile: None,
        preview: &preview,
        band_pixels: 5000,
        replace: false,
    }
}

/// A ramp with noise in it, different for each ink and in each byte.
fn pattern(x: u32, y: u32, ink: usize) -> u16 {
    let noise = (x ^ (y << 12)).wrapping_mul(0x9e37_79b1) >> 22;
    (x * 131 + y * 977 + ink as u32 * 7001 + noise) as u16
}

fn at_depth(sample: u16, depth: Depth) -> u16 {
    sample >> (16 - depth.bits())
}

/// The pattern's samples of these inks, pixel by pixel.
fn expected(spec: &Spec, inks: Range<usize>) -> Vec<u16> {
    let pixels = (0..spec.height).flat_map(|y| (0..spec.width).map(move |x| (x, y)));
    let samples = pixels.flat_map(|(x, y)| inks.clone().map(move |ink| pattern(x, y, ink)));
    samples.map(|sample| at_depth(sample, spec.depth)).collect()
}

/// One ink of the pattern, with 0 as full ink.
fn expected_plate(spec: &Spec, ink: usize) -> Vec<u16> {
    let solid = at_depth(u16::MAX, spec.depth);
    let samples = expected(spec, ink..ink + 1);
    samples.iter().map(|sample| solid - sample).collect()
}

fn samples(bytes: &[u8], depth: Depth, word: fn([u8; 2]) -> u16) -> Vec<u16> {
    match depth {
        Depth::Eight => bytes.iter().map(|&byte| byte.into()).collect(),
        Depth::Sixteen => bytes.as_chunks().0.iter().map(|pair| word(*pair)).collect(),
    }
}

fn draw(
    output: &mut Output,
    spec: &Spec,
    picture: fn(u32, u32, usize) -> u16,
) -> Result<(), OutputError> {
    let put = |bytes: &mut [u8], index: usize, sample: u16| match spec.depth {
        Depth::Eight => bytes[index] = (sample >> 8) as u8,
        Depth::Sixteen => bytemuck::cast_slice_mut(bytes)[index] = sample,
    };
    let fill = |(): &mut (), rows: Range<u32>, mut band: Band<'_>| {
        let pixels = rows.flat_map(|y| (0..spec.width).map(move |x| (x, y)));
        let channels = match &band {
            Band::Chunky(_) => spec.inks.len(),
            Band::Planar(planes) => planes.len(),
        };
        for (pixel, (x, y)) in pixels.enumerate() {
            for ink in 0..channels {
                let sample = picture(x, y, ink);
                match &mut band {
                    Band::Chunky(all) => put(all, pixel * spec.inks.len() + ink, sample),
                    Band::Planar(planes) => put(planes[ink], pixel, sample),
                }
            }
        }
        Ok::<(), OutputError>(())
    };
    while output.next_rows().is_some() {
        output.write(|| (), fill)?;
    }
    Ok(())
}

/// An output with all its rows written, but not finished.
fn drawn(path: &Path, spec: &Spec) -> Result<Output, OutputError> {
    let mut output = Output::create(path, spec)?;
    draw(&mut output, spec, pattern)?;
    Ok(output)
}

fn write(path: &Path, spec: &Spec) -> Result<Vec<PathBuf>, OutputError> {
    drawn(path, spec)?.finish()
}

fn listing(folder: &Path) -> Vec<String> {
    let entries = fs::read_dir(folder).unwrap();
    let mut names: Vec<String> = entries
        .map(|entry| entry.unwrap().file_name().into_string().unwrap())
        .collect();
    names.sort();
    names
}

/// The output of a program, which must succeed without a warning.
fn run(command: &mut Command) -> Vec<u8> {
    let output = command
        .output()
        .unwrap_or_else(|error| panic!("{command:?}: {error}"));
    let complaints = String::from_utf8_lossy(&output.stderr);
    assert!(
        output.status.success() && complaints.is_empty(),
        "{command:?}: {complaints}"
    );
    output.stdout
}

fn run_text(command: &mut Command) -> String {
    String::from_utf8_lossy(&run(command)).into_owned()
}

fn find(haystack: &[u8], needle: &[u8]) -> Option<usize> {
    haystack
        .windows(needle.len())
        .position(|window| window == needle)
}

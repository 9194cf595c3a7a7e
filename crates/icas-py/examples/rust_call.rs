//! Times Rust's band call for `benches/python.py`, on one thread.
//!
//! It takes a press, a file of raw 8-bit RGB, its width and a number of runs. It prints the shortest
//! CPU time in seconds, with a new buffer for the inks in each run, as Python's call has.

use std::error::Error;
use std::ffi::c_long;
use std::hint::black_box;

use icas_profile::{Band, Layout, Options, Plates, Press, Separator, Source};

// SAFETY: this is how C declares it, and it touches none of the caller's memory.
unsafe extern "C" {
    safe fn clock() -> c_long;
}

/// The unit of `clock`.
const TICKS_A_SECOND: f64 = if cfg!(windows) { 1e3 } else { 1e6 };

fn main() -> Result<(), Box<dyn Error>> {
    let arguments = Vec::from_iter(std::env::args().skip(1));
    let [press, file, width, runs] = &arguments[..] else {
        return Err("give PRESS FILE WIDTH RUNS".into());
    };
    let separator = Separator::new(
        &Press::built_in(press)?,
        &Source::srgb(),
        &Options::default(),
    )?;
    let pixels = std::fs::read(file)?;
    let width: usize = width.parse()?;
    let height = pixels.len() / 3 / width;
    let mut shortest = c_long::MAX;
    for _ in 0..runs.parse()? {
        let started = clock();
        let mut inks = vec![0_u8; width * height * separator.ink_count()];
        let band = Band::new(&pixels, Layout::Rgb, width, height);
        separator.separate(band, Plates::chunky(&mut inks))?;
        drop(black_box(inks));
        shortest = shortest.min(clock() - started);
    }
    println!("{}", shortest as f64 / TICKS_A_SECOND);
    Ok(())
}

//! Prints the table of `docs/performance.md`: icas as a multiple of its peers.
//!
//! Contenders take turns, and each keeps its best time, so that a noisy machine treats them alike.
//! An argument keeps only the rows whose names contain it.

use std::hint::black_box;
use std::time::{Duration, Instant};

use icas_benches::{Contender, PIXELS, Picture, Work, can_render_pages};
use icas_core::{Backend, Icas};
use icas_profile::{Model, Sample};

const ROUNDS: usize = 11;
/// Turns are about equally long, or the quicker contender would slip between disturbances more often.
const TURN: Duration = Duration::from_millis(100);

/// Megapixels a second of each contender, on a picture of `count` pixels.
fn race(contenders: &[Contender], count: usize, pixels: &[u8], output: &mut [u8]) -> Vec<f64> {
    let mut best = vec![0.0; contenders.len()];
    for _ in 0..ROUNDS {
        for (contender, best) in contenders.iter().zip(&mut best) {
            let (start, mut pixels_done) = (Instant::now(), 0);
            while start.elapsed() < TURN {
                contender(black_box(pixels), black_box(output));
                pixels_done += count;
            }
            *best = (pixels_done as f64 / start.elapsed().as_secs_f64() / 1e6).max(*best);
        }
    }
    best
}

fn backends() -> impl Iterator<Item = Backend> {
    Backend::available().into_iter().rev()
}

fn row(name: &str, mut work: Work, model: Model) {
    let mut contenders: Vec<Contender> = backends()
        .map(|backend| work.icas(model, backend))
        .collect();
    let ours = contenders.len();
    contenders.extend([Work::copy(), work.lcms2()]);
    contenders.extend(work.moxcms());
    let count = work.size.iter().product();
    let speeds = race(&contenders, count, &work.pixels, &mut work.inks);
    let copy = speeds[ours];
    let lcms2 = speeds[ours + 1];
    let moxcms = speeds.get(ours + 2);
    let moxcms = moxcms.map_or("-".into(), |peer| {
        format!("{peer:.0} ({:.1}×)", speeds[0] / peer)
    });
    let cells: Vec<String> = speeds[..ours]
        .iter()
        .map(|speed| format!("{speed:.0} ({:.1}×)", speed / lcms2))
        .collect();
    let cells = cells.join(" | ");
    let share = 100.0 * speeds[0] / copy;
    println!("| {name} | {cells} | {lcms2:.0} | {moxcms} | {share:.0}% |");
}

fn transform() {
    let pixels = Picture::Photograph.bytes(Sample::F32);
    let transform = |backend: Backend| -> Contender {
        Box::new(move |from, to| {
            Icas::MATRIX
                .apply_with(
                    bytemuck::cast_slice(from),
                    bytemuck::cast_slice_mut(to),
                    backend,
                )
                .expect("equal lengths")
        })
    };
    let contenders: Vec<Contender> = [Work::copy()]
        .into_iter()
        .chain(backends().map(transform))
        .collect();
    let speeds = race(&contenders, PIXELS, &pixels, &mut pixels.clone());
    let shares: Vec<String> = backends()
        .zip(&speeds[1..])
        .map(|(backend, speed)| format!("{backend} {:.0}%", 100.0 * speed / speeds[0]))
        .collect();
    println!(
        "\nICaS transform against a memory copy ({:.0} Mpx/s): {}",
        speeds[0],
        shares.join(", ")
    );
}

fn threads() {
    let mut work = Work::new("fogra51", Picture::Photograph, Sample::U8);
    let speeds = race(
        &[work.icas_threads(1), work.icas_threads(2)],
        PIXELS,
        &work.pixels,
        &mut work.inks,
    );
    println!("\nTwo threads against one: {:.2}×", speeds[1] / speeds[0]);
}

fn main() {
    use {Model::*, Picture::*, Sample::*};
    let filter = std::env::args()
        .skip(1)
        .find(|argument| !argument.starts_with('-'))
        .unwrap_or_default();
    let names: Vec<&str> = backends().map(Backend::name).collect();
    println!(
        "| Mpx/s, one thread (times lcms2) | {} | lcms2 | moxcms (icas over it) | icas over a copy |",
        names.join(" | ")
    );
    println!("|---{}|", "|---".repeat(names.len() + 3));
    let rows = [
        ("Page of text, 8 bits, CMYK", "fogra51", Text, U8, Measured),
        ("Flyer, 8 bits, CMYK", "fogra51", Flyer, U8, Measured),
        (
            "Photograph, 8 bits, CMYK",
            "fogra51",
            Photograph,
            U8,
            Measured,
        ),
        (
            "Photograph, 16 bits, CMYK",
            "fogra51",
            Photograph,
            U16,
            Measured,
        ),
        (
            "Photograph, float, CMYK",
            "fogra51",
            Photograph,
            F32,
            Measured,
        ),
        (
            "Photograph, 8 bits, six inks",
            "hexachrome",
            Photograph,
            U8,
            Measured,
        ),
        (
            "Photograph, 8 bits, seven inks",
            "fogra55",
            Photograph,
            U8,
            Measured,
        ),
        (
            "Photograph, 16 bits, seven inks",
            "fogra55",
            Photograph,
            U16,
            Measured,
        ),
        (
            "Table engine, photograph, 8 bits, K",
            "fogra51 K",
            Photograph,
            U8,
            Measured,
        ),
        (
            "Table engine, photograph, 8 bits, MK",
            "fogra51 MK",
            Photograph,
            U8,
            Measured,
        ),
        (
            "Table engine, photograph, 8 bits, CMY",
            "fogra51 CMY",
            Photograph,
            U8,
            Measured,
        ),
        ("Noise, 8 bits, CMYK", "fogra51", Noise, U8, Measured),
        (
            "Noise, 16 bits, seven inks",
            "fogra55",
            Noise,
            U16,
            Measured,
        ),
        (
            "Analytic, photograph, 8 bits, CMYK",
            "fogra51",
            Photograph,
            U8,
            Analytic,
        ),
    ];
    for (name, press, picture, sample, model) in
        rows.into_iter().filter(|row| row.0.contains(&filter))
    {
        if matches!(picture, Text | Flyer) && !can_render_pages() {
            eprintln!("{name}: left out, since it needs Ghostscript");
            continue;
        }
        row(name, Work::new(press, picture, sample), model);
    }
    let others: [(&str, fn()); 3] = [
        ("Re-separation", || {
            row(
                "Re-separation, photograph, 8 bits",
                Work::cmyk(Photograph, U8),
                Measured,
            )
        }),
        ("transform", transform),
        ("threads", threads),
    ];
    others
        .iter()
        .filter(|(name, _)| name.contains(&filter))
        .for_each(|(_, run)| run());
}

//! Separates noise once, for `tools/instructions.py` to count the instructions under an emulator.
//!
//! ```text
//! separate_noise BACKEND PIXELS
//! ```
//!
//! This is the default path: 8-bit RGB through a table of 33 nodes a side to chunky 8-bit CMYK,
//! under an ink limit of 300%. The stages have no branch on a pixel's value, so a made-up press
//! takes as many instructions as a real one. It uses the crate's unstable `kernel` module, and is no
//! model for a program: use `icas-profile` for that.

use icas_core::kernel::{
    Channels, Fourth, Front, Inks, Limits, Pipeline, PointTable, Rows, Sample, Spacing, Target,
};
use icas_core::{Backend, Icas, MAX_INKS, Solver};

const NODES: usize = 33;
/// The buffers always have this many pixels, so that making them cancels between two runs.
const MOST_PIXELS: usize = 1 << 15;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let [_, backend, pixels] = &Vec::from_iter(std::env::args())[..] else {
        return Err("give a back end and a number of pixels".into());
    };
    let backend = Backend::named(backend).ok_or("this processor has no such back end")?;
    let pixels: usize = pixels.parse()?;
    if pixels > MOST_PIXELS {
        return Err(format!("give at most {MOST_PIXELS} pixels").into());
    }

    let inks = [[0.0, 1.0, 1.0], [1.0, 0.0, 1.0], [1.0, 1.0, 0.0]];
    let overprint = |a: usize, b: usize| Icas::from_rgb([0, 1, 2].map(|n| inks[a][n] * inks[b][n]));
    let solver = Solver::new(Icas::WHITE, &inks.map(Icas::from_rgb), overprint)?;
    let nodes = vec![PointTable::node([0.5, 0.1, 0.1, 0.0]); NODES.pow(3)];
    let table = PointTable::new(&nodes, NODES, Spacing::Even, Fourth::Unused);
    let front = Front::Table(Box::new(table.ok_or("the table does not fit")?));
    let limits = Limits {
        total: 3.0,
        black: 1.0,
        min_dot: 0.0,
        keep_black: false,
    };
    let plates = Inks::new(&solver, 3, [0.0; MAX_INKS]);
    let pipeline = Pipeline::new(&solver, front, None, plates, limits);

    let mut noise = vec![0; 3 * MOST_PIXELS];
    fastrand::Rng::with_seed(1).fill(&mut noise);
    let rows = Rows {
        bytes: &noise,
        channels: Channels::Rgb {
            reversed: false,
            alpha: false,
        },
        width: pixels,
        height: 1,
        samples: [Sample::U8; 2],
        strides: [3 * pixels, 4 * pixels],
    };
    pipeline.run(backend, rows, Target::Chunky(&mut vec![0; 4 * MOST_PIXELS]));
    Ok(())
}

//! The band call on made-up presses, with nothing but this crate: quick enough for an emulator.

use fastrand::Rng;
use icas_core::kernel::{
    Channels, Curves, Encoding, Fourth, Front, Inks, Limits, Pipeline, PointTable, Ramp, Rows,
    Sample, Spacing, Target,
};
use icas_core::{Backend, Icas, MAX_INKS, Matrix3, Mix, Solver};

const SAMPLES: [Sample; 3] = [Sample::U8, Sample::U16, Sample::F32];
const RGB: Channels = Channels::Rgb {
    reversed: false,
    alpha: false,
};
const BGRA: Channels = Channels::Rgb {
    reversed: true,
    alpha: true,
};
/// What the output holds before the call, and its padding after it.
const UNTOUCHED: u8 = 0xa5;

/// Ideal inks at even hues, whose overprints multiply.
fn solver(chromatic: usize) -> Solver {
    let ink = |n: usize| {
        [0.0, 1.0, 2.0].map(|channel| {
            let turns = n as f64 / chromatic as f64 + channel / 3.0;
            0.55 + 0.4 * (turns * std::f64::consts::TAU).cos()
        })
    };
    let solids: Vec<Icas> = (0..chromatic).map(|n| Icas::from_rgb(ink(n))).collect();
    let overprint = |a, b| Icas::from_rgb([0, 1, 2].map(|n| ink(a)[n] * ink(b)[n]));
    Solver::new(Icas::WHITE, &solids, overprint).unwrap()
}

/// A table whose nodes are random mixes, so that a wrong node or sector cannot go unseen.
fn table(solver: &Solver, size: usize, layers: usize, fourth: Fourth) -> Front {
    let mut random = Rng::with_seed(1);
    let node = |_| {
        let mix = Mix {
            sector: random.usize(..solver.sectors().len()),
            areas: [random.f64(), random.f64()],
            black: 0.8 * random.f64(),
        };
        let [i, c, s] = Encoding::point(solver, mix);
        PointTable::node([i, c, s, random.f64()])
    };
    let nodes: Vec<_> = (0..layers * size.pow(3)).map(node).collect();
    let table = PointTable::new(&nodes, size, Spacing::Even, fourth).unwrap();
    Front::Table(Box::new(table))
}

struct Case {
    pipeline: Pipeline,
    inks: usize,
    channels: Channels,
}

fn cases() -> Vec<Case> {
    let curves = || {
        let curves = Curves::new(|_, x| x * x, Matrix3::diagonal([1.0; 3]), 1.5);
        Front::Curves(Box::new(curves.unwrap()))
    };
    let case = |solver: &Solver, front, channels, total| {
        let limits = Limits {
            total,
            black: 1.0,
            min_dot: 0.0,
            keep_black: false,
        };
        let ramp = Ramp::new(|level| 1.0 - level as f32 / Ramp::LEVELS as f32);
        let inks = Inks::new(solver, 2, [0.5; MAX_INKS]);
        Case {
            pipeline: Pipeline::new(solver, front, Some(ramp), inks, limits),
            inks: solver.sectors().len() + 1,
            channels,
        }
    };
    let mut cases = Vec::new();
    for solver in &[3, 5, 6, 8].map(solver) {
        cases.extend([
            case(solver, table(solver, 9, 1, Fourth::Unused), RGB, 3.0),
            case(solver, table(solver, 6, 1, Fourth::Gray), BGRA, 2.2),
            case(
                solver,
                table(solver, 5, 3, Fourth::Black),
                Channels::Cmyk,
                3.0,
            ),
            case(solver, curves(), RGB, 1.5),
            case(solver, Front::None, Channels::Gray, 3.0),
        ]);
    }
    cases
}

/// How a band is handed over.
#[derive(Clone, Copy, Debug)]
struct Form {
    backend: Backend,
    samples: [Sample; 2],
    width: usize,
    /// Bytes after each row of the output.
    padding: usize,
    planar: bool,
}

impl Case {
    fn pixel_size(&self, sample: Sample) -> usize {
        self.channels.count() * sample.bytes()
    }

    fn random_pixel(&self, random: &mut Rng, sample: Sample) -> Vec<u8> {
        let value = |_| match sample {
            Sample::F32 => random.f32().to_ne_bytes().to_vec(),
            _ => (0..sample.bytes()).map(|_| random.u8(..)).collect(),
        };
        (0..self.channels.count()).flat_map(value).collect()
    }

    /// The inks as chunky pixels without padding, whatever the form.
    fn separate(&self, pixels: &[u8], form: Form) -> Vec<u8> {
        let [from, to] = form.samples;
        let planes = if form.planar { self.inks } else { 1 };
        let size = self.inks / planes * to.bytes();
        let length = form.width * size;
        let rows = Rows {
            bytes: pixels,
            channels: self.channels,
            width: form.width,
            height: pixels.len() / self.pixel_size(from) / form.width,
            samples: form.samples,
            strides: [form.width * self.pixel_size(from), length + form.padding],
        };
        let mut output = vec![vec![UNTOUCHED; rows.height * rows.strides[1]]; planes];
        let mut buffers: Vec<&mut [u8]> = output.iter_mut().map(Vec::as_mut_slice).collect();
        let target = match form.planar {
            true => Target::Planar(&mut buffers),
            false => Target::Chunky(buffers[0]),
        };
        self.pipeline.run(form.backend, rows, target);

        let mut inks = Vec::new();
        for start in (0..rows.height).map(|row| row * rows.strides[1]) {
            for at in (start..start + length).step_by(size) {
                inks.extend(output.iter().flat_map(|plane| &plane[at..][..size]));
            }
            for plane in &output {
                let padding = &plane[start + length..][..form.padding];
                assert!(padding.iter().all(|&byte| byte == UNTOUCHED), "{form:?}");
            }
        }
        inks
    }

    /// Paper, tints, letters with smoothed edges, blends of more colours than a palette holds, and
    /// pictures, in stretches of random length.
    fn page(&self, random: &mut Rng, sample: Sample, pixels: usize) -> Vec<u8> {
        let size = self.pixel_size(sample);
        let mut colors: Vec<_> = (0..12).map(|_| self.random_pixel(random, sample)).collect();
        colors[1].fill(0);
        // Two colours that differ only in one bit of their last sample.
        colors[3] = colors[2].clone();
        colors[3][size - sample.bytes()] ^= 1;
        let mut page = Vec::new();
        while page.len() < pixels * size {
            let background = &colors[random.usize(..4)];
            let kind = random.u8(..6);
            for _ in 0..random.usize(1..60) {
                page.extend(match kind {
                    0 => self.random_pixel(random, sample),
                    1 | 2 => self
                        .random_pixel(random, sample)
                        .repeat(random.usize(9..20)),
                    3 => background.repeat(20),
                    _ => {
                        let edge = colors[random.usize(..colors.len())].repeat(random.usize(1..3));
                        [edge, background.repeat(random.usize(..30))].concat()
                    }
                });
            }
        }
        page.truncate(pixels * size);
        page
    }
}

#[test]
fn a_page_gets_the_bytes_that_its_pixels_get_in_narrow_rows() {
    let mut random = Rng::with_seed(2);
    let backends = Backend::available();
    for (index, case) in cases().iter().enumerate() {
        for samples in SAMPLES
            .iter()
            .flat_map(|&from| SAMPLES.map(|to| [from, to]))
        {
            let narrow = Form {
                backend: backends[random.usize(..backends.len())],
                samples,
                // Too narrow for runs to be looked for, and the padding keeps the rows apart.
                width: 37,
                padding: 4,
                planar: false,
            };
            // The first case's pages are long enough to fill the palette several times.
            let rows = if index == 0 { 800 } else { 80 };
            let page = case.page(&mut random, samples[0], 37 * rows);
            let expected = case.separate(&page, narrow);
            for planar in [false, true] {
                let form = Form {
                    width: 37 * [2, 8, 16, 40][random.usize(..4)],
                    padding: 4 * random.usize(..3),
                    planar,
                    ..narrow
                };
                let found = case.separate(&page, form);
                assert!(found == expected, "case {index}, {form:?}");
            }
        }
    }
}

/// The crate's users promise their callers this much.
#[cfg(not(debug_assertions))]
#[test]
fn a_page_needs_under_64_kib_of_stack() {
    let case = &cases()[0];
    let page = case.page(&mut Rng::with_seed(4), Sample::U8, 3000);
    for backend in Backend::available() {
        let form = Form {
            backend,
            samples: [Sample::U8; 2],
            width: 3000,
            padding: 0,
            planar: false,
        };
        let work = || case.separate(&page, form);
        let small = std::thread::Builder::new().stack_size(64 << 10);
        let found = std::thread::scope(|scope| small.spawn_scoped(scope, work).unwrap().join());
        assert!(found.unwrap() == work(), "{backend}");
    }
}

#[test]
fn back_ends_agree_within_one_8_bit_code() {
    let mut random = Rng::with_seed(3);
    let areas = |inks: Vec<u8>, sample: Sample| -> Vec<f32> {
        let value = |bytes: &[u8]| match *bytes {
            [code] => f32::from(code),
            [a, b] => f32::from(u16::from_ne_bytes([a, b])),
            _ => f32::from_ne_bytes(bytes.try_into().unwrap()),
        };
        let values = inks.chunks(sample.bytes()).map(value);
        values.map(|value| value / sample.full()).collect()
    };
    for (index, case) in cases().iter().enumerate() {
        for samples in SAMPLES
            .iter()
            .flat_map(|&from| SAMPLES.map(|to| [from, to]))
        {
            let pixel = |_| case.random_pixel(&mut random, samples[0]);
            let pixels: Vec<u8> = (0..601).flat_map(pixel).collect();
            let portable = Form {
                backend: Backend::PORTABLE,
                samples,
                width: 601,
                padding: 0,
                planar: true,
            };
            let expected = areas(case.separate(&pixels, portable), samples[1]);
            assert!(expected.iter().any(|&area| area > 0.5), "case {index}");
            for backend in Backend::available() {
                let form = Form {
                    backend,
                    planar: false,
                    ..portable
                };
                let found = areas(case.separate(&pixels, form), samples[1]);
                let close = |(a, b): (&f32, &f32)| (a - b).abs() < 1.001 / 255.0;
                assert!(
                    found.iter().zip(&expected).all(close),
                    "case {index}, {form:?}"
                );
            }
        }
    }
}

#[cfg(all(target_arch = "aarch64", target_endian = "little"))]
#[test]
fn arm_gets_the_neon_back_end() {
    assert_eq!(Backend::widest().name(), "neon");
}

//! The solver and its kernels, on ink sets made up for the purpose.

use icas_core::{Backend, Error, Icas, Matrix3, Mix, Solver, neugebauer};

/// `count` inks round the hue circle, whose overprints multiply.
struct InkSet {
    paper: [f64; 3],
    inks: Vec<[f64; 3]>,
}

impl InkSet {
    fn new(count: usize, paper: [f64; 3]) -> Self {
        let ink = |n: usize| {
            // In falling order of hue, so that the solver has to sort them.
            let turn = 0.3 - std::f64::consts::TAU * n as f64 / count as f64;
            Icas::new(1.05, 0.45 * turn.cos(), 0.45 * turn.sin()).to_rgb()
        };
        Self {
            paper,
            inks: (0..count).map(ink).collect(),
        }
    }

    fn overprint(&self, solids: usize) -> Icas {
        let printed = self
            .inks
            .iter()
            .enumerate()
            .filter(|(n, _)| solids >> n & 1 == 1);
        Icas::from_rgb(printed.fold(self.paper, |rgb, (_, ink)| {
            [0, 1, 2].map(|n| rgb[n] * ink[n])
        }))
    }

    fn solver(&self) -> Result<Solver, Error> {
        let solids: Vec<Icas> = (0..self.inks.len())
            .map(|n| self.overprint(1 << n))
            .collect();
        Solver::new(self.overprint(0), &solids, |a, b| {
            self.overprint(1 << a | 1 << b)
        })
    }
}

fn all_sets() -> impl Iterator<Item = InkSet> {
    (3..=8).flat_map(|count| [[1.0; 3], [0.9, 0.86, 0.75]].map(|paper| InkSet::new(count, paper)))
}

fn spread(solver: &Solver, mix: Mix) -> Vec<f64> {
    let mut inks = vec![0.0; solver.sectors().len() + 1];
    let [a, b] = solver.sectors().nth(mix.sector).unwrap();
    (inks[a], inks[b], inks[solver.sectors().len()]) = (mix.areas[0], mix.areas[1], mix.black);
    inks
}

/// Checks the reference and every back end against `expected`.
fn check(solver: &Solver, colors: &[Icas], expected: &[f64], tolerance: f64) {
    let reference = colors
        .iter()
        .flat_map(|&color| spread(solver, solver.solve(color)));
    for (found, expected) in reference.zip(expected) {
        assert!((found - expected).abs() < 1e-9, "{found} for {expected}");
    }
    let points: Vec<[f32; 3]> = colors
        .iter()
        .map(|&x| <[f64; 3]>::from(x).map(|x| x as f32))
        .collect();
    for backend in Backend::available() {
        let mut inks = vec![-1.0; expected.len()];
        solver.solve_slice(&points, &mut inks, backend).unwrap();
        for (&found, expected) in inks.iter().zip(expected) {
            assert!(
                (f64::from(found) - expected).abs() <= tolerance,
                "{backend}: {found} for {expected}"
            );
        }
    }
}

#[test]
fn inverts_the_neugebauer_equation_in_every_sector_and_on_its_borders() {
    let mut random = fastrand::Rng::with_seed(1);
    for set in all_sets() {
        let solver = set.solver().unwrap();
        let (mut colors, mut expected) = (Vec::new(), Vec::new());
        for n in 0..601 {
            let areas = [(); 2].map(|()| (random.f64() * 1.4 - 0.2).clamp(0.0, 1.0));
            let mix = Mix {
                sector: n % set.inks.len(),
                areas,
                black: 0.95 * random.f64(),
            };
            let inks = spread(&solver, mix);
            let areas: [f64; 9] = std::array::from_fn(|n| inks.get(n).copied().unwrap_or(0.0));
            let black = 1 << set.inks.len();
            let color = neugebauer(areas, |solids| {
                if solids & black == 0 {
                    set.overprint(solids).into()
                } else {
                    [0.0; 3]
                }
            });
            assert!((solver.color(mix).c - color[1]).abs() < 1e-12);
            colors.push(Icas::from(color));
            expected.extend(inks);
        }
        check(&solver, &colors, &expected, 1e-4);
    }
}

#[test]
fn greys_and_non_colours_get_black_alone() {
    let solver = InkSet::new(3, [1.0; 3]).solver().unwrap();
    let cases = [
        (Icas::WHITE, 0.0),
        (Icas::from_rgb([2.0; 3]), 0.0),
        (Icas::default(), 1.0),
        (Icas::from_rgb([-1.0; 3]), 1.0),
        (Icas::from_rgb([0.5; 3]), 0.5),
        (Icas::new(f64::NAN, 0.1, 0.1), 1.0),
        (Icas::new(1.0, f64::INFINITY, 0.1), 1.0),
        (Icas::new(1.0, 0.1, f64::NEG_INFINITY), 1.0),
    ];
    let expected: Vec<f64> = cases
        .iter()
        .flat_map(|case| [0.0, 0.0, 0.0, case.1])
        .collect();
    check(&solver, &cases.map(|case| case.0), &expected, 1e-6);
}

#[test]
fn any_point_gives_dot_areas_on_two_neighbours() {
    let mut random = fastrand::Rng::with_seed(2);
    for set in all_sets() {
        let solver = set.solver().unwrap();
        let mut value = |n: usize| {
            if n.is_multiple_of(2) {
                random.f32() * 4.0 - 2.0
            } else {
                f32::from_bits(random.u32(..))
            }
        };
        let points: Vec<[f32; 3]> = (0..999).map(|n| [(); 3].map(|()| value(n))).collect();
        let count = set.inks.len();
        for backend in Backend::available() {
            let mut inks = vec![-1.0; points.len() * (count + 1)];
            solver.solve_slice(&points, &mut inks, backend).unwrap();
            for pixel in inks.chunks(count + 1) {
                assert!(
                    pixel.iter().all(|area| (0.0..=1.0).contains(area)),
                    "{pixel:?}"
                );
                let within =
                    |pair: [usize; 2]| (0..count).all(|n| pixel[n] == 0.0 || pair.contains(&n));
                assert!(solver.sectors().any(within), "{pixel:?}");
            }
        }
    }
}

#[test]
fn refuses_ink_sets_with_the_reason() {
    let refusal = |pick: &[usize]| {
        let mut set = InkSet::new(8, [1.0; 3]);
        set.inks.push([0.5; 3]);
        set.inks.push([f64::NAN; 3]);
        set.inks = pick.iter().map(|&n| set.inks[n]).collect();
        set.solver().unwrap_err()
    };
    assert!(
        matches!(refusal(&[0, 1, 2]), Error::HueGap { degrees, .. } if (degrees - 270.0).abs() < 1e-6)
    );
    assert!(matches!(refusal(&[0, 2, 4]), Error::HueGap { .. }));
    assert_eq!(refusal(&[0, 3]), Error::InkCount(2));
    assert_eq!(refusal(&[0, 3, 5, 8]), Error::GrayInk(3));
    assert_eq!(refusal(&[0, 3, 5, 5]), Error::SameHue(2, 3));
    assert_eq!(refusal(&[0, 3, 5, 9]), Error::NotAColor);
    let solids = [[0.0, 1.0, 1.0], [1.0, 0.0, 1.0], [1.0, 1.0, 0.0]].map(Icas::from_rgb);
    let pale = Solver::new(Icas::WHITE, &solids, |_, _| Icas::WHITE);
    assert!(matches!(pale, Err(Error::FoldedSector(..))));
}

#[test]
fn the_transform_matches_its_reference_at_every_length() {
    let mut random = fastrand::Rng::with_seed(3);
    let skewed = Matrix3([[1.0, 2.0, 3.0], [-4.0, 5.0, 6.0], [7.0, 8.0, -9.0]]);
    for (length, backend) in
        (0..40).flat_map(|n| Backend::available().into_iter().map(move |b| (n, b)))
    {
        let mut pixels: Vec<[f32; 3]> = (0..length)
            .map(|_| [(); 3].map(|()| random.f32()))
            .collect();
        pixels.insert(length / 2, [f32::NAN; 3]);
        for matrix in [Icas::MATRIX, skewed] {
            let mut out = vec![[0.0; 3]; pixels.len()];
            matrix.apply_with(&pixels, &mut out, backend).unwrap();
            for (from, to) in pixels
                .iter()
                .zip(&out)
                .filter(|(from, _)| !from[0].is_nan())
            {
                let expected = matrix * from.map(f64::from);
                assert!((0..3).all(|n| (f64::from(to[n]) - expected[n]).abs() < 1e-5));
            }
        }
    }
    assert_eq!(
        skewed.apply(&[[0.0; 3]], &mut []),
        Err(Error::Length {
            needed: 1,
            found: 0
        })
    );
}

#[test]
fn the_transform_is_its_own_inverse() {
    let rgb = [0.2, 0.9, -0.4];
    let back = Icas::from_rgb(rgb).to_rgb();
    assert!((0..3).all(|n| (back[n] - rgb[n]).abs() < 1e-15));
}

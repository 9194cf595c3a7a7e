//! The closed-form inverse of the halftone equation, in plain `f64`: the reference for the kernels.
//!
//! In the sector of two neighbouring inks, dot areas `u`, `v` and `k` give
//! `X = t·(A + B·u + C·v + D·u·v)` with `t = 1 − k`. Written in the basis `A, B, C`, where `X` is
//! `x` and `D` is `d`, and with `z = t·u·v`, that is
//!
//! ```text
//! t = x₀ − d₀·z      t·u = x₁ − d₁·z      t·v = x₂ − d₂·z
//! ```
//!
//! and `(t·u)·(t·v) = t·z` is a quadratic in `z`. One root serves all three inks.

use crate::{Backend, Error, Icas, Matrix3, kernel};

/// The most inks that a press can have: eight chromatic ones and black.
pub const MAX_INKS: usize = 9;

/// The most chromatic inks that a solver takes.
pub(crate) const MAX_SECTORS: usize = MAX_INKS - 1;

/// Stands in for zero in a divisor.
pub(crate) const TINY: f64 = 1e-12;

/// Two neighbouring chromatic inks and black. Dot areas run from 0 to 1.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Mix {
    /// Which of [`Solver::sectors`] the two inks are.
    pub sector: usize,
    /// The dot areas of the sector's two inks.
    pub areas: [f64; 2],
    /// The dot area of black.
    pub black: f64,
}

/// Finds the two neighbouring inks and the black that print a colour.
///
/// ```
/// use icas_core::{Icas, Solver};
/// // Ideal cyan, magenta and yellow: each absorbs one channel.
/// let inks = [[0.0, 1.0, 1.0], [1.0, 0.0, 1.0], [1.0, 1.0, 0.0]];
/// let overprint = |a: usize, b: usize| Icas::from_rgb([0, 1, 2].map(|n| inks[a][n] * inks[b][n]));
/// let solver = Solver::new(Icas::WHITE, &inks.map(Icas::from_rgb), overprint)?;
///
/// let mix = solver.solve(Icas::from_rgb([0.8, 0.4, 0.0]));
/// assert_eq!(solver.sectors().nth(mix.sector), Some([2, 1])); // yellow and magenta
/// assert!((mix.areas[1] - 0.5).abs() < 1e-12 && (mix.black - 0.2).abs() < 1e-12);
/// # Ok::<(), icas_core::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Solver {
    /// Takes ICaS to the frame in which the paper is (1, 0, 0).
    pub(crate) frame: Matrix3,
    paper: [f64; 3],
    pub(crate) sectors: Vec<Sector>,
}

/// One sector, in the paper's frame.
#[derive(Clone, Debug)]
pub(crate) struct Sector {
    pub(crate) inks: [usize; 2],
    /// `B`, `C` and `D`.
    pub(crate) edges: [[f64; 3]; 3],
    /// Takes a point to the basis `A, B, C`.
    pub(crate) basis: Matrix3,
    /// `D` in that basis.
    pub(crate) twist: [f64; 3],
}

impl Sector {
    /// Not negative on the sector's side of its first ink: `[W Fi]`, up to a factor.
    fn past_first_ink(&self, x: [f64; 3]) -> f64 {
        self.edges[0][1] * x[2] - self.edges[0][2] * x[1]
    }

    /// The colour of the two inks without black.
    fn surface(&self, [u, v]: [f64; 2]) -> [f64; 3] {
        let [b, c, d] = self.edges;
        [0, 1, 2].map(|n| [1.0, 0.0, 0.0][n] + b[n] * u + c[n] * v + d[n] * u * v)
    }

    /// The least that the sector's Jacobian falls to, as a share of its value on bare paper.
    fn clearance(&self) -> f64 {
        let [d0, d1, d2] = self.twist;
        1.0 + d1.min(d2).min(d1 + d2 - d0)
    }
}

impl Solver {
    /// A solver for 3 to 8 chromatic inks plus a black that is taken as the zero vector.
    /// `overprint` is asked for the colour of each pair of neighbours, by their indices in `solids`.
    ///
    /// # Errors
    /// When the inks do not surround grey, or a sector has no inverse.
    pub fn new(
        paper: Icas,
        solids: &[Icas],
        overprint: impl FnMut(usize, usize) -> Icas,
    ) -> Result<Self, Error> {
        let solver = Self::unchecked(paper, solids, overprint)?;
        match solver
            .sectors
            .iter()
            .find(|sector| sector.clearance() <= 0.0)
        {
            Some(Sector { inks: [a, b], .. }) => Err(Error::FoldedSector(*a, *b)),
            None => Ok(solver),
        }
    }

    /// Like [`Solver::new`], but flattens a sector that folds, or nearly does, instead of refusing.
    pub(crate) fn flattened(
        paper: Icas,
        solids: &[Icas],
        overprint: impl FnMut(usize, usize) -> Icas,
        clearance: f64,
    ) -> Result<Self, Error> {
        let mut solver = Self::unchecked(paper, solids, overprint)?;
        for sector in &mut solver.sectors {
            if sector.clearance() < clearance {
                let share = (1.0 - clearance) / (1.0 - sector.clearance());
                sector.twist = sector.twist.map(|x| x * share);
                sector.edges[2] = sector.edges[2].map(|x| x * share);
            }
        }
        Ok(solver)
    }

    fn unchecked(
        paper: Icas,
        solids: &[Icas],
        mut overprint: impl FnMut(usize, usize) -> Icas,
    ) -> Result<Self, Error> {
        if !(3..=MAX_SECTORS).contains(&solids.len()) {
            return Err(Error::InkCount(solids.len()));
        }
        let (scale, c, s) = (1.0 / paper.i, paper.c / paper.i, paper.s / paper.i);
        let frame = Matrix3([
            [scale, 0.0, 0.0],
            [-c * scale, scale, 0.0],
            [-s * scale, 0.0, scale],
        ]);
        let framed = |color: Icas| {
            let x = frame * <[f64; 3]>::from(color);
            let real = paper.i > 0.0 && x.iter().all(|x| x.abs() < 1e6);
            real.then_some(x).ok_or(Error::NotAColor)
        };
        let solids = solids
            .iter()
            .map(|&solid| framed(solid))
            .collect::<Result<Vec<_>, _>>()?;
        if let Some(ink) = solids.iter().position(|&x| Icas::from(x).chroma() < 1e-3) {
            return Err(Error::GrayInk(ink));
        }
        let hue = |ink: usize| Icas::from(solids[ink]).hue();
        let mut order: Vec<usize> = (0..solids.len()).collect();
        order.sort_by(|&a, &b| hue(a).total_cmp(&hue(b)));

        let mut sectors = Vec::new();
        for (&from, &to) in order.iter().zip(order.iter().cycle().skip(1)) {
            let degrees = (hue(to) - hue(from)).rem_euclid(360.0);
            if degrees > 179.5 {
                return Err(Error::HueGap { from, to, degrees });
            }
            let a = [1.0, 0.0, 0.0];
            let both = framed(overprint(from, to))?;
            let [b, c] = [from, to].map(|ink| [0, 1, 2].map(|n| solids[ink][n] - a[n]));
            let d = [0, 1, 2].map(|n| both[n] - a[n] - b[n] - c[n]);
            let basis = Matrix3([a, b, c])
                .transpose()
                .inverse()
                .filter(|_| degrees > 0.5);
            let basis = basis.ok_or(Error::SameHue(from, to))?;
            sectors.push(Sector {
                inks: [from, to],
                edges: [b, c, d],
                basis,
                twist: basis * d,
            });
        }
        Ok(Self {
            frame,
            paper: paper.into(),
            sectors,
        })
    }

    /// The two inks of each sector, by rising hue.
    pub fn sectors(&self) -> impl ExactSizeIterator<Item = [usize; 2]> + '_ {
        self.sectors.iter().map(|sector| sector.inks)
    }

    /// The colour that `mix` prints. A sector number past the last wraps round.
    pub fn color(&self, mix: Mix) -> Icas {
        let sector = &self.sectors[mix.sector % self.sectors.len()];
        let [i, c, s] = sector.surface(mix.areas).map(|x| x * (1.0 - mix.black));
        let paper = self.paper;
        Icas::new(
            i * paper[0],
            i * paper[1] + c * paper[0],
            i * paper[2] + s * paper[0],
        )
    }

    /// The inks that print `color`.
    ///
    /// - A grey gets black alone. So do zero and anything that is not finite: solid black.
    /// - A colour on a sector's border gets the border's ink and black, from either side.
    /// - Out of gamut, the two dot areas are clipped to 0..1, and black then matches `i` as
    ///   nearly as it can.
    pub fn solve(&self, color: Icas) -> Mix {
        let x = self.frame * <[f64; 3]>::from(color);
        let x = if x.iter().map(|x| x.abs()).sum::<f64>() <= 1e6 {
            x
        } else {
            [0.0; 3]
        };
        let (sector, areas, _) = self.unclipped(x);
        let areas = areas.map(|area| area.clamp(0.0, 1.0));
        let black = 1.0 - x[0] / self.sectors[sector].surface(areas)[0].max(TINY);
        Mix {
            sector,
            areas,
            black: black.clamp(0.0, 1.0),
        }
    }

    /// The sector, `u` and `v`, and `t` of a point in the paper's frame.
    #[inline]
    pub(crate) fn unclipped(&self, x: [f64; 3]) -> (usize, [f64; 2], f64) {
        let past = |sector: &Sector| sector.past_first_ink(x) >= 0.0;
        let last = self.sectors.len() - 1;
        let within = self
            .sectors
            .windows(2)
            .position(|pair| past(&pair[0]) && !past(&pair[1]));
        // A grey has passed every ink, and goes in the first sector.
        let index = within.unwrap_or(if past(&self.sectors[0]) { 0 } else { last });
        let sector = &self.sectors[index];

        let ([x0, x1, x2], [d0, d1, d2]) = (sector.basis * x, sector.twist);
        let (a, b, c) = (d0 + d1 * d2, x0 + d1 * x2 + d2 * x1, x1 * x2);
        let z = 2.0 * c / (b + (b * b - 4.0 * a * c).max(0.0).sqrt()).max(TINY);
        let t = (x0 - d0 * z).max(TINY);
        (index, [(x1 - d1 * z) / t, (x2 - d2 * z) / t], t)
    }

    /// [`Solver::solve`] for many ICaS points, with SIMD. For each point, `inks` gets the dot area
    /// of every chromatic ink, in the order of `solids`, and then that of black.
    ///
    /// # Errors
    /// When `inks` has another length than that.
    pub fn solve_slice(
        &self,
        colors: &[[f32; 3]],
        inks: &mut [f32],
        backend: Backend,
    ) -> Result<(), Error> {
        Error::unless_length(
            colors.len().saturating_mul(self.sectors.len() + 1),
            inks.len(),
        )?;
        kernel::solve_points(self, colors, inks, backend);
        Ok(())
    }
}

//! A sparse polynomial in the dot areas.
//!
//! Each term is a product of one shape per ink. Shape 0 is the constant 1 and all others vanish at
//! 0, so a term counts only where all of its inks print. That keeps paper exact, makes a press with
//! fewer inks a matter of dropping terms, and lets a mix of three inks skip most of them.

use icas_core::kernel::MAX_INKS;

use super::Areas;

/// The highest shape.
pub(super) const MAX_DEGREE: usize = 9;

/// For each ink, the number of its shape.
pub(super) type Degrees = [u8; MAX_INKS];

/// Every shape's value at one dot area. The array is a power of two long, for unchecked indexing.
pub(super) type Shapes = [f64; 16];

/// 1, then `s`, then the integrated Legendre polynomials, which vanish at both ends and have
/// orthonormal slopes. Press files depend on these.
pub(super) fn shapes(s: f64) -> Shapes {
    const SCALES: [f64; MAX_DEGREE + 1] = [
        0.0,
        0.0,
        0.288_675_134_594_812_9,
        0.223_606_797_749_979,
        0.188_982_236_504_613_6,
        0.166_666_666_666_666_66,
        0.150_755_672_288_881_8,
        0.138_675_049_056_307_3,
        0.129_099_444_873_580_55,
        0.121_267_812_518_166_48,
    ];
    let t = 2.0 * s - 1.0;
    let (mut shapes, mut legendre) = ([0.0; 16], (1.0, t));
    (shapes[0], shapes[1]) = (1.0, s);
    for degree in 2..=MAX_DEGREE {
        let n = degree as f64;
        let next = (2.0 - 1.0 / n) * t * legendre.1 - (1.0 - 1.0 / n) * legendre.0;
        // The scale is 1 / (2·√(2n − 1)).
        shapes[degree] = (next - legendre.0) * SCALES[degree];
        legendre = (legendre.1, next);
    }
    shapes
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Term {
    pub(super) degrees: Degrees,
    /// What it adds to L*, a* and b*.
    pub(super) weights: [f64; 3],
}

/// The inks that take part in a term, as bits.
pub(super) fn support(degrees: &Degrees) -> u16 {
    degrees
        .iter()
        .enumerate()
        .map(|(ink, &degree)| u16::from(degree > 0) << ink)
        .sum()
}

/// The terms that have the same inks.
#[derive(Clone, Debug)]
struct Group {
    support: u16,
    inks: Vec<usize>,
    terms: Vec<Term>,
}

#[derive(Clone, Debug)]
pub(super) struct Residual {
    groups: Vec<Group>,
}

impl Residual {
    pub(super) fn new(mut terms: Vec<Term>) -> Self {
        terms.sort_by_key(|term| (support(&term.degrees), term.degrees));
        let group = |terms: &[Term]| {
            let support = support(&terms[0].degrees);
            let inks = (0..MAX_INKS)
                .filter(|ink| support >> ink & 1 == 1)
                .collect();
            Group {
                support,
                inks,
                terms: terms.to_vec(),
            }
        };
        Self {
            groups: terms
                .chunk_by(|a, b| support(&a.degrees) == support(&b.degrees))
                .map(group)
                .collect(),
        }
    }

    pub(super) fn terms(&self) -> impl Iterator<Item = &Term> {
        self.groups.iter().flat_map(|group| &group.terms)
    }

    pub(super) fn at(&self, areas: &Areas) -> [f64; 3] {
        let (mut table, mut printing) = ([[0.0; 16]; MAX_INKS], 0);
        for (ink, &area) in areas.iter().enumerate().filter(|(_, area)| **area > 0.0) {
            table[ink] = shapes(area);
            printing |= 1 << ink;
        }
        let mut sum = [0.0; 3];
        for group in self
            .groups
            .iter()
            .filter(|group| group.support & !printing == 0)
        {
            let part = match *group.inks.as_slice() {
                [a] => add_up(&group.terms, &[a], &table),
                [a, b] => add_up(&group.terms, &[a, b], &table),
                [a, b, c] => add_up(&group.terms, &[a, b, c], &table),
                [a, b, c, d] => add_up(&group.terms, &[a, b, c, d], &table),
                _ => add_up(&group.terms, &group.inks, &table),
            };
            sum = [0, 1, 2].map(|n| sum[n] + part[n]);
        }
        sum
    }

    /// Visits, in order, the nodes of an even grid over `inks` inks whose first ink is at node `first`.
    /// Fixing one ink at a time shrinks the polynomial, so a node costs a few terms and not all.
    pub(super) fn over_slab(
        &self,
        inks: usize,
        size: usize,
        first: usize,
        visit: &mut impl FnMut(&Areas, [f64; 3]),
    ) {
        let mut terms: Vec<Term> = self.terms().copied().collect();
        // Terms that differ only in their first inks become neighbours.
        terms.sort_by(|a, b| a.degrees.iter().rev().cmp(b.degrees.iter().rev()));
        let mut levels = vec![Vec::new(); inks + 1];
        levels[0] = terms;
        let nodes: Vec<Shapes> = (0..size)
            .map(|node| shapes(node as f64 / (size - 1) as f64))
            .collect();
        fix_ink(&mut levels, &nodes, (0, first), &mut [0.0; MAX_INKS], visit);
    }

    /// The terms that need no other plates than `kept`, renumbered.
    pub(super) fn restricted(&self, kept: &[usize]) -> Self {
        let within =
            |term: &&Term| (0..MAX_INKS).all(|ink| term.degrees[ink] == 0 || kept.contains(&ink));
        let renumber = |term: &Term| Term {
            degrees: std::array::from_fn(|ink| kept.get(ink).map_or(0, |&old| term.degrees[old])),
            ..*term
        };
        Self::new(self.terms().filter(within).map(renumber).collect())
    }
}

/// Inlined so that the inner loop unrolls for each usual number of inks.
#[inline(always)]
fn add_up(terms: &[Term], inks: &[usize], table: &[Shapes; MAX_INKS]) -> [f64; 3] {
    let mut sum = [0.0; 3];
    for term in terms {
        let value: f64 = inks
            .iter()
            .map(|&ink| table[ink][usize::from(term.degrees[ink] & 15)])
            .product();
        sum = [
            sum[0] + value * term.weights[0],
            sum[1] + value * term.weights[1],
            sum[2] + value * term.weights[2],
        ];
    }
    sum
}

/// Puts `ink` at `node` in the terms of the first level, and goes on with the next ink.
fn fix_ink(
    levels: &mut [Vec<Term>],
    nodes: &[Shapes],
    (ink, node): (usize, usize),
    areas: &mut Areas,
    visit: &mut impl FnMut(&Areas, [f64; 3]),
) {
    let [terms, deeper @ ..] = levels else { return };
    areas[ink] = nodes[node][1];
    deeper[0].clear();
    for &Term {
        mut degrees,
        weights,
    } in terms.iter()
    {
        let shape = nodes[node][usize::from(std::mem::take(&mut degrees[ink]) & 15)];
        match deeper[0].last_mut().filter(|last| last.degrees == degrees) {
            Some(last) => last.weights = [0, 1, 2].map(|n| last.weights[n] + shape * weights[n]),
            None => deeper[0].push(Term {
                degrees,
                weights: weights.map(|weight| shape * weight),
            }),
        }
    }
    if let [sum] = deeper {
        return visit(areas, sum.first().map_or([0.0; 3], |term| term.weights));
    }
    for node in 0..nodes.len() {
        fix_ink(deeper, nodes, (ink + 1, node), areas, visit);
    }
}

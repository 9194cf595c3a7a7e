//! Keeps an RGB table's shading from turning lighter on its way from white to black.
//!
//! Gamut mapping never turns back for lightness alone. But shading also changes chroma, easing moves
//! nodes, and between two nodes the inks may run ahead of the black that they replace. All of that
//! shows most in the shading of a vivid hue, which runs along the faces of the RGB cube: from white
//! to the hue with one channel full, and on to black with one channel 0.

use rayon::prelude::*;

use super::{Node, Smoother};
use crate::inverse::gcr::Amounts;
use crate::inverse::points::{Point, along};

/// The L* by which a node may be darker than the next toward black. It is the press model's noise.
const TOLERANCE: f64 = 0.02;
/// A node that is lighter than the next by this much L* cannot hide a dip between them.
const CLEAR: f64 = 0.8;
/// Between two nodes of different sectors, shading may be this much L* darker than the shading nearer
/// to black. Tuned: under half of the reversal that is promised.
const BORDER_TOLERANCE: f64 = 0.3;
/// The way across a sector's border is searched for its ridge in this many steps: one for each 8-bit code.
const RIDGE_STEPS: u32 = 8;
/// A node with no more black or grey than this dot area counts as clean. It is what the eye just misses.
const CLEAN: f64 = 0.015;
/// A node is lightened in steps of this dot area, which is about 0.1 L*, and by at most this many.
const STEP: f64 = 0.004;
const MOST_STEPS: usize = 60;

/// A node on a face, and the two between which its shading goes on toward black.
struct Link {
    node: usize,
    darker: [usize; 2],
    share: f64,
    /// Whether the link before this one is its neighbour in hue.
    follows: bool,
}

impl Smoother<'_> {
    /// Works from black to white, and takes ink off every node of the faces that is darker than its
    /// shading a step nearer to black. Gives the nodes that changed, and the most L* that one gained.
    pub(super) fn straighten_shading(&mut self) -> (Vec<usize>, f64) {
        let links = self.links();
        for (index, link) in links.iter().enumerate() {
            let beside = link.follows.then(|| links[index - 1].node);
            for other in link.darker.into_iter().chain(beside) {
                self.clean_border([other, link.node]);
            }
        }
        let lightness_of = |node: &Node| self.points.printed(node.point()).l;
        let known: Vec<f64> = links
            .par_iter()
            .map(|link| lightness_of(&self.nodes[link.node]))
            .collect();
        let mut lightness = vec![lightness_of(&self.nodes[0]); self.nodes.len()];
        for (link, known) in links.iter().zip(known) {
            lightness[link.node] = known;
        }
        let (mut changed, mut most) = (Vec::new(), 0.0_f64);
        let mut previous = (0, 0.0);
        for Link {
            node,
            darker: [before, after],
            share,
            follows,
        } in links
        {
            let floor = lightness[before] + share * (lightness[after] - lightness[before]);
            let (neighbor, its_floor) = std::mem::replace(&mut previous, (node, floor));
            let ends = [before, after].map(|node| self.nodes[node].point());
            let darker = along(ends, share);
            let first_change = changed.len();
            if !self.nodes[node].pinned
                && lightness[node] <= floor + CLEAR
                && self.lighten(node, darker)
            {
                changed.push(node);
            }
            if follows && self.lighten_border([neighbor, node], [its_floor, floor]) {
                changed.extend([neighbor, node]);
            }
            for &node in &changed[first_change..] {
                let lighter = self.points.printed(self.nodes[node].point()).l;
                most = most.max(lighter - lightness[node]);
                lightness[node] = lighter;
            }
        }
        (changed, most)
    }

    /// Every node of the faces but black and white, from the darkest to the lightest.
    fn links(&self) -> Vec<Link> {
        let last = self.lattice.size - 1;
        let strides = self.lattice.strides();
        let white = last * strides.iter().sum::<usize>();
        // How many nodes out from black a ring lies, and then how many out from white.
        let rings = (1..=last)
            .map(|ring| (ring, false))
            .chain((1..last).rev().map(|ring| (ring, true)));
        let mut links = Vec::new();
        for (ring, is_light) in rings {
            for (far, across) in [(0, 1), (1, 0), (1, 2), (2, 1), (2, 0), (0, 2)] {
                let node = |ring: usize, step: usize| {
                    let offset = ring * strides[far] + step * strides[across];
                    if is_light { white - offset } else { offset }
                };
                let next = if is_light { ring + 1 } else { ring - 1 };
                links.extend((0..=ring).map(|step| {
                    let place = (step * next) as f64 / ring as f64;
                    Link {
                        node: node(ring, step),
                        darker: [place.floor(), place.ceil()].map(|step| node(next, step as usize)),
                        share: place.fract(),
                        follows: step > 0,
                    }
                }));
            }
        }
        links
    }

    /// Lightens a node until neither it nor the way to it is darker than the point `darker`. Whether
    /// it changed.
    fn lighten(&mut self, node: usize, darker: Point) -> bool {
        let points = self.points;
        let floor = points.printed(darker).l - TOLERANCE;
        let is_too_dark = |point: Point| {
            let middle = std::array::from_fn(|n| (darker[n] + point[n]) / 2.0);
            [point, middle]
                .into_iter()
                .any(|point| points.printed(point).l < floor)
        };
        if !is_too_dark(self.nodes[node].point()) {
            return false;
        }
        let mut amounts = points.gcr.held(points.amounts(self.nodes[node].point()));
        for _ in 0..MOST_STEPS {
            take_ink_off(&mut amounts);
            if !is_too_dark(points.point(amounts)) {
                break;
            }
        }
        self.replace(node, amounts);
        true
    }

    /// Keeps the way between two clean neighbours clean. A single ink is a ridge of the gamut, so a
    /// straight line from one side of it to the other runs beneath it, where there is black or grey.
    /// Both nodes are given that much less, and the pixel loop clips what is less than none.
    fn clean_border(&mut self, pair: [usize; 2]) {
        let points = self.points;
        let Some(ends) = self.across_border(pair) else {
            return;
        };
        let dirt = |share: f64| {
            let amounts = points.amounts(along(ends, share));
            points.swapped([amounts.mix.black, amounts.gray])[0]
        };
        if dirt(0.0).max(dirt(1.0)) > CLEAN {
            return;
        }
        let most = (1..RIDGE_STEPS).map(|step| dirt(f64::from(step) / f64::from(RIDGE_STEPS)));
        let most = most.fold(0.0, f64::max);
        if most <= 0.0 {
            return;
        }
        for (node, point) in pair.into_iter().zip(ends) {
            let mut amounts = points.amounts(point);
            let [third, fourth] = points.swapped([amounts.mix.black, amounts.gray]);
            [amounts.mix.black, amounts.gray] = points.swapped([third - most - STEP, fourth]);
            self.replace(node, amounts);
        }
    }

    /// Lightens two neighbours until the way between them is no darker than the L* of their `floors`.
    /// Where it crosses a sector's border, one ink prints alone, and can be darker than at either node.
    fn lighten_border(&mut self, pair: [usize; 2], floors: [f64; 2]) -> bool {
        let points = self.points;
        let is_too_dark = |ends: [Point; 2]| {
            [0.25, 0.5, 0.75].into_iter().any(|share| {
                let floor = floors[0] + share * (floors[1] - floors[0]);
                points.printed(along(ends, share)).l < floor - BORDER_TOLERANCE
            })
        };
        let Some(ends) = self.across_border(pair).filter(|&ends| is_too_dark(ends)) else {
            return false;
        };
        let mut amounts = ends.map(|point| points.gcr.held(points.amounts(point)));
        for _ in 0..MOST_STEPS {
            amounts.iter_mut().for_each(take_ink_off);
            if !is_too_dark(amounts.map(|amounts| points.point(amounts))) {
                break;
            }
        }
        for (node, amounts) in pair.into_iter().zip(amounts) {
            self.replace(node, amounts);
        }
        true
    }

    /// The points of two nodes, if they lie in different sectors and both may move.
    fn across_border(&self, pair: [usize; 2]) -> Option<[Point; 2]> {
        let [first, second] = pair.map(|node| &self.nodes[node]);
        let is_free = !first.pinned && !second.pinned;
        (is_free && first.sector != second.sector).then(|| [first.point(), second.point()])
    }

    fn replace(&mut self, node: usize, amounts: Amounts) {
        self.nodes[node] = Node::new(self.points, amounts);
        self.nodes[node].moved = true;
    }
}

/// One step lighter: by black if there is any, else by the two inks.
fn take_ink_off(Amounts { mix, .. }: &mut Amounts) {
    if mix.black > 0.0 {
        mix.black = (mix.black - STEP).max(0.0);
    } else {
        mix.areas = mix.areas.map(|area| area * (1.0 - STEP));
    }
}

//! Keeps an RGB table's shading from turning lighter on its way from white to black.
//!
//! Gamut mapping never turns back for lightness alone. But shading also changes chroma, easing moves
//! nodes, and between two nodes the inks may run ahead of the black that they replace. All of that
//! shows most in the shading of a vivid hue, which runs along the faces of the RGB cube: from white
//! to the hue with one channel full, and on to black with one channel 0.

use rayon::prelude::*;

use super::{Node, Smoother};
use crate::inverse::points::Point;

/// The L* by which a node may be darker than the next toward black. It is the press model's noise.
const TOLERANCE: f64 = 0.02;
/// A node that is lighter than the next by this much L* cannot hide a dip between them.
const CLEAR: f64 = 0.8;
/// A node is lightened in steps of this dot area, which is about 0.1 L*, and by at most this many.
const STEP: f64 = 0.004;
const MOST_STEPS: usize = 60;

/// A node on a face, and the two between which its shading goes on toward black.
struct Link {
    node: usize,
    darker: [usize; 2],
    share: f64,
}

impl Smoother<'_> {
    /// Works from black to white, and takes ink off every node of the faces that is darker than its
    /// shading a step nearer to black. Gives the nodes that changed, and the most L* that one gained.
    pub(super) fn straighten_shading(&mut self) -> (Vec<usize>, f64) {
        let links = self.links();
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
        for Link {
            node,
            darker: [before, after],
            share,
        } in links
        {
            let between = |before: f64, after: f64| before + share * (after - before);
            if self.nodes[node].pinned
                || lightness[node] > between(lightness[before], lightness[after]) + CLEAR
            {
                continue;
            }
            let ends = [before, after].map(|node| self.nodes[node].point());
            if self.lighten(
                node,
                std::array::from_fn(|n| between(ends[0][n], ends[1][n])),
            ) {
                let lighter = self.points.printed(self.nodes[node].point()).l;
                most = most.max(lighter - lightness[node]);
                lightness[node] = lighter;
                changed.push(node);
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
                    }
                }));
            }
        }
        links
    }

    /// Lightens a node until neither it nor the way to it is darker than the point `darker`: by its
    /// black if it has any, else by its two inks. Whether it changed.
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
            let mix = &mut amounts.mix;
            if mix.black > 0.0 {
                mix.black = (mix.black - STEP).max(0.0);
            } else {
                mix.areas = mix.areas.map(|area| area * (1.0 - STEP));
            }
            if !is_too_dark(points.point(amounts)) {
                break;
            }
        }
        self.nodes[node] = Node::new(points, amounts);
        self.nodes[node].moved = true;
        true
    }
}

//! The grey axis: no steep steps, and no turning back.

use super::{Loose, Point, Smoother, blend};

impl Smoother<'_> {
    /// Settles the grey axis first and by itself, so that the colours around it cannot tint it.
    pub(super) fn ease_grays(&mut self, grays: &[usize]) {
        let from_white = grays.windows(2).rev().map(|pair| (pair[1], pair[0], false));
        let from_black = grays.windows(2).map(|pair| (pair[0], pair[1], true));
        for (settled, index, rising) in from_white.chain(from_black) {
            let (from, mut node) = (self.nodes[settled], self.nodes[index]);
            for _ in 0..6 {
                let steepness = self.steepness(&from, blend(from.point, node.point, 0.5), &node);
                if steepness > 0.9 && node.leeway > 0.0 {
                    node = self.loose(blend(from.point, node.point, 0.87 / steepness), node.leeway);
                }
            }
            self.nodes[index] = if rising {
                self.lighter_than(from.point, node)
            } else {
                node
            };
        }
        grays.iter().for_each(|&gray| self.nodes[gray].leeway = 0.0);
    }

    /// Where greys are clipped, at either end, inks change while lightness hardly does, and a ramp
    /// could turn back. So a dark node loses black until every step toward it from `darker` is
    /// lighter, and a light one stays as `darker` is.
    fn lighter_than(&self, darker: Point, node: Loose) -> Loose {
        // The rise in L* asked for a change of ink, to cover the model's own error.
        let margin = |change: f32| f64::from((4.0 * change).min(0.02 + 1.2 * change)) - 1e-4;
        let rises = |&lighter: &Point| {
            let path = [0.0, 0.06, 0.15, 0.3, 0.45, 0.6, 0.72, 0.84, 0.93, 1.0]
                .map(|share| blend(darker, lighter, share));
            let path = path.map(|point| {
                (
                    self.color(self.inverse.amounts_at(point)).l,
                    self.plates(point),
                )
            });
            path.windows(2)
                .all(|pair| pair[1].0 - pair[0].0 >= margin(pair[0].1.step(&pair[1].1)))
        };
        let (amounts, most) = (
            self.inverse.amounts_at(node.point),
            self.inverse.recipe.inking.max_black,
        );
        if node.leeway == 0.0 && amounts.mix.black <= 0.5 * most || rises(&node.point) {
            return node;
        }
        if amounts.mix.black <= 0.5 * most {
            return self.loose(darker, node.leeway);
        }
        let lightened = |tries: u32| {
            let mut amounts = amounts;
            amounts.mix.black = amounts.mix.black.min(most) - 0.002 * f64::from(tries);
            self.inverse.point(amounts)
        };
        (0..80)
            .map(lightened)
            .find(rises)
            .map_or(node, |point| self.loose(point, node.leeway))
    }
}

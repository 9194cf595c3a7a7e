//! Colours on a grid over some channels, to interpolate between.

use icas_profile::{MAX_INKS, Press};
use rayon::prelude::*;

use super::codec;
use crate::Planes;

/// The most nodes in a table: sixteen steps along each of four inks.
const MOST_NODES: usize = 17usize.pow(4);
const MOST_STEPS: usize = 32;
/// A press with more inks than this gets finer tables for the sets of so many that a job uses most.
const FINE_INKS: usize = 4;
const FINE_STEPS: usize = 12;
/// An even number, so that the paper and greys lie on nodes.
const SPOT_STEPS: usize = 12;
const MOST_FINE_TABLES: usize = 8;
/// One pixel in so many is counted. It is prime, so that it keeps step with no page's width.
const COUNTED: usize = 37;

/// Three values at each node of a grid. The first channel changes fastest.
pub struct Table {
    /// The planes that it is over.
    pub channels: Vec<usize>,
    /// The steps along each.
    pub steps: usize,
    nodes: Vec<[u8; 3]>,
}

impl Table {
    /// The finest table over these channels. `colors` is given every node's values, side by side
    /// and in 16 bits.
    ///
    /// # Errors
    /// Those of `colors`.
    pub fn new<E>(
        channels: usize,
        colors: impl FnOnce(&[u16]) -> Result<Vec<[u8; 3]>, E>,
    ) -> Result<Self, E> {
        let steps = finest_steps(channels);
        let nodes = colors(&Self::grid(channels, steps))?;
        Ok(Self {
            channels: (0..channels).collect(),
            steps,
            nodes,
        })
    }

    /// What a spot makes of the colour under it. `print` changes L*, a* and b* for each dot area.
    /// The channels are those three in bytes, and the dot area.
    pub fn of_spot(print: impl FnOnce(&[u16], &mut [[f32; 3]])) -> Self {
        let grid = Self::grid(4, SPOT_STEPS);
        let node = |&[l, a, b, area]: &[u16; 4]| {
            let opponent = |value: u16| f32::from(value) / 257.0 - 128.0;
            ([f32::from(l) / 655.35, opponent(a), opponent(b)], area)
        };
        let (mut colors, areas): (Vec<_>, Vec<_>) = grid.as_chunks().0.iter().map(node).unzip();
        print(&areas, &mut colors);
        let nodes = colors
            .into_iter()
            .map(|color| encoded(color.map(f64::from)))
            .collect();
        Self {
            channels: (0..4).collect(),
            steps: SPOT_STEPS,
            nodes,
        }
    }

    /// Every node's values, side by side.
    fn grid(channels: usize, steps: usize) -> Vec<u16> {
        let value =
            |node: usize, channel: usize| (65535 * step_of(node, channel, steps) / steps) as u16;
        let nodes = 0..(steps + 1).pow(channels as u32);
        let values = nodes.flat_map(|node| (0..channels).map(move |channel| value(node, channel)));
        values.collect()
    }

    /// What these inks of a press print.
    fn of_press(press: &Press, inks: Vec<usize>, steps: usize) -> Self {
        let color = |node: usize| {
            let mut areas = vec![0.0; press.inks().len()];
            for (channel, &ink) in inks.iter().enumerate() {
                areas[ink] = step_of(node, channel, steps) as f64 / steps as f64;
            }
            encoded(press.predict(&areas).into())
        };
        let nodes = (0..(steps + 1).pow(inks.len() as u32))
            .into_par_iter()
            .map(color)
            .collect();
        Self {
            channels: inks,
            steps,
            nodes,
        }
    }

    /// Each of the three values as a packed plane, `steps + 1` wide.
    pub fn packed(&self) -> [Vec<u8>; 3] {
        [0, 1, 2].map(|value| {
            let plane = Vec::from_iter(self.nodes.iter().map(|node| node[value]));
            codec::pack(&plane, self.steps + 1, 0, &[])
        })
    }

    /// The three planes that a picture's channels give.
    pub fn apply(&self, picture: &Planes) -> Planes {
        let pixels = (0..picture.size[0] * picture.size[1]).into_par_iter();
        let colors: Vec<[u8; 3]> = pixels.map(|place| self.color(picture, place)).collect();
        let plane = |value: usize| colors.iter().map(|color| color[value]).collect();
        Planes {
            size: picture.size,
            planes: (0..3).map(plane).collect(),
        }
    }

    /// Simplex interpolation: a step along each channel in turn, the furthest into the cell first.
    fn color(&self, picture: &Planes, place: usize) -> [u8; 3] {
        let mut ways = [(0, 0); MAX_INKS];
        let ways = &mut ways[..self.channels.len()];
        let mut node = 0;
        let mut stride = 1;
        for (way, &channel) in ways.iter_mut().zip(&self.channels) {
            let position = usize::from(picture.planes[channel][place]) * self.steps;
            node += position / 255 * stride;
            *way = ((position % 255) as i32, stride);
            stride *= self.steps + 1;
        }
        ways.sort_unstable_by_key(|&(way, _)| -way);
        let mut sums = self.nodes[node].map(|value| 255 * i32::from(value));
        for &(way, stride) in ways.iter().take_while(|(way, _)| *way > 0) {
            let [from, to] = [self.nodes[node], self.nodes[node + stride]];
            (0..3).for_each(|n| sums[n] += way * (i32::from(to[n]) - i32::from(from[n])));
            node += stride;
        }
        sums.map(|sum| ((sum + 127) / 255) as u8)
    }
}

/// L*, a* and b* in bytes.
fn encoded([l, a, b]: [f64; 3]) -> [u8; 3] {
    [2.55 * l, a + 128.0, b + 128.0].map(|value| value.round() as u8)
}

fn finest_steps(channels: usize) -> usize {
    let fits = |steps: &usize| {
        (steps + 1)
            .checked_pow(channels as u32)
            .is_some_and(|nodes| nodes <= MOST_NODES)
    };
    (1..=MOST_STEPS).rfind(fits).unwrap_or(1)
}

fn step_of(node: usize, channel: usize, steps: usize) -> usize {
    node / (steps + 1).pow(channel as u32) % (steps + 1)
}

/// How often each set of a press's inks prints together. A set has a bit for each ink.
pub struct InkSets<'a> {
    press: &'a Press,
    counts: Vec<u64>,
}

impl<'a> InkSets<'a> {
    /// With no page counted.
    pub fn new(press: &'a Press) -> Self {
        Self {
            press,
            counts: vec![0; 1 << press.inks().len()],
        }
    }

    /// Counts a page, whose first planes are the press's inks.
    pub fn add(&mut self, plates: &Planes) {
        for place in (0..plates.size[0] * plates.size[1]).step_by(COUNTED) {
            let bit = |ink: usize| usize::from(plates.planes[ink][place] > 0) << ink;
            self.counts[(0..self.press.inks().len()).map(bit).sum::<usize>()] += 1;
        }
    }

    /// The tables for a proof. A pixel takes the first that has all its inks, and the last has every
    /// ink. Turning an ink off never takes a pixel out of its table.
    pub fn tables(&self) -> Vec<Table> {
        let count = self.press.inks().len();
        let mut counts = self.counts.clone();
        let sets = 0..counts.len();
        let mut tables = Vec::new();
        while count > FINE_INKS && tables.len() < MOST_FINE_TABLES {
            let within = |set: usize| sets.clone().filter(move |part| part & !set == 0);
            let served = |set: usize| (within(set).map(|part| counts[part]).sum::<u64>(), set);
            let best = sets
                .clone()
                .filter(|set| set.count_ones() as usize == FINE_INKS)
                .map(served)
                .max();
            let Some((1.., set)) = best else { break };
            within(set).for_each(|part| counts[part] = 0);
            let inks = (0..count).filter(|ink| set >> ink & 1 == 1).collect();
            tables.push(Table::of_press(self.press, inks, FINE_STEPS));
        }
        tables.push(Table::of_press(
            self.press,
            (0..count).collect(),
            finest_steps(count),
        ));
        tables
    }
}

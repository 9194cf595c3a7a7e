//! Which mixes of ink a chart holds.

use std::collections::HashSet;

use icas_profile::MAX_INKS;

use super::InkSet;

/// Each plate's dot area, in whole percent.
pub(super) type Patch = [u8; MAX_INKS];

/// How many more times the paper and solids appear on a full chart. Everything is judged against them.
const REPEATS: usize = 2;

/// Different patches, none over the ink limit.
struct List {
    patches: Vec<Patch>,
    seen: HashSet<Patch>,
    black: Option<usize>,
    limit: u32,
}

impl List {
    /// Starts with the paper and the solids.
    fn new(inks: &InkSet, limit: u32) -> Self {
        let mut list = Self {
            patches: Vec::new(),
            seen: HashSet::new(),
            black: inks.black,
            limit,
        };
        list.add([], [], 0);
        (0..inks.specs.len()).for_each(|ink| list.add([ink], [100], 0));
        list
    }

    /// Over the limit, the chromatic inks give way, as they do in a separation.
    fn add<const N: usize>(&mut self, inks: [usize; N], areas: [u8; N], black: u8) {
        let total: u32 = areas.iter().copied().map(u32::from).sum();
        let room = self.limit.saturating_sub(black.into()).min(total);
        let mut patch = Patch::default();
        if let Some(plate) = self.black {
            patch[plate] = black;
        }
        for (ink, area) in inks.into_iter().zip(areas) {
            let held = (u32::from(area) * room / total.max(1)) as u8;
            patch[ink] = (patch[ink] + held).min(100);
        }
        if self.seen.insert(patch) {
            self.patches.push(patch);
        }
    }

    /// Every combination of `levels` of these inks, over each of `blacks`.
    fn grid<const N: usize>(&mut self, inks: [usize; N], levels: &[u8], blacks: &[u8]) {
        for &black in blacks {
            for node in 0..levels.len().pow(N as u32) {
                let level = |place| levels[node / levels.len().pow(place as u32) % levels.len()];
                self.add(inks, std::array::from_fn(level), black);
            }
        }
    }
}

/// The paper, solids, tints, two-ink overprints and a few overprints with black. For CMYK these are
/// 40 patches, all of which an IT8.7/4 has too.
pub(super) fn small(inks: &InkSet, limit: u32) -> Vec<Patch> {
    let mut list = List::new(inks, limit);
    (0..inks.specs.len()).for_each(|ink| list.grid([ink], &[40, 70], &[0]));
    let neighbors = inks.neighbors();
    for &pair in neighbors.iter().chain(&inks.other_pairs()) {
        list.add(pair, [100, 100], 0);
    }
    for &pair in &neighbors {
        list.add(pair, [40, 40], 0);
    }
    for ink in inks.chromatic() {
        list.grid([ink], &[100], &[40, 100]);
        list.add([ink], [40], 60);
    }
    for &pair in &neighbors {
        list.add(pair, [100, 100], 60);
        list.add(pair, [40, 40], 40);
        list.add(pair, [40, 40], 100);
    }
    for pair in inks.other_pairs() {
        list.add(pair, [70, 70], 40);
    }
    if let Some(process) = inks.process() {
        list.add(process, [40, 40, 40], 0);
        list.add(process, [100, 100, 100], 0);
        list.add(process, [70, 70, 70], 80);
    }
    list.patches
}

/// Ramps, grids of two neighbours plus black, and greys, with scattered mixes to fill the last of
/// the pages. They are shuffled, so that no ink key or corner of the sheet decides a colour.
pub(super) fn full(inks: &InkSet, limit: u32, page: usize) -> Vec<Patch> {
    const RAMP: [u8; 15] = [2, 5, 10, 15, 20, 25, 30, 40, 50, 60, 70, 80, 85, 90, 95];
    /// Cyan, and the magenta and yellow that balance it.
    const GRAYS: [[u8; 2]; 7] = [
        [5, 3],
        [10, 6],
        [20, 12],
        [40, 27],
        [60, 45],
        [80, 65],
        [100, 85],
    ];

    let mut list = List::new(inks, limit);
    let repeats = list.patches.repeat(REPEATS);
    (0..inks.specs.len()).for_each(|ink| list.grid([ink], &RAMP, &[0]));
    for ink in inks.chromatic() {
        list.grid([ink], &[10, 20, 40, 70, 100], &[10, 20, 40, 60, 80, 100]);
    }
    for pair in inks.neighbors() {
        list.grid(pair, &[10, 20, 40, 55, 70, 85, 100], &[0]);
        list.grid(pair, &[20, 40, 70, 100], &[20, 40, 60, 80]);
        list.grid(pair, &[40, 100], &[100]);
    }
    for pair in inks.other_pairs() {
        list.grid(pair, &[20, 40, 70, 100], &[0]);
        list.grid(pair, &[40, 100], &[40, 70, 100]);
    }
    if let Some(process) = inks.process() {
        list.grid(process, &[20, 40, 70, 100], &[0]);
        list.grid(process, &[40, 100], &[40, 70, 100]);
        for [cyan, others] in GRAYS {
            for black in [0, 20, 40, 60, 80, 100] {
                list.add(process, [cyan, others, others], black);
            }
        }
    }

    let mut random = Scatter(0);
    let at_least = (list.patches.len() + repeats.len()) * 4 / 3;
    scatter(
        &mut list,
        inks,
        at_least.next_multiple_of(page) - repeats.len(),
        &mut random,
    );
    shuffled([list.patches, repeats].concat(), &mut random)
}

/// For inks that print in any mix: ramps in tenths, since they may be uneven, and the overprints of
/// each two and each three.
pub(super) fn small_of_any(inks: &InkSet, limit: u32) -> Vec<Patch> {
    let mut list = List::new(inks, limit);
    let ramp = Vec::from_iter((10..100).step_by(10));
    add_mixes(&mut list, inks.specs.len(), [&ramp, &[40, 100], &[70]]);
    list.patches
}

/// The same with finer steps, as many as keep the chart to a few pages.
pub(super) fn full_of_any(inks: &InkSet, limit: u32) -> Vec<Patch> {
    let count = inks.specs.len();
    let mut list = List::new(inks, limit);
    let repeats = list.patches.repeat(REPEATS);
    let ramp = Vec::from_iter([2, 98].into_iter().chain((5..100).step_by(5)));
    let [pairs, triples]: [&[u8]; 2] = match count {
        ..=3 => [
            &[10, 20, 30, 40, 50, 60, 70, 80, 90, 100],
            &[10, 25, 40, 60, 80, 100],
        ],
        4 | 5 => [&[10, 25, 40, 60, 80, 100], &[25, 60, 100]],
        _ => [&[20, 40, 70, 100], &[40, 100]],
    };
    add_mixes(&mut list, count, [&ramp, pairs, triples]);
    shuffled([list.patches, repeats].concat(), &mut Scatter(0))
}

/// Every ink, every two and every three, each at its own levels.
fn add_mixes(list: &mut List, inks: usize, [ramp, pairs, triples]: [&[u8]; 3]) {
    for third in 0..inks {
        list.grid([third], ramp, &[0]);
        for second in 0..third {
            list.grid([second, third], pairs, &[0]);
            (0..second).for_each(|first| list.grid([first, second, third], triples, &[0]));
        }
    }
}

fn shuffled(mut patches: Vec<Patch>, random: &mut Scatter) -> Vec<Patch> {
    for last in (1..patches.len()).rev() {
        patches.swap(last, random.below(last + 1));
    }
    patches
}

/// Adds mixes between the grids' nodes until there are `count` patches: pairs with black, pairs
/// with the grey of a conventional black, and any three inks.
fn scatter(list: &mut List, inks: &InkSet, count: usize, random: &mut Scatter) {
    let (chromatic, pairs) = (
        inks.chromatic(),
        [inks.neighbors(), inks.other_pairs()].concat(),
    );
    while list.patches.len() < count {
        let [a, b] = pairs[random.below(pairs.len())];
        let third = chromatic[random.below(chromatic.len())];
        let [first, second, other, black] = [(); 4].map(|()| random.area());
        match (random.below(4), inks.process()) {
            (0, _) => list.add([a, b], [first, second], black),
            (1, Some([c, m, y])) if chromatic.len() > 3 => {
                let gray = (u32::from(other) * 3 / 4) as u8;
                let rest = |area: u8| (u32::from(area) * u32::from(100 - gray) / 100) as u8;
                list.add(
                    [a, b, c, m, y],
                    [rest(first), rest(second), gray, gray, gray],
                    black,
                );
            }
            (1 | 2, Some(process)) => list.add(process, [first, second, other], black),
            _ => list.add([a, b, third], [first, second, other], black),
        }
    }
}

/// A linear congruential generator with Knuth's constants. It is spelt out so that no update of a
/// dependency can change which patch is where on a chart that a shop has already printed.
struct Scatter(u64);

impl Scatter {
    fn below(&mut self, end: usize) -> usize {
        self.0 = self
            .0
            .wrapping_mul(6_364_136_223_846_793_005)
            .wrapping_add(1_442_695_040_888_963_407);
        (((self.0 >> 32) * end as u64) >> 32) as usize
    }

    /// A multiple of 5%, with more of the ends, where a fitted curve is least certain.
    fn area(&mut self) -> u8 {
        5 * (self.below(25).clamp(2, 22) - 2) as u8
    }
}

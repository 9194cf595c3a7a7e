//! The spaces in which objects blend, and the ways between them.

use std::collections::HashMap;
use std::sync::Arc;

use icas_profile::{Layout, Options, Source};

use super::cie::srgb_gray;
use super::profile::Profile;
use super::{Kind, Space};
use crate::error::Result;

/// The weights of red, green and blue in grey (ISO 32000-1, 10.3.2).
const GRAY: [f32; 3] = [0.3, 0.59, 0.11];
/// The nodes along each axis of a link, by the number of its inputs. ICC profiles have about as many.
const NODES: [usize; 5] = [0, 52, 0, 25, 11];
/// What the ends of Lab's axes stand for.
const LAB_RANGES: [[f32; 2]; 3] = [[0.0, 100.0], [-128.0, 128.0], [-128.0, 128.0]];

/// What process colour means: grey, RGB, Lab or CMYK, in some profile. Grey in an RGB profile has
/// three equal values, and in a CMYK one is its black ink, with 0 as solid.
#[derive(Clone)]
pub struct Model {
    pub(super) layout: Layout,
    pub(super) profile: Arc<Profile>,
}

type Key = [usize; 2];

impl PartialEq for Model {
    fn eq(&self, other: &Self) -> bool {
        self.key() == other.key()
    }
}

impl Model {
    /// That of a space which groups can blend in, if it has a profile.
    pub(crate) fn of(space: &Space) -> Option<Self> {
        let (layout, profile) = match &space.kind {
            Kind::BlackInk(profile) => (Layout::Gray, profile),
            Kind::Profiled { profile, .. } => match profile.channels() {
                1 => (Layout::Gray, profile),
                3 => (Layout::Rgb, profile),
                _ => (Layout::Cmyk, profile),
            },
            _ => return None,
        };
        let profile = profile.clone();
        Some(Self { layout, profile })
    }

    /// The values of one colour.
    pub fn channels(&self) -> usize {
        self.layout.channels()
    }

    /// Whether its values are tints, and not light.
    pub fn is_ink(&self) -> bool {
        self.layout == Layout::Cmyk
    }

    /// The grey that one of its colours counts as.
    pub(crate) fn luminosity(&self, color: &[f32]) -> f32 {
        let mut gray = [0.0];
        plain(color, self.layout, &mut gray);
        gray[0]
    }

    /// The least and the most that each value can be.
    pub(crate) fn ranges(&self) -> Vec<[f32; 2]> {
        match self.layout {
            Layout::Lab => LAB_RANGES.into(),
            _ => vec![[0.0, 1.0]; self.channels()],
        }
    }

    /// The RGB or CMYK that its colours are a part of, if there is one.
    pub(crate) fn whole(&self) -> Option<Self> {
        let is_device = true;
        let profile = self.profile.clone();
        let kind = Kind::Profiled { profile, is_device };
        let whole = Self::of(&Space { serial: 0, kind })?;
        (self.layout != Layout::Lab && whole.channels() > 1).then_some(whole)
    }

    /// A space with these values.
    pub(super) fn space(&self) -> Space {
        let profile = self.profile.clone();
        let is_device = false;
        let kind = match self.is_black_ink() {
            true => Kind::BlackInk(profile),
            false => Kind::Profiled { profile, is_device },
        };
        Space { serial: 0, kind }
    }

    fn is_black_ink(&self) -> bool {
        self.layout == Layout::Gray && self.profile.channels() == 4
    }

    fn key(&self) -> Key {
        [self.profile.serial, self.channels()]
    }
}

/// The tables that lead from one model to another.
#[derive(Clone, Default)]
pub(crate) struct Links(HashMap<[Key; 2], Option<Arc<Link>>>);

/// A grid of colours, in which the last input changes fastest.
struct Link {
    ranges: Vec<[f32; 2]>,
    outputs: usize,
    nodes: Vec<[f32; 4]>,
}

impl Links {
    /// Makes ready to convert from one model to another.
    pub(crate) fn add(&mut self, from: &Model, to: &Model, options: &Options) -> Result<()> {
        let key = [from.key(), to.key()];
        // Greys stay grey, and black ink stays black ink.
        let needs_table = match (from.layout, to.layout) {
            (Layout::Gray, to) => to == Layout::Cmyk && !from.is_black_ink(),
            (_, to) => to != Layout::Gray,
        };
        if from != to && needs_table && !self.0.contains_key(&key) {
            self.0
                .insert(key, Link::new(from, to, options)?.map(Arc::new));
        }
        Ok(())
    }

    /// Without a table, the standard's plain formulas serve.
    pub(crate) fn convert(&self, pixels: &[f32], from: &Model, to: &Model) -> Vec<f32> {
        if from == to {
            return pixels.to_vec();
        }
        let link = self.0.get(&[from.key(), to.key()]).and_then(Option::as_ref);
        let outputs = to.channels();
        let mut converted = vec![0.0; pixels.len() / from.channels() * outputs];
        let pairs = pixels
            .chunks_exact(from.channels())
            .zip(converted.chunks_exact_mut(outputs));
        match (link, from.channels()) {
            (Some(link), 1) => link.look_up::<1>(pixels, &mut converted),
            (Some(link), 3) => link.look_up::<3>(pixels, &mut converted),
            (Some(link), _) => link.look_up::<4>(pixels, &mut converted),
            (None, _) => pairs.for_each(|(pixel, color)| plain(pixel, from.layout, color)),
        }
        converted
    }
}

/// ISO 32000-1, 10.3.
#[inline]
fn plain(pixel: &[f32], layout: Layout, color: &mut [f32]) {
    let rgb = match (layout, pixel) {
        (Layout::Lab, &[lightness, ..]) => [srgb_gray(lightness.into()) as f32; 3],
        (_, &[red, green, blue]) => [red, green, blue],
        (_, &[_, _, _, _]) if color.len() == 4 => return color.copy_from_slice(pixel),
        (_, &[cyan, magenta, yellow, black]) => {
            [cyan, magenta, yellow].map(|ink| (1.0 - ink) * (1.0 - black))
        }
        _ => [pixel[0]; 3],
    };
    let lightest = rgb[0].max(rgb[1]).max(rgb[2]);
    match color {
        [gray] => *gray = (0..3).map(|channel| GRAY[channel] * rgb[channel]).sum(),
        [red, green, blue] => [*red, *green, *blue] = rgb,
        [cyan, magenta, yellow, black] => {
            [*cyan, *magenta, *yellow] =
                rgb.map(|light| (lightest - light) / lightest.max(f32::EPSILON));
            *black = 1.0 - lightest;
        }
        _ => {}
    }
}

impl Link {
    /// `None` if the profile that it would lead to has no way in.
    fn new(from: &Model, to: &Model, options: &Options) -> Result<Option<Self>> {
        let ranges = from.ranges();
        let size = NODES[ranges.len()];
        let mut values = Vec::new();
        for node in 0..size.pow(ranges.len() as u32) {
            let steps = (0..ranges.len() as u32)
                .rev()
                .map(|place| node / size.pow(place) % size);
            let value = |(step, [low, high]): (usize, &[f32; 2])| {
                f64::from(low + (high - low) * step as f32 / (size - 1) as f32)
            };
            values.extend(steps.zip(&ranges).map(value));
        }
        let source = &from.profile.source;
        let colors = match from.layout {
            Layout::Gray => Some(black_ink(&values, from, &to.profile.source)?),
            _ => icas_profile::link_values(source, &to.profile.source, options, &values)?,
        };
        let outputs = to.channels();
        let node = |color: &[f64]| {
            std::array::from_fn(|n| {
                color
                    .get(n)
                    .map_or(0.0, |value| value.clamp(0.0, 1.0) as f32)
            })
        };
        Ok(colors.map(|colors| Self {
            ranges,
            outputs,
            nodes: colors.chunks_exact(outputs).map(node).collect(),
        }))
    }

    /// Interpolates within the simplex that holds each pixel.
    fn look_up<const INPUTS: usize>(&self, pixels: &[f32], colors: &mut [f32]) {
        let size = NODES[INPUTS];
        let scales: [[f32; 2]; INPUTS] = std::array::from_fn(|axis| {
            let [low, high] = self.ranges[axis];
            [low, (size - 1) as f32 / (high - low)]
        });
        for (pixel, color) in pixels
            .as_chunks::<INPUTS>()
            .0
            .iter()
            .zip(colors.chunks_exact_mut(self.outputs))
        {
            let mut place = 0;
            let mut steps: [(f32, usize); INPUTS] = std::array::from_fn(|axis| {
                let stride = size.pow((INPUTS - 1 - axis) as u32);
                let position = ((pixel[axis] - scales[axis][0]) * scales[axis][1])
                    .clamp(0.0, (size - 1) as f32);
                let cell = (position as u32).min(size as u32 - 2);
                place += cell as usize * stride;
                (position - cell as f32, stride)
            });
            for end in (1..INPUTS).rev() {
                for at in 0..end {
                    let [a, b] = [steps[at], steps[at + 1]];
                    [steps[at], steps[at + 1]] = if a.0 < b.0 { [b, a] } else { [a, b] };
                }
            }
            let mut sum = self.nodes[place];
            for (share, stride) in steps {
                let [from, to] = [self.nodes[place], self.nodes[place + stride]];
                sum = std::array::from_fn(|n| sum[n] + share * (to[n] - from[n]));
                place += stride;
            }
            color.iter_mut().zip(sum).for_each(|(to, from)| *to = from);
        }
    }
}

/// The tints of a CMYK's black that look like greys, with the greys' black as the solid.
fn black_ink(grays: &[f64], from: &Model, cmyk: &Source) -> Result<Vec<f64>> {
    let luminances = |source: &Source, values: Vec<f64>| {
        let colors = source.to_lab(&values)?.into_iter();
        Ok::<_, crate::Error>(Vec::from_iter(colors.map(|color| color.to_xyz().y)))
    };
    let channels = from.profile.channels();
    let values = grays
        .iter()
        .flat_map(|&gray| std::iter::repeat_n(gray, channels));
    let wanted = luminances(&from.profile.source, values.collect())?;
    let tints = luminances(
        cmyk,
        grays
            .iter()
            .flat_map(|gray| [0.0, 0.0, 0.0, 1.0 - gray])
            .collect(),
    )?;
    let last = grays.len() - 1;
    let share = |values: &[f64], at: usize| {
        (values[at] - values[0]) / (values[last] - values[0]).max(f64::EPSILON)
    };
    let black = |gray: usize| {
        let aim = share(&wanted, gray);
        let above = (1..last)
            .find(|&at| share(&tints, at) >= aim)
            .unwrap_or(last);
        let [low, high] = [above - 1, above].map(|at| share(&tints, at));
        1.0 - (above as f64 - 1.0 + (aim - low) / (high - low).max(f64::EPSILON)) / last as f64
    };
    Ok((0..=last)
        .flat_map(|gray| [0.0, 0.0, 0.0, black(gray)])
        .collect())
}

//! Writes the Separation and DeviceN spaces of the result, each once.
//!
//! Their tint transforms only serve viewers and proofers that lack the inks.

use std::collections::HashMap;

use icas_core::{Lab, Xyz};
use icas_profile::{Band, Ink, Layout, Options, Plates, Separator, Source};
use rayon::prelude::*;

use super::spots::TINTS;
use super::{Colorant, Planner, sampled_function};
use crate::error::{Problem, Result};
use crate::syntax::{Dict, Object, Writer};

/// Grid points along each ink, from one ink up; 2 beyond. Each grid has under 80,000 nodes.
const GRID_POINTS: [usize; 10] = [TINTS, 17, 11, 9, 6, 5, 5, 4, 3, 3];
/// With 2 points an ink, more inks than this would need too large a grid.
const MAX_COLORANTS: usize = 18;
const LAB_RANGE: [[f64; 2]; 3] = [[0.0, 100.0], [-128.0, 127.0], [-128.0, 127.0]];

#[derive(Default)]
pub(crate) struct OutputSpaces(HashMap<Vec<Colorant>, Object>);

impl OutputSpaces {
    /// DeviceCMYK if the colorants are its four, else [`Self::named`].
    pub(crate) fn any(
        &mut self,
        colorants: &[Colorant],
        planner: &Planner<'_>,
        writer: &mut Writer<'_>,
    ) -> Result<Object> {
        match planner.plates.process {
            Some(process) if colorants == process.map(Colorant::Plate) => {
                Ok(Object::name("DeviceCMYK"))
            }
            _ => self.named(colorants, planner, writer),
        }
    }

    /// A space that names exactly these colorants, so that overprint paints them and no others.
    pub(crate) fn named(
        &mut self,
        colorants: &[Colorant],
        planner: &Planner<'_>,
        writer: &mut Writer<'_>,
    ) -> Result<Object> {
        if let Some(space) = self.0.get(colorants) {
            return Ok(space.clone());
        }
        if colorants.len() > MAX_COLORANTS {
            return Err(Problem::Unsupported("a colour of more than 18 inks").into());
        }
        let spots = &planner.spots.spots;
        if let [Colorant::Spot(spot)] = colorants
            && let Some(definition) = &spots[*spot].definition
        {
            return Ok(definition.clone());
        }
        let name = |colorant: &Colorant| match *colorant {
            Colorant::Plate(plate) => &planner.plates.names[plate],
            Colorant::Spot(spot) => &spots[spot].name,
        };
        let (alternate, transform) = tint_transform(colorants, planner, writer)?;
        let space = if let [only] = colorants {
            Object::array([
                Object::name("Separation"),
                Object::name(name(only)),
                alternate,
                transform,
            ])
        } else {
            let mut separations = Dict::default();
            for colorant in colorants
                .iter()
                .filter(|&&c| planner.plates.process_index(c).is_none())
            {
                separations.set(name(colorant), self.named(&[*colorant], planner, writer)?);
            }
            let process = Dict::of([
                ("ColorSpace", Object::name("DeviceCMYK")),
                (
                    "Components",
                    Object::array(Ink::PROCESS_NAMES.map(Object::name)),
                ),
            ]);
            let mut attributes = Dict::of([("Colorants", separations.into())]);
            if !planner.plates.is_gray {
                attributes.set("Process", process);
            }
            let names = Object::array(colorants.iter().map(name).map(Object::name));
            Object::array([
                Object::name("DeviceN"),
                names,
                alternate,
                transform,
                attributes.into(),
            ])
        };
        let space = writer.add(&space)?;
        self.0.insert(colorants.to_vec(), space.clone());
        Ok(space)
    }
}

/// The alternate space and the function into it: the device space for its own inks, CMYK for
/// PDF/X-1a, else Lab.
fn tint_transform(
    colorants: &[Colorant],
    planner: &Planner<'_>,
    writer: &mut Writer<'_>,
) -> Result<(Object, Object)> {
    let inks = colorants.len();
    let tint = |node: usize, points: usize, ink: usize| {
        (node / points.pow(ink as u32) % points) as f64 / (points - 1) as f64
    };
    let process: Option<Vec<usize>> = colorants
        .iter()
        .map(|&c| planner.plates.process_index(c))
        .collect();
    if let Some(process) = process {
        let mut values = vec![0.0; 4 << inks];
        for (node, cmyk) in values.chunks_exact_mut(4).enumerate() {
            for (ink, &place) in process.iter().enumerate() {
                cmyk[place] = tint(node, 2, ink) as f32;
            }
        }
        let function = sampled_function(
            writer,
            &vec![([0.0, 1.0], 2); inks],
            &[[0.0, 1.0]; 4],
            &values,
        )?;
        return Ok((Object::name("DeviceCMYK"), function));
    }
    if planner.plates.is_device_gray(colorants) {
        let function = sampled_function(writer, &[([0.0, 1.0], 2)], &[[0.0, 1.0]], &[1.0, 0.0])?;
        return Ok((Object::name("DeviceGray"), function));
    }
    let points = GRID_POINTS.get(inks - 1).copied().unwrap_or(2);
    let press = planner.press;
    let spots = &planner.spots.spots;
    let color = |node: usize| {
        let mut areas = vec![0.0; press.inks().len()];
        // A kept spot filters the light like any transparent ink.
        let mut passed = [1.0; 3];
        for (ink, colorant) in colorants.iter().enumerate() {
            let tint = tint(node, points, ink);
            match *colorant {
                Colorant::Plate(plate) => areas[plate] = tint,
                Colorant::Spot(spot) => {
                    let step = (tint * (TINTS - 1) as f64).round() as usize;
                    let spot = <[f64; 3]>::from(spots[spot].ramp[step].to_xyz());
                    let white = <[f64; 3]>::from(Xyz::D50);
                    passed = [0, 1, 2].map(|axis| passed[axis] * spot[axis] / white[axis]);
                }
            }
        }
        let printed = <[f64; 3]>::from(press.predict(&areas).to_xyz());
        let Lab { l, a, b } =
            Xyz::from([0, 1, 2].map(|axis| printed[axis] * passed[axis])).to_lab();
        [l as f32, a as f32, b as f32]
    };
    let values: Vec<[f32; 3]> = (0..points.pow(inks as u32))
        .into_par_iter()
        .map(color)
        .collect();
    let axes = vec![([0.0, 1.0], points); inks];
    if planner.spots.wants_cmyk {
        let cmyk = in_cmyk(planner, &values)?;
        return Ok((
            Object::name("DeviceCMYK"),
            sampled_function(writer, &axes, &[[0.0, 1.0]; 4], &cmyk)?,
        ));
    }
    let function = sampled_function(writer, &axes, &LAB_RANGE, values.as_flattened())?;
    let lab = Dict::of([
        ("WhitePoint", Object::array(<[f64; 3]>::from(Xyz::D50))),
        (
            "Range",
            Object::array(LAB_RANGE[1..].iter().copied().flatten()),
        ),
    ]);
    Ok((Object::array([Object::name("Lab"), lab.into()]), function))
}

/// The nearest that the press's four process inks come to Lab colours, or FOGRA51's if it lacks one.
fn in_cmyk(planner: &Planner<'_>, colors: &[[f32; 3]]) -> Result<Vec<f32>> {
    let letter = |plate: usize| planner.press.inks()[plate].letter();
    let press = match planner.plates.process {
        Some(process) => planner
            .press
            .with_inks(&String::from_iter(process.map(letter)))?,
        None => icas_profile::Press::built_in("fogra51")?,
    };
    let mut options = Options::default();
    options.cache = planner.settings.options.cache.clone();
    options.ink_limit = planner.settings.options.ink_limit;
    options.black_point_compensation = false;
    let mut cmyk = vec![0.0; 4 * colors.len()];
    let band = Band::new(colors.as_flattened(), Layout::Lab, colors.len(), 1);
    Separator::new(&press, &Source::lab(), &options)?.separate(band, Plates::chunky(&mut cmyk))?;
    Ok(cmyk)
}

/// The space of `All` or `None`, with the device space as its alternate.
pub(super) fn special_space(name: &[u8], plates: &super::plates::Plates) -> Object {
    let solid = if name == b"All" { 1.0 } else { 0.0 };
    let values = |area: f64| match plates.is_gray {
        true => Object::array([1.0 - area]),
        false => Object::array([area; 4]),
    };
    let ramp = Dict::of([
        ("FunctionType", 2.into()),
        ("Domain", Object::array([0.0, 1.0])),
        ("C0", values(0.0)),
        ("C1", values(solid)),
        ("N", 1.into()),
    ]);
    let [family, alternate] = ["Separation", plates.device_space()].map(Object::name);
    Object::array([family, Object::name(name), alternate, ramp.into()])
}

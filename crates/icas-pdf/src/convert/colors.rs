//! The instructions that set a converted colour.

use std::sync::Arc;

use super::Job;
use super::resources::Resources;
use crate::color::{Colorant, Inked, Kind, Manner, Restyled, Space, Traits};
use crate::content::{Color, ColorKey, FILL, Interpreter, Pattern, Verdict};
use crate::error::{Result, damaged};
use crate::syntax::{Object, write_number};

/// Dot areas are written to a ten-thousandth, which is finer than any plate.
const STEPS: f64 = 10_000.0;

pub(super) struct Setting {
    pub(super) instructions: Vec<u8>,
    pub(super) traits: Traits,
    /// Whether it overprints, where that is not as the graphics state says.
    pub(super) overprints: Option<bool>,
}

/// The colour, the pen, and all else that decides a [`Setting`].
pub(super) type SettingKey = (ColorKey, usize, Manner, Verdict);

impl Job<'_> {
    pub(super) fn setting(
        &mut self,
        resources: &mut Resources<'_>,
        reader: &Interpreter<'_>,
        color: &Color,
        pen: usize,
        manner: Manner,
        verdict: Verdict,
    ) -> Result<Setting> {
        let operator = |word: &str| match pen {
            FILL => word.as_bytes().to_vec(),
            _ => word.to_ascii_uppercase().into(),
        };
        let mut traits = Traits::NONE;
        let mut overprints = None;
        let mut plain = |job: &mut Self, space: &Arc<Space>| {
            traits = job
                .planner
                .traits(space, Some(&color.values), manner, false)?;
            match job.planner.restyle(space, &color.values, manner)? {
                Some(restyled) => {
                    traits = Traits::NONE;
                    overprints = Some(restyled.overprints);
                    job.in_inks(&restyled)
                }
                None => job.plain_color(space, &color.values, manner),
            }
        };
        let Kind::Pattern(base) = &color.space.kind else {
            let (space, values) = plain(self, &color.space)?;
            let words = match space.is_name("DeviceCMYK") {
                true => vec![values, operator("k")],
                false if space.is_name("DeviceGray") => vec![values, operator("g")],
                false => vec![
                    resources.name("ColorSpace", b"", space),
                    operator("cs"),
                    values,
                    operator("scn"),
                ],
            };
            return Ok(Setting {
                instructions: words.join(&b' '),
                traits,
                overprints,
            });
        };
        let mut words = vec![b"/Pattern".to_vec(), operator("cs")];
        if let Some((name, entry)) = &color.pattern {
            let spaces = &mut self.planner.spaces;
            let pattern = match Pattern::new(
                self.document,
                spaces,
                entry,
                reader.resources,
                &reader.state,
                pen,
            )? {
                Pattern::Shading(dict, space, state) => {
                    let manner = self.placed(state.shading_manner(FILL), verdict);
                    traits = self.planner.traits(&space, None, manner, false)?;
                    self.shading_pattern(entry, dict, &space, manner)?
                }
                Pattern::Colored(cell) => self.nested(&cell, verdict)?,
                Pattern::Uncolored(cell) => {
                    let base = base
                        .as_ref()
                        .ok_or_else(|| damaged("the colour of a pattern"))?;
                    let (space, values) = plain(self, base)?;
                    words[0] = resources.name(
                        "ColorSpace",
                        b"",
                        Object::array([Object::name("Pattern"), space]),
                    );
                    words.push(values);
                    self.nested(&cell, verdict)?
                }
            };
            words.extend([resources.name("Pattern", name, pattern), operator("scn")]);
        }
        Ok(Setting {
            instructions: words.join(&b' '),
            traits,
            overprints,
        })
    }

    /// A space that names just these inks, so that they overprint in any mode, and their operands.
    fn in_inks(&mut self, restyled: &Restyled) -> Result<(Object, Vec<u8>)> {
        let paper = [(self.planner.plates.black, 0.0)];
        let inks = Some(&restyled.inks[..])
            .filter(|inks| !inks.is_empty())
            .unwrap_or(&paper);
        let (colorants, areas): (Vec<_>, Vec<_>) = inks
            .iter()
            .map(|&(plate, area)| (Colorant::Plate(plate), area))
            .unzip();
        let space = self
            .spaces
            .named(&colorants, &self.planner, &mut self.writer)?;
        Ok((space, operands(&areas)))
    }

    /// The converted colour's space, and its values as operands.
    fn plain_color(
        &mut self,
        space: &Arc<Space>,
        values: &[f32],
        manner: Manner,
    ) -> Result<(Object, Vec<u8>)> {
        let (base, values) = space.look_up(values.to_vec());
        let other = self.planner.other_black(&base, &values, manner)?;
        let (base, values) = other.unwrap_or((base, values));
        // Overprint mode does not reach through an indexed space.
        let skips_zeros = manner.skips_zeros && Arc::ptr_eq(&base, space);
        let mapping = self.planner.plan(
            &base,
            Some(&values),
            Manner {
                skips_zeros,
                ..manner
            },
        )?;
        if let (Some(unchanged), Kind::Inks(_)) = (&mapping.unchanged, &base.kind) {
            return Ok((unchanged.clone(), operands(&values)));
        }
        let Inked { colorants, areas } = mapping.convert(&values)?;
        let plates = &self.planner.plates;
        if plates.is_device_gray(&colorants) {
            return Ok((Object::name("DeviceGray"), operands(&[1.0 - areas[0]])));
        }
        let places: Option<Vec<usize>> = colorants
            .iter()
            .map(|&colorant| plates.process_index(colorant))
            .collect();
        // DeviceCMYK will do wherever it paints exactly these plates.
        let is_exact = match (manner.overprint, manner.skips_zeros) {
            (false, _) => true,
            (true, true) => areas.iter().all(|&area| rounded(area) > 0.0),
            (true, false) => colorants.len() == 4,
        };
        if let Some(places) = places.filter(|_| is_exact) {
            let mut cmyk = [0.0; 4];
            places
                .into_iter()
                .zip(areas)
                .for_each(|(place, area)| cmyk[place] = area);
            return Ok((Object::name("DeviceCMYK"), operands(&cmyk)));
        }
        Ok((
            self.spaces
                .named(&colorants, &self.planner, &mut self.writer)?,
            operands(&areas),
        ))
    }
}

pub(super) fn rounded(area: f32) -> f64 {
    (f64::from(area) * STEPS).round() / STEPS
}

pub(super) fn operands(areas: &[f32]) -> Vec<u8> {
    let mut text = Vec::new();
    for &area in areas {
        write_number(&mut text, rounded(area));
        text.push(b' ');
    }
    text.pop();
    text
}

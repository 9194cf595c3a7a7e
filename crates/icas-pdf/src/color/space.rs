//! What the values of a colour mean.

use std::sync::Arc;

use icas_profile::Lab;

use super::Function;
use super::cie::Cie;
use super::profile::Profile;
use crate::error::{Result, damaged};
use crate::syntax::{Name, Object};

pub(crate) struct Space {
    /// Different for each space of a conversion.
    pub(crate) serial: usize,
    pub(crate) kind: Kind,
}

pub(crate) enum Kind {
    /// DeviceGray, which is the black ink of this CMYK, with 0 as solid.
    BlackInk(Arc<Profile>),
    Profiled {
        profile: Arc<Profile>,
        /// Whether the content calls it DeviceRGB or DeviceCMYK. Overprint mode applies only then.
        is_device: bool,
    },
    Cie(Cie),
    /// Separation or DeviceN.
    Inks(Inks),
    Indexed {
        base: Arc<Space>,
        /// The base's values for each index.
        palette: Vec<f32>,
    },
    /// With the space of the colour that uncoloured patterns take.
    Pattern(Option<Arc<Space>>),
}

pub(crate) struct Inks {
    pub(super) names: Vec<Name>,
    pub(super) alternate: Arc<Space>,
    pub(super) tint_transform: Function,
    /// For each name, the Separation space that a DeviceN gives for it.
    pub(super) colorants: Vec<Option<Arc<Space>>>,
    /// The components that are not inks, but make up one colour of another space.
    pub(super) process: Option<Process>,
    /// What the process inks among the names mean.
    pub(super) cmyk: Arc<Profile>,
    /// The space as the PDF has it. `None` if it cannot stand in the result as it is.
    pub(crate) definition: Option<Object>,
}

/// The RGB, grey or Lab among the components of an NChannel space.
pub(crate) struct Process {
    pub(crate) space: Arc<Space>,
    /// The place of each of that space's components.
    pub(crate) places: Vec<usize>,
}

impl Process {
    /// The values for [`Self::space`] out of colours that have `channels` components.
    pub(super) fn pick(places: &[usize], colors: &[f32], channels: usize) -> Vec<f32> {
        let colors = colors.chunks_exact(channels);
        let picked = colors.flat_map(|color| places.iter().map(|&place| color[place]));
        picked.collect()
    }
}

impl Space {
    /// The part of an NChannel space that is not in inks.
    pub(crate) fn process(&self) -> Option<&Process> {
        match &self.kind {
            Kind::Inks(inks) => inks.process.as_ref(),
            _ => None,
        }
    }

    /// Whether it is DeviceRGB, or is defined by way of that.
    pub(crate) fn rests_on_device_rgb(&self) -> bool {
        match &self.kind {
            Kind::Indexed { base, .. } | Kind::Pattern(Some(base)) => base.rests_on_device_rgb(),
            Kind::Inks(inks) => {
                let mut spaces = inks.colorants.iter().flatten().chain([&inks.alternate]);
                spaces.any(|space| space.rests_on_device_rgb())
            }
            _ => self.is_device() && self.channels() == 3,
        }
    }

    pub(crate) fn channels(&self) -> usize {
        match &self.kind {
            Kind::BlackInk(_) | Kind::Indexed { .. } => 1,
            Kind::Profiled { profile, .. } => profile.channels(),
            Kind::Cie(Cie::Gray { .. }) => 1,
            Kind::Cie(_) => 3,
            Kind::Inks(inks) => inks.names.len(),
            Kind::Pattern(base) => base.as_ref().map_or(0, |base| base.channels()),
        }
    }

    /// What the lowest and the highest sample stand for, unless an image says otherwise.
    pub(crate) fn ranges(&self) -> Vec<[f64; 2]> {
        match &self.kind {
            Kind::Cie(cie) => cie.ranges(),
            _ => vec![[0.0, 1.0]; self.channels()],
        }
    }

    /// The colour that choosing the space sets.
    pub(crate) fn initial(&self) -> Vec<f32> {
        match &self.kind {
            Kind::Inks(inks) => vec![1.0; inks.names.len()],
            _ if self.is_device_cmyk() => vec![0.0, 0.0, 0.0, 1.0],
            _ => vec![0.0; self.channels()],
        }
    }

    pub(crate) fn is_device_cmyk(&self) -> bool {
        self.is_device() && self.channels() == 4
    }

    pub(crate) fn is_device(&self) -> bool {
        matches!(
            self.kind,
            Kind::Profiled {
                is_device: true,
                ..
            }
        )
    }

    /// Colours of an indexed space as values of its base. Others are returned as they are.
    pub(crate) fn look_up(self: &Arc<Self>, values: Vec<f32>) -> (Arc<Self>, Vec<f32>) {
        let Kind::Indexed { base, palette } = &self.kind else {
            return (self.clone(), values);
        };
        let channels = base.channels();
        let last = palette.len() / channels - 1;
        let entry =
            |index: f32| &palette[(index.round() as usize).min(last) * channels..][..channels];
        (
            base.clone(),
            values.into_iter().flat_map(entry).copied().collect(),
        )
    }

    /// The media-relative colours of values.
    pub(super) fn to_lab(&self, values: &[f32]) -> Result<Vec<Lab>> {
        let unit = |&value: &f32| f64::from(value.clamp(0.0, 1.0));
        match &self.kind {
            Kind::BlackInk(cmyk) => {
                let black = |gray| [0.0, 0.0, 0.0, 1.0 - unit(gray)];
                Ok(cmyk
                    .source
                    .to_lab(&values.iter().flat_map(black).collect::<Vec<_>>())?)
            }
            Kind::Profiled { profile, .. } => Ok(profile
                .source
                .to_lab(&values.iter().map(unit).collect::<Vec<_>>())?),
            Kind::Cie(cie) => {
                let colors = values.chunks_exact(self.channels());
                Ok(colors.map(|color| cie.to_lab(color)).collect())
            }
            Kind::Inks(inks) => {
                let mut alternate = Vec::new();
                for tints in values.chunks_exact(inks.names.len()) {
                    let tints: Vec<f64> = tints.iter().map(unit).collect();
                    let outputs = inks.alternate.channels();
                    inks.tint_transform.push(&tints, outputs, &mut alternate)?;
                }
                inks.alternate.to_lab(&alternate)
            }
            Kind::Indexed { .. } | Kind::Pattern(_) => Err(damaged("a spot colour's definition")),
        }
    }
}

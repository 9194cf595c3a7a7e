//! What marks are painted with.

use std::sync::Arc;

use super::{Channel, Field, Gradient, Inker, Mesh, Model, Picture};

/// A colour, a picture or a shading. Each of its colours has the values of its model, and then a
/// tint for each named channel.
pub struct Paint {
    /// Its colours.
    pub values: Values,
    /// A picture's own soft mask.
    pub opacity: Option<Picture>,
    /// What its process colour means. Spots alone have none.
    pub model: Option<Model>,
    /// The spots and other inks that it names.
    pub named: Vec<Channel>,
    /// How that process colour prints where nothing mixes with it. In a soft mask it does not.
    pub inker: Option<Inker>,
    /// Whether it leaves the inks that it does not name.
    pub overprints: bool,
    /// Which of cyan, magenta, yellow and black it so leaves.
    pub spared: [bool; 4],
    /// Whether a transfer curve has acted on its colours.
    pub is_transferred: bool,
    /// Whether it has inks of its own that its inker would not give, as near-black type has.
    pub(super) is_restyled: bool,
    /// Its place among the scene's mixtures.
    pub(super) mixture: usize,
}

/// A paint's colours.
pub enum Values {
    /// One colour.
    Flat {
        /// As it blends.
        values: Vec<f32>,
        /// The dot areas of the press's inks for its process part, where nothing mixes with it.
        inks: Vec<f32>,
    },
    /// Samples.
    Picture(Picture),
    /// An axial or a radial shading.
    Gradient(Arc<Gradient>),
    /// A shading that is a function of the place.
    Field(Arc<Field>),
    /// A shading of triangles or patches.
    Mesh(Arc<Mesh>),
}

impl Paint {
    /// Whether it is the same everywhere.
    pub fn is_flat(&self) -> bool {
        matches!(self.values, Values::Flat { .. }) && self.opacity.is_none()
    }

    /// Whether its process colours are all black, white or grey, if it has any.
    pub fn is_neutral(&self) -> bool {
        self.model
            .as_ref()
            .is_none_or(|model| model.channels() == 1)
    }

    /// Whether it marks every plate.
    pub fn is_registration(&self) -> bool {
        self.named.contains(&Channel::All) || self.named.contains(&Channel::Press)
    }

    /// Whether nothing beneath it shows.
    pub fn hides(&self) -> bool {
        !self.overprints && self.opacity.is_none()
    }

    /// Whether it overprints with nothing but spots and solid black.
    pub fn is_imprint(&self) -> bool {
        let is_solid =
            matches!(&self.values, Values::Flat { values, .. } if values.first() == Some(&0.0));
        let [cyan, magenta, yellow, black] = self.spared;
        self.overprints
            && self.opacity.is_none()
            && [cyan, magenta, yellow] == [true; 3]
            && (black || (self.is_neutral() && is_solid))
    }

    /// Whether it leaves one of the channels of a blending space as it is. Only CMYK has inks that
    /// can be left one by one.
    pub fn spares_process(&self, channel: usize, channels: usize) -> bool {
        match channels {
            4 => self.spared[channel],
            _ => self.spared == [true; 4],
        }
    }

    /// Whether it leaves a named channel as it is.
    pub fn spares_named(&self, channel: Channel) -> bool {
        self.overprints && !self.named.contains(&channel)
    }

    /// Whether its own inks are those that a mixture of the same colour gets.
    pub fn prints_like(&self, model: &Model, inker: &Inker) -> bool {
        let is_same = |own: &Inker| self.model.as_ref() == Some(model) && own.is_like(inker);
        !self.is_restyled && self.inker.as_ref().is_none_or(is_same)
    }
}

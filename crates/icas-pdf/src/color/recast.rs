//! Drawing a page in another space than the press's inks, for a report to compare with.

use std::fmt;
use std::sync::{Arc, Mutex, PoisonError};

use icas_profile::{Layout, Options, Source, Space};

use super::profile::Profile;
use super::{Links, Model};

/// The space in which a drawing gives its process colours, on the plates of cyan, magenta, yellow
/// and black. RGB is inverted there, so that paper is 0 as usual. CMYK takes the place of RGB and Lab
/// only, as it would in a RIP. One of these serves one drawing.
#[derive(Clone)]
pub struct Recast {
    to: Model,
    links: Arc<Mutex<Links>>,
}

/// The same, ready for the colours of one model.
#[derive(Clone)]
pub(super) struct Recasting {
    to: Model,
    links: Links,
    plates: [usize; 4],
}

impl Recast {
    /// Into an RGB or a CMYK space.
    pub fn new(source: Source) -> Self {
        let layout = match source.space() {
            Space::Cmyk => Layout::Cmyk,
            _ => Layout::Rgb,
        };
        // No profile of a document has this number.
        let profile = Arc::new(Profile::new(usize::MAX, source, false));
        Self {
            to: Model { layout, profile },
            links: Arc::default(),
        }
    }

    /// `None` if these colours are separated as usual.
    pub(super) fn of(
        &self,
        from: &Model,
        options: &Options,
        plates: [usize; 4],
    ) -> Option<Recasting> {
        if self.to.is_ink() && from.channels() != 3 {
            return None;
        }
        let mut links = self.links.lock().unwrap_or_else(PoisonError::into_inner);
        links.add(from, &self.to, options).ok()?;
        Some(Recasting {
            to: self.to.clone(),
            links: links.clone(),
            plates,
        })
    }
}

impl Recasting {
    /// Sets the planes of `inks`, for `count` pixels.
    pub(super) fn apply(&self, pixels: &[f32], from: &Model, count: usize, inks: &mut [f32]) {
        let values = self.links.convert(pixels, from, &self.to);
        for (pixel, color) in values.chunks_exact(self.to.channels()).enumerate() {
            for (plate, &value) in self.plates.iter().zip(color) {
                inks[plate * count + pixel] = if self.to.is_ink() { value } else { 1.0 - value };
            }
        }
    }
}

impl fmt::Debug for Recast {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Recast")
            .field(&self.to.profile.source.name())
            .finish()
    }
}

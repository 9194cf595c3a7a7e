//! Where the white goes, before any choke.

use std::ops::Range;

use crate::{Band, Colorant, ColorantKind, Object, Painter, Row, SOLID, Sheet};

/// White that follows the ink is solid under a dot area of one part in this many, which is 4%, and
/// fades out below that. So a soft edge stays soft, and a JPEG's noise on white takes little. Chosen.
const INK_GAIN: u16 = 25;

/// What says where something is painted.
#[derive(Clone, Copy)]
enum Sign {
    /// A picture's alpha, in this plane.
    Alpha(usize),
    /// A page's objects, of which white ones count too.
    Objects,
    Ink,
}

pub(super) struct Shape {
    given: Sheet,
    /// The same with one more plane, the last.
    sheet: Sheet,
    sign: Sign,
    /// The planes of the inks that are colours.
    colors: Vec<usize>,
    /// The planes of varnishes and guides.
    others: Vec<usize>,
}

impl Shape {
    pub(super) fn new(given: &Sheet, colors: Vec<usize>, follows_ink: bool) -> Self {
        let mut sheet = given.clone();
        // Only the number of planes matters to a window.
        sheet
            .colorants
            .push(Colorant::spot("", icas_core::Lab::default()));
        Self {
            sign: match follows_ink {
                false if given.has_alpha => Sign::Alpha(given.colorants.len()),
                false if given.has_objects => Sign::Objects,
                _ => Sign::Ink,
            },
            others: given.planes_of(&[ColorantKind::Finish, ColorantKind::Guide]),
            given: given.clone(),
            sheet,
            colors,
        }
    }

    pub(super) fn given(&self) -> &Sheet {
        &self.given
    }

    pub(super) fn sheet(&self) -> &Sheet {
        &self.sheet
    }

    pub(super) fn plane(&self) -> usize {
        self.given.planes()
    }

    pub(super) fn colors(&self) -> &[usize] {
        &self.colors
    }

    /// Paints what `before` does, and the shape.
    pub(super) fn painter<'a>(&'a self, mut before: Painter<'a>) -> Painter<'a> {
        let mut given = Band::new(&self.given);
        let mut scratch = Vec::new();
        Box::new(move |band| {
            given.start(band.rows());
            before(&mut given)?;
            for y in band.rows() {
                if given.repeats(y) {
                    band.repeat(y);
                } else {
                    band.row_mut(y).copy(given.row(y), 0);
                    self.paint(given.row(y), band.row_mut(y), &mut scratch);
                }
            }
            Ok(())
        })
    }

    fn paint(&self, from: &Row, to: &mut Row, scratch: &mut Vec<u16>) {
        match self.sign {
            Sign::Alpha(plane) => to.copy_plane(self.plane(), from, plane, 0),
            Sign::Ink => {
                let columns = from.inked_in(&self.colors);
                heaviest(from, &self.colors, columns.clone(), scratch);
                for (white, ink) in to.paint(self.plane(), columns).iter_mut().zip(&*scratch) {
                    *white = ink.saturating_mul(INK_GAIN);
                }
            }
            Sign::Objects => {
                let columns = from.covered();
                let has_any =
                    |planes: &[usize], x| planes.iter().any(|&plane| from.tones(plane)[x] > 0);
                for (x, white) in columns.clone().zip(to.paint(self.plane(), columns)) {
                    // A die line or a varnish on bare material is not a white object.
                    let is_bare = from.objects()[x] == Object::Paper
                        || (has_any(&self.others, x) && !has_any(&self.colors, x));
                    *white = if is_bare { 0 } else { SOLID };
                }
            }
        }
    }
}

/// The largest dot area among some planes, for each of some columns.
pub(super) fn heaviest(row: &Row, planes: &[usize], columns: Range<usize>, most: &mut Vec<u16>) {
    most.clear();
    most.resize(columns.len(), 0);
    for &plane in planes {
        for (most, &tone) in most.iter_mut().zip(&row.tones(plane)[columns.clone()]) {
            *most = tone.max(*most);
        }
    }
}

//! The colours that must stay as they are somewhere, and so keep that one build everywhere.

use std::collections::HashSet;

use super::Job;
use super::paint::pens;
use crate::color::Traits;
use crate::content::{ColorKey, Interpreter, Nested, Painted, Step, Survey};
use crate::error::Result;
use crate::syntax::{Id, Object};

#[derive(Default)]
pub(super) struct Held {
    colors: HashSet<ColorKey>,
    /// Images and shadings.
    objects: HashSet<Id>,
    /// The surveys that have been gone through, each with whether it was held as a whole.
    seen: HashSet<(usize, [bool; 2])>,
}

impl Held {
    pub(super) fn has_color(&self, color: &ColorKey) -> bool {
        !self.colors.is_empty() && self.colors.contains(color)
    }

    pub(super) fn has_object(&self, entry: &Object) -> bool {
        entry.as_id().is_some_and(|id| self.objects.contains(&id))
    }
}

impl Job<'_> {
    /// Notes what is held in a page or a form, which may be held as a whole.
    pub(super) fn gather_held(
        &mut self,
        nested: &Nested,
        survey: &Survey,
        is_held: bool,
    ) -> Result<()> {
        let holding = Traits::BLENDS | Traits::PARTIAL_OVERPRINT | Traits::COVERING_OVERPRINT;
        let holds = is_held || survey.mixing(self.names_press_inks).has(holding);
        if !holds
            || !self
                .held
                .seen
                .insert((survey.serial, [is_held, self.names_press_inks]))
        {
            return Ok(());
        }
        let document = self.document;
        let content = nested.content(document)?;
        let mut reader =
            Interpreter::new(document, &content, &nested.resources, nested.state.clone());
        let mut place = 0;
        while let Some(step) = reader.step(&mut self.planner.spaces)? {
            let Step::Paint(paint) = step else {
                continue;
            };
            let is_held = is_held || survey.verdict(place, self.names_press_inks).held;
            place += 1;
            match &paint.what {
                Painted::Form(_, entry) => {
                    let spaces = &mut self.planner.spaces;
                    let form =
                        Nested::form(document, spaces, entry, reader.resources, &reader.state)?;
                    let inner = self.surveyor.nested(&mut self.planner, &form)?;
                    self.gather_held(&form, &inner, is_held)?;
                }
                _ if !is_held => {}
                Painted::Image(_, entry, _) | Painted::Shading(_, entry, _) => {
                    self.held.objects.extend(entry.as_id());
                }
                what => {
                    let colors = pens(what).filter_map(|pen| reader.state.pens[pen].color.as_ref());
                    self.held.colors.extend(colors.map(|color| color.key()));
                }
            }
        }
        Ok(())
    }
}

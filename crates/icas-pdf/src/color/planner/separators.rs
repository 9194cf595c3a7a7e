//! Builds each separator once, with the black that suits its objects.

use std::sync::Arc;

use icas_profile::{Black, Intent, Layout, Separator};

use super::{Manner, Planner};
use crate::color::profile::Profile;
use crate::error::Result;

/// What tells one separator from another.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Recipe {
    profile: usize,
    intent: Intent,
    compensation: bool,
    black: Black,
    process_only: bool,
    keeps_gray: bool,
}

impl Planner<'_> {
    /// One black serves for pictures, fills and type, so that a colour has one build throughout. For
    /// all that two inks and black can print, heavy is the same as min-ink.
    pub(super) fn black(&self, manner: Manner) -> Black {
        // Blending in inks comes nearest to blending in RGB when C, M and Y carry the colour.
        let usual = if manner.held {
            Black::Light
        } else {
            Black::Heavy
        };
        self.settings.black.unwrap_or(usual)
    }

    /// The separator, and the plate of each of its inks. With `process`, it has only those four.
    pub(super) fn separator(
        &mut self,
        profile: &Profile,
        layout: Layout,
        manner: Manner,
        process: Option<[usize; 4]>,
    ) -> Result<(Arc<Separator>, Vec<usize>)> {
        let settings = self.settings;
        let process = process.filter(|_| self.plates.count() > 4);
        let recipe = Recipe {
            profile: profile.serial,
            intent: settings.intent.unwrap_or(manner.intent),
            compensation: settings.options.black_point_compensation
                && manner.compensation != Some(false),
            // Grey prints in black alone whatever the mode, so it can share the commonest table.
            black: match layout {
                Layout::Gray => self.black(Manner::default()),
                _ => self.black(manner),
            },
            process_only: process.is_some(),
            keeps_gray: manner.is_page && layout == Layout::Rgb,
        };
        let plates = process.map_or_else(|| (0..self.plates.count()).collect(), Vec::from);
        if let Some((_, separator)) = self.separators.iter().find(|(known, _)| *known == recipe) {
            return Ok((separator.clone(), plates));
        }
        let mut options = settings.options.clone();
        options.intent = recipe.intent;
        options.black_point_compensation = recipe.compensation;
        options.black = recipe.black;
        options.keep_gray |= recipe.keeps_gray;
        options.keep_black |= recipe.keeps_gray;
        let four_inks = process.map(|plates| {
            let names = plates.map(|plate| self.press.inks()[plate].letter());
            self.press.with_inks(&String::from_iter(names))
        });
        let four_inks = four_inks.transpose()?;
        let press = four_inks.as_ref().unwrap_or(self.press);
        let separator = Arc::new(Separator::new(press, &profile.source, &options)?);
        self.separators.push((recipe, separator.clone()));
        Ok((separator, plates))
    }
}

//! Converts one page.

use icas_profile::Cmyk;

use super::Job;
use crate::color::Traits;
use crate::content::{Nested, Note, State, Survey, Verdict};
use crate::error::Result;
use crate::syntax::{Dict, Object, Page};
use crate::{Concern, Rasterize, standard};

impl Job<'_> {
    pub(super) fn convert_page(&mut self, page: &Page) -> Result<()> {
        let document = self.document;
        let state = State::of_page(document, &mut self.planner.spaces, &page.dict)?;
        let nested = Nested::page(
            document,
            &mut self.planner.spaces,
            &page.dict,
            state.clone(),
        )?;
        let content = nested.content(document)?;
        self.surveyor.work = 0;
        let survey = self.surveyor.stream(&mut self.planner, &nested, &content)?;
        self.names_press_inks = survey.traits.has(Traits::NAMES_PRESS_INK);

        let concerns = self.blending_concerns(&survey);
        let renderer = self
            .rasterize
            .filter(|(pages, _)| *pages == Rasterize::All || !concerns.is_empty());
        self.take_notes(&survey, renderer.is_none());
        let mut dict = page.dict.clone();
        // These hold the old colours: a thumbnail, and a program's own copy of the artwork.
        dict.remove(&["Thumb", "PieceInfo", "OutputIntents"]);
        let (content, resources) = match renderer {
            Some((_, renderer)) => {
                dict.remove(&["Group"]);
                self.rasterize_page(renderer, &nested, survey.traits)?
            }
            None => {
                concerns.into_iter().for_each(|concern| self.warn(concern));
                self.convert_group(&nested, &mut dict)?;
                self.rewrite(&nested, &content, &survey, Verdict::default())?
            }
        };
        dict.set(
            "Contents",
            self.writer.add_stream(Dict::default(), &content)?,
        );
        dict.set("Resources", self.writer.add(&resources.into())?);
        self.convert_annotations(&mut dict, &nested.resources, &state)?;
        let spaces = &mut self.planner.spaces;
        let damaged = std::mem::take(&mut spaces.met_damaged_profile);
        if let Some(concern) = spaces.met_unknown_intent.take() {
            self.warn(concern);
        }
        if damaged {
            self.warn(Concern::DamagedProfile);
        }
        if self.settings.pdfx {
            standard::fit_page(document, &mut dict, self.page, &mut self.checks);
        }
        self.writer.replace(page.id, Object::Dict(dict));
        Ok(())
    }

    fn blending_concerns(&self, survey: &Survey) -> Vec<Concern> {
        let mixing =
            survey.mixing(self.names_press_inks) | survey.traits.only(Traits::FADED_IN_RGB);
        let nothing_changes = self.settings.options.cmyk == Cmyk::Keep
            && !survey.traits.has(Traits::NOT_INKS | Traits::CONVERTED_SPOT);
        let concerns = [
            (Traits::BLENDS, Concern::BlendMode),
            (
                Traits::PARTIAL_OVERPRINT | Traits::COVERING_OVERPRINT,
                Concern::Overprint,
            ),
            (
                Traits::RGB_OPACITY | Traits::FADED_IN_RGB,
                Concern::RgbOpacity,
            ),
            (Traits::SPOT_OVERPRINT, Concern::SpotOverprint),
        ];
        let found = concerns
            .into_iter()
            .filter(|(traits, _)| mixing.has(*traits) && !nothing_changes);
        found.map(|(_, concern)| concern).collect()
    }

    /// Reports what a page or an appearance holds. If it has not `survived`, it bars no standard.
    pub(super) fn take_notes(&mut self, survey: &Survey, survived: bool) {
        for note in &survey.notes {
            if survived {
                self.checks.note(note, self.page);
            }
            match note {
                Note::FontAbsent(name, true) => self.warn(Concern::FontMissing(name.clone())),
                Note::TransferCurve if survived => self.warn(Concern::TransferCurve),
                _ => {}
            }
        }
        if survey.traits.has(Traits::WHITE_OVERPRINT) {
            self.warn(Concern::WhiteOverprint);
        }
        let keeps_values = self.settings.options.cmyk != Cmyk::Reseparate;
        if keeps_values && survey.traits.has(Traits::FOREIGN_CMYK) {
            self.warn(Concern::ProfileIgnored);
        }
    }

    /// Makes a page's or a form's group blend in CMYK. In any other space, a renderer would take
    /// the converted inks back into it. A grey group stays, because it is meant to print in black.
    pub(super) fn convert_group(&mut self, nested: &Nested, dict: &mut Dict) -> Result<()> {
        let Some(mut group) = nested.group.clone().filter(|group| group.has("CS")) else {
            return Ok(());
        };
        let named = self.document.dict(&nested.resources, "ColorSpace");
        let space = self
            .planner
            .spaces
            .parse(group.entry("CS"), &nested.state.devices, &named)?;
        group.set(
            "CS",
            Object::name(if space.channels() == 1 {
                "DeviceGray"
            } else {
                "DeviceCMYK"
            }),
        );
        dict.set("Group", group);
        Ok(())
    }
}

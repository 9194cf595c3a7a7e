//! Converts one page.

use icas_profile::Cmyk;

use super::Job;
use super::sieve::Sieve;
use super::stream::Source;
use crate::color::Traits;
use crate::content::{Nested, Note, State, Survey, Verdict};
use crate::error::Result;
use crate::syntax::{Dict, Object, Page};
use crate::{Concern, Rasterize, standard};

impl Job<'_> {
    /// The state in which a page begins, and its content.
    fn open_page(&mut self, page: &Page) -> Result<(State, Nested)> {
        let spaces = &mut self.planner.spaces;
        let state = State::of_page(self.document, spaces, &page.dict)?;
        let nested = Nested::page(self.document, spaces, &page.dict, state.clone())?;
        Ok((state, nested))
    }

    /// The first reading, which all pages get before any is written.
    pub(super) fn survey_page(&mut self, page: &Page) -> Result<Survey> {
        let (_, nested) = self.open_page(page)?;
        self.surveyor.work = 0;
        let content = nested.content(self.document)?;
        let survey = self.surveyor.stream(&mut self.planner, &nested, &content)?;
        drop(content);
        self.names_press_inks = survey.traits.has(Traits::NAMES_PRESS_INK);
        if !self.flattens() && self.rasterize.is_none() {
            self.gather_held(&nested, &survey, false)?;
        }
        self.planner.report_page(&mut self.report, self.page);
        Ok(survey)
    }

    pub(super) fn convert_page(&mut self, page: &Page, survey: &Survey) -> Result<()> {
        let document = self.document;
        let (state, nested) = self.open_page(page)?;
        self.surveyor.work = 0;
        self.names_press_inks = survey.traits.has(Traits::NAMES_PRESS_INK);
        self.scale = Some(
            document
                .get(&page.dict, "UserUnit")
                .as_number()
                .unwrap_or(1.0),
        );
        let is_wanted =
            |pages| pages == Rasterize::All || !self.blending_concerns(survey).is_empty();
        let renderer = self.rasterize.filter(|(pages, _)| is_wanted(*pages));
        let mut dict = page.dict.clone();
        // These hold the old colours: a thumbnail, and a program's own copy of the artwork.
        dict.remove(&["Thumb", "PieceInfo", "OutputIntents"]);
        let (mut content, mut resources) = match renderer {
            Some((_, renderer)) => {
                dict.remove(&["Group"]);
                self.rasterize_page(renderer, &nested, survey.traits)?
            }
            None => {
                self.convert_group(&nested, &mut dict)?;
                self.page_content(Source {
                    nested: &nested,
                    content: &nested.content(document)?,
                    survey,
                    outer: Verdict::default(),
                    sieve: Sieve::All,
                })?
            }
        };
        self.take_notes(survey, renderer.is_none() && !self.drops_text(survey));
        if let Some(renderer) = self.underbase {
            self.add_underbase(renderer, &nested.dict, &mut content, &mut resources)?;
        }
        dict.set(
            "Contents",
            self.writer.add_stream(Dict::default(), &content)?,
        );
        dict.set("Resources", self.writer.add(&resources.into())?);
        self.convert_annotations(&mut dict, &nested.resources, &state)?;
        self.planner.report_page(&mut self.report, self.page);
        if let Some(standard) = self.standard() {
            standard::fit_page(document, standard, &mut dict, self.page, &mut self.checks);
        }
        self.writer.replace(page.id, Object::Dict(dict));
        Ok(())
    }

    /// Whether a page that becomes one picture loses its invisible text, which would bar PDF/X.
    pub(super) fn drops_text(&self, survey: &Survey) -> bool {
        let is_picture = self
            .flattening
            .is_some_and(|flattening| flattening.pages == Some(Rasterize::All));
        is_picture && self.settings.pdfx && !survey.notes.is_empty()
    }

    /// Warns of what may go wrong on a page that cannot be drawn, going by its objects' boxes.
    pub(super) fn guess_concerns(&mut self, survey: &Survey) {
        for concern in self.blending_concerns(survey) {
            self.warn(concern);
        }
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
            // What is left of these after flattening is seen as it is written.
            let is_gone = match note {
                Note::FontAbsent(..) => false,
                Note::TransferCurve => self.flattens(),
                Note::Forbidden(_) => self.is_1a(),
            };
            let survived = survived && !is_gone;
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

    /// Makes a page's or a form's group blend in the output intent's space. In any other space, a renderer would take
    /// the converted inks back into it. A grey group stays, because it is meant to print in black.
    pub(super) fn convert_group(&mut self, nested: &Nested, dict: &mut Dict) -> Result<()> {
        if self.is_1a() {
            dict.remove(&["Group"]);
            return Ok(());
        }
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
                self.planner.plates.device_space()
            }),
        );
        dict.set("Group", group);
        Ok(())
    }
}

//! A page on which objects mix: its faults are measured, and flattened or warned of.

use icas_profile::Cmyk;

use super::resources::Resources;
use super::sieve::Sieve;
use super::stream::Source;
use super::{Job, Output};
use crate::color::Traits;
use crate::content::Note;
use crate::error::Result;
use crate::flatten::{Excerpt, Faults, Flattening, Level, Plan, Sight, Unit, Way, omitted, units};
use crate::scene::{Drawing, Scene};
use crate::syntax::{Dict, Document, Object};
use crate::{Concern, Rasterize, Settings};

impl<'a> Job<'a> {
    /// The new content of a page and its resources.
    pub(super) fn page_content(&mut self, source: Source<'_>) -> Result<(Vec<u8>, Dict)> {
        let traits = source.survey.traits;
        let has_marks = traits.has(Traits::FOUR_SOLIDS)
            && ["TrimBox", "BleedBox"]
                .iter()
                .any(|key| source.nested.dict.has(key));
        let mixes = traits.has(Traits::SEEN_THROUGH)
            || (traits.has(Traits::OVERPRINTS) && traits.has(Traits::COLORED));
        let has_curve = source.survey.notes.contains(&Note::TransferCurve);
        let flattening = self.flattening.filter(|flattening| {
            mixes
                || (has_curve && self.flattens())
                || self.is_1a()
                || flattening.pages == Some(Rasterize::All)
        });
        let scene = match flattening.is_some() || has_marks {
            true => self.scene(),
            false => Ok(None),
        };
        // Conversion takes pages that drawing refuses, such as those with a damaged font.
        let scene = if self.flattens() {
            scene?
        } else {
            scene.unwrap_or(None)
        };
        if flattening.is_none() || scene.is_none() {
            self.guess_concerns(source.survey);
        }
        let Some(scene) = scene else {
            return self.rewrite(source);
        };
        let units = units(&scene);
        let mut resources = Resources::new(self.document, &source.nested.resources);
        let content = match flattening {
            Some(flattening) if flattening.pages == Some(Rasterize::All) => {
                self.all_as_pixels(flattening, source, (&scene, &units), &mut resources)?
            }
            Some(flattening) if self.flattens() => {
                let plan = self.plan(flattening, source, (&scene, &units))?;
                self.in_layers(source, &scene, &plan, &mut resources)?
            }
            _ => {
                let plan = Plan::new(&scene, &units, |_| false);
                if flattening.is_some_and(|flattening| {
                    self.measure(flattening, source, (&scene, &units)).is_err()
                }) {
                    self.guess_concerns(source.survey);
                }
                self.in_layers(source, &scene, &plan, &mut resources)?
            }
        };
        Ok((content, resources.finish()))
    }

    fn scene(&mut self) -> Result<Option<Scene>> {
        let drawing = match &mut self.drawing {
            Some(drawing) => drawing,
            empty => empty.insert(Drawing::new(self.document, self.press, self.settings)?),
        };
        drawing.page(self.page).map(Some)
    }

    fn sight<'s>(
        &self,
        flattening: Flattening<'s>,
        page: (&'s Scene, &'s [Unit]),
    ) -> Result<Option<Sight<'s>>>
    where
        'a: 's,
    {
        Sight::new(
            flattening.canvas,
            self.press,
            page,
            self.ink_limit().into(),
            !self.flattens(),
        )
    }

    /// Warns of the faults that the page's conversion has.
    fn measure(
        &mut self,
        flattening: Flattening<'_>,
        source: Source<'_>,
        page: (&Scene, &[Unit]),
    ) -> Result<()> {
        let Some(sight) = self.sight(flattening, page)? else {
            return Ok(());
        };
        let faults = match page.1.iter().any(|unit| unit.way > Way::Black) {
            true => self.try_converting(source, &sight)?,
            false => sight.of_black()?,
        };
        for concern in sight.concerns(&faults) {
            self.warn(concern);
        }
        Ok(())
    }

    /// Chooses the objects to flatten: those that the standard forbids, and those that mix wrongly.
    fn plan(
        &mut self,
        flattening: Flattening<'_>,
        source: Source<'_>,
        page: (&Scene, &[Unit]),
    ) -> Result<Plan> {
        let (scene, units) = page;
        let is_1a = self.is_1a();
        // Overprint with a converted spot is imitated by a blend mode.
        let has_recipe = units.iter().any(|unit| unit.has_recipe);
        let must = |unit: &Unit| match unit.way {
            Way::Opaque => false,
            Way::Spot | Way::Black => is_1a && unit.is_bound,
            Way::Overprint => is_1a && (unit.is_bound || has_recipe),
            Way::Transparent => is_1a,
            Way::Transferred => true,
        };
        let is_open = |ways: &[Way]| {
            units
                .iter()
                .any(|unit| ways.contains(&unit.way) && !must(unit))
        };
        let mixing = [Way::Overprint, Way::Transparent];
        let mut faults = [None, None];
        if (is_open(&mixing) || is_open(&[Way::Black]))
            && let Some(sight) = self.sight(flattening, page)?
        {
            faults = [
                is_open(&mixing)
                    .then(|| self.try_converting(source, &sight))
                    .transpose()?,
                is_open(&[Way::Black])
                    .then(|| sight.of_black())
                    .transpose()?,
            ];
        }
        let is_wrong = |unit: &Unit| {
            let faults = &faults[usize::from(unit.way == Way::Black)];
            unit.way >= Way::Black && faults.as_ref().is_some_and(|faults| faults.touch(unit))
        };
        Ok(Plan::new(scene, units, |unit| must(unit) || is_wrong(unit)))
    }

    /// Converts the page into a file of its own in memory, and draws that.
    fn try_converting(&mut self, source: Source<'_>, sight: &Sight<'_>) -> Result<Faults> {
        let draft = Output::new(self.document, None, self.document.version(), false)?;
        let output = self.swap_output(draft);
        let written = self.write_draft(source);
        self.swap_output(output);
        let mut settings = Settings::default();
        settings.options.cache = self.settings.options.cache.clone();
        settings.options.cmyk = Cmyk::Keep;
        let document = Document::from_bytes(written?)?;
        sight.of_conversion(&Drawing::new(&document, self.press, &settings)?.page(1)?)
    }

    fn write_draft(&mut self, source: Source<'_>) -> Result<Vec<u8>> {
        let (content, resources) = self.rewrite(source)?;
        let mut page = source.nested.dict.only(&["Type", "MediaBox", "UserUnit"]);
        self.convert_group(source.nested, &mut page)?;
        if !page.has("Group") {
            // As the output intent will have it.
            page.set("Group", Dict::of([("CS", Object::name("DeviceCMYK"))]));
        }
        page.set("Resources", resources);
        page.set(
            "Contents",
            self.writer.add_stream(Dict::default(), &content)?,
        );
        let pages = Dict::of([("Kids", Object::array([self.writer.add(&page.into())?]))]);
        let mut catalog = self.document.catalog().only(&["OCProperties"]);
        catalog.set("Pages", self.writer.add(&pages.into())?);
        self.writer
            .replace(self.document.catalog_id(), catalog.into());
        self.writer.finish(Dict::default())
    }

    /// The objects below, the pieces, and the objects above.
    fn in_layers(
        &mut self,
        source: Source<'_>,
        scene: &Scene,
        plan: &Plan,
        resources: &mut Resources<'a>,
    ) -> Result<Vec<u8>> {
        let level = |level| Source {
            sieve: Sieve::Level(level, &plan.fates),
            ..source
        };
        let (Some(area), Some(flattening)) = (plan.area, self.flattening) else {
            return self.rewrite_into(
                if plan.is_idle {
                    source
                } else {
                    level(Level::Below)
                },
                resources,
            );
        };
        let below = self.rewrite_into(level(Level::Below), resources)?;
        let above = self.rewrite_into(level(Level::Above), resources)?;
        let excerpt = Excerpt {
            scene,
            area,
            dpi: flattening.dpi,
            omitted: &plan.above,
        };
        let pieces = self.pieces(flattening, excerpt, &plan.beside, resources)?;
        self.note_drawn();
        Ok([below, pieces, above].concat())
    }

    /// One picture of the page, over its text.
    fn all_as_pixels(
        &mut self,
        flattening: Flattening<'_>,
        source: Source<'_>,
        (scene, units): (&Scene, &[Unit]),
        resources: &mut Resources<'a>,
    ) -> Result<Vec<u8>> {
        let mut content = Vec::new();
        if !self.drops_text(source.survey) {
            content = self.rewrite_into(
                Source {
                    sieve: Sieve::Text,
                    ..source
                },
                resources,
            )?;
        }
        let omitted = &omitted(scene, units, |unit| unit.is_annotation);
        let excerpt = Excerpt {
            scene,
            area: scene.media,
            dpi: flattening.dpi,
            omitted,
        };
        content.extend(self.whole_picture(flattening, excerpt, resources)?);
        self.note_drawn();
        Ok(content)
    }

    /// What drawing could not do as the file asks is now part of the page.
    fn note_drawn(&mut self) {
        self.report.rasterized.push(self.page);
        let warnings = self
            .drawing
            .as_ref()
            .map(|drawing| drawing.report().warnings);
        for warning in warnings.into_iter().flatten() {
            let is_drawn = matches!(
                warning.concern,
                Concern::GlyphsMissing(_) | Concern::NotApplied(_)
            );
            if is_drawn && warning.pages.contains(&self.page) {
                self.warn(warning.concern);
            }
        }
    }
}

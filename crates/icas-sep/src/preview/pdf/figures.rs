//! The figures of a PDF's report, as its JSON has them. Amounts of ink are in percent.

use std::path::Path;

use icas_pdf::{Fate, Report, Spot};
use icas_plates::{Colorant, ColorantKind, InkCount, Sheet};
use icas_profile::Press;
use serde::Serialize;

use crate::Job;
use crate::pdf::PdfSummary;
use crate::text::rounded;

/// What no conversion changes.
const NEVER_CONVERTED: &str = "Soft masks are opacity and not ink, and annotations that do not print \
    reach no plate, so neither was converted. The spots All and None keep their meaning.";

#[derive(Serialize)]
pub(super) struct Figures {
    pub(super) input: String,
    pub(super) press: String,
    pub(super) inks: Vec<String>,
    pub(super) ink_limit: f64,
    pub(super) page_count: usize,
    pub(super) sources: Vec<String>,
    /// Over the pages that were rendered.
    #[serde(flatten)]
    pub(super) whole: InkFigures,
    pub(super) spots: Vec<SpotFigures>,
    pub(super) warnings: Vec<String>,
    pub(super) left_alone: Vec<String>,
    pub(super) pages: Vec<PageFigures>,
    pub(super) findings: Vec<icas_check::Finding>,
}

/// The press's inks and the converted spots count. Spots that keep their plates do not.
#[derive(Clone, Copy, Serialize)]
pub(super) struct InkFigures {
    pub(super) mean_total_ink_before: f64,
    pub(super) mean_total_ink: f64,
    /// As a share of the ink before.
    pub(super) ink_saved: f64,
    pub(super) highest_total_ink_before: f64,
    pub(super) highest_total_ink: f64,
}

#[derive(Serialize)]
pub(super) struct PageFigures {
    pub(super) page: usize,
    pub(super) dpi: f64,
    pub(super) rasterized: bool,
    #[serde(flatten)]
    pub(super) ink: InkFigures,
    pub(super) coverage: Vec<Coverage>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub(super) ink_zones: Vec<serde_json::Value>,
    /// Its pixels, by which it weighs in the whole.
    #[serde(skip)]
    area: f64,
}

#[derive(Serialize)]
pub(super) struct Coverage {
    pub(super) ink: String,
    pub(super) before: f64,
    pub(super) mean: f64,
}

/// A page whose ink has been counted.
pub(super) struct Counted {
    pub(super) sheet: Sheet,
    pub(super) count: InkCount,
}

/// A spot colour, and what became of it.
#[derive(Serialize)]
pub(crate) struct SpotFigures {
    pub(crate) name: String,
    /// `kept`, `technical`, `press-ink` or `converted`.
    pub(super) fate: &'static str,
    pub(super) lab: [f64; 3],
    /// `library` or `pdf`.
    pub(super) color_from: &'static str,
    /// The solid's inks, in the press's order.
    recipe: Option<Vec<RecipeInk>>,
    pub(super) delta_e: Option<f64>,
    /// As an instrument would read it, with the paper's colour.
    measured_delta_e: Option<f64>,
    /// Whether its colour is only that of CMYK or RGB values.
    stand_in: bool,
    /// Whether its recipe is the library's.
    fixed: bool,
}

#[derive(Serialize)]
struct RecipeInk {
    ink: String,
    percent: f64,
}

impl SpotFigures {
    pub(crate) fn new(spot: &Spot, press: &Press) -> Self {
        let (fate, converted) = match &spot.fate {
            Fate::Converted { areas, delta_e } => ("converted", Some((areas, delta_e))),
            Fate::Technical => ("technical", None),
            Fate::PressInk => ("press-ink", None),
            _ => ("kept", None),
        };
        let ink = |(ink, area): (&icas_profile::Ink, &f64)| RecipeInk {
            ink: ink.name().into(),
            percent: rounded(100.0 * area, 1),
        };
        Self {
            name: spot.name.clone(),
            fate,
            lab: <[f64; 3]>::from(spot.color).map(|value| rounded(value, 2)),
            color_from: if spot.from_library { "library" } else { "pdf" },
            recipe: converted.map(|(areas, _)| press.inks().iter().zip(areas).map(ink).collect()),
            delta_e: converted.map(|(_, delta_e)| rounded(*delta_e, 2)),
            measured_delta_e: spot.measured_delta_e.map(|delta_e| rounded(delta_e, 2)),
            stand_in: spot.is_stand_in,
            fixed: spot.is_fixed,
        }
    }

    /// Its recipe, or why it has none.
    pub(crate) fn outcome(&self) -> String {
        let Some((recipe, delta_e)) = self.recipe.as_ref().zip(self.delta_e) else {
            return match self.fate {
                "technical" => "kept, since it is a guide, a coating or a special ink",
                "press-ink" => "prints on the press's own plate of that name",
                _ => "kept on its own plate",
            }
            .into();
        };
        let used = recipe.iter().filter(|ink| ink.percent > 0.0);
        let inks: Vec<String> = used
            .map(|ink| format!("{} {}%", ink.ink, ink.percent))
            .collect();
        let inks = if inks.is_empty() {
            "no ink".into()
        } else {
            inks.join(", ")
        };
        let fixed = if self.fixed {
            ", as the library fixes it"
        } else {
            ""
        };
        let measured = self.measured_delta_e.unwrap_or(delta_e);
        let aim = match (self.stand_in, self.color_from) {
            (false, _) => "",
            (true, "pdf") => ", but only from the PDF's stand-in for the ink",
            (true, _) => ", but only from the library's CMYK or RGB",
        };
        format!("{inks}{fixed}; ΔE00 {delta_e:.1}, or {measured:.1} on an instrument{aim}")
    }
}

impl InkFigures {
    /// Each pair is before and after.
    fn new(means: [f64; 2], highest: [f64; 2]) -> Self {
        let saved = if means[0] > 0.0 {
            100.0 * (1.0 - means[1] / means[0])
        } else {
            0.0
        };
        Self {
            mean_total_ink_before: rounded(means[0], 3),
            mean_total_ink: rounded(means[1], 3),
            ink_saved: rounded(saved, 1),
            highest_total_ink_before: rounded(highest[0], 1),
            highest_total_ink: rounded(highest[1], 1),
        }
    }
}

impl Counted {
    /// Each plate with its mean dot area.
    fn plates(&self) -> Vec<(&Colorant, f64)> {
        let means = self.count.means().into_iter().map(|mean| mean.0);
        self.sheet.colorants.iter().zip(means).collect()
    }
}

impl PageFigures {
    pub(super) fn new(page: usize, before: &Counted, after: &Counted, report: &Report) -> Self {
        let is_converted = |plate: &Colorant| {
            let mut spots = report.spots.iter();
            spots.any(|spot| spot.name == plate.name && matches!(spot.fate, Fate::Converted { .. }))
        };
        let counts = |plate: &Colorant| plate.kind == ColorantKind::Process || is_converted(plate);
        let [old, new] = [before, after].map(Counted::plates);
        let total = |plates: &Vec<(&Colorant, f64)>| {
            let counted = plates.iter().filter(|(plate, _)| counts(plate));
            counted.map(|(_, mean)| mean).sum()
        };
        let row = |&(plate, before): &(&Colorant, f64)| {
            let kept = new.iter().find(|(kept, _)| kept.name == plate.name);
            Coverage {
                ink: plate.name.clone(),
                before: rounded(before, 3),
                mean: rounded(kept.map_or(0.0, |&(_, mean)| mean), 3),
            }
        };
        let sheet = &after.sheet;
        Self {
            page,
            dpi: sheet.dpi.map_or(0.0, |dpi| dpi[0]),
            rasterized: false,
            ink: InkFigures::new(
                [&old, &new].map(total),
                [before, after].map(|page| page.count.highest_total().0),
            ),
            coverage: old.iter().map(row).collect(),
            ink_zones: Vec::new(),
            area: f64::from(sheet.width) * f64::from(sheet.height),
        }
    }
}

impl Figures {
    pub(super) fn new(
        job: &Job,
        input: &Path,
        summary: &PdfSummary,
        mut pages: Vec<PageFigures>,
    ) -> Self {
        let press = job.press();
        let report = &summary.report;
        for page in &mut pages {
            page.rasterized = report.rasterized.contains(&page.page);
        }
        let area: f64 = pages.iter().map(|page| page.area).sum();
        let mean = |of: fn(&InkFigures) -> f64| {
            pages
                .iter()
                .map(|page| of(&page.ink) * page.area / area)
                .sum()
        };
        let highest =
            |of: fn(&InkFigures) -> f64| pages.iter().map(|page| of(&page.ink)).fold(0.0, f64::max);
        let spots: Vec<SpotFigures> = report
            .spots
            .iter()
            .map(|spot| SpotFigures::new(spot, press))
            .collect();
        let kept = spots
            .iter()
            .filter(|spot| matches!(spot.fate, "kept" | "technical"));
        let held = report
            .warnings
            .iter()
            .filter(|warning| warning.concern.is_left_alone());
        let mut left_alone: Vec<String> = held.map(ToString::to_string).collect();
        left_alone.extend(
            kept.map(|spot| format!("The spot colour {:?} was {}.", spot.name, spot.outcome())),
        );
        left_alone.push(NEVER_CONVERTED.into());
        Self {
            input: input
                .file_name()
                .unwrap_or_default()
                .to_string_lossy()
                .into(),
            press: press.name().into(),
            inks: press.inks().iter().map(|ink| ink.name().into()).collect(),
            ink_limit: job.options().ink_limit.unwrap_or(press.ink_limit()).0,
            page_count: report.pages,
            sources: report.sources.clone(),
            whole: InkFigures::new(
                [
                    mean(|ink| ink.mean_total_ink_before),
                    mean(|ink| ink.mean_total_ink),
                ],
                [
                    highest(|ink| ink.highest_total_ink_before),
                    highest(|ink| ink.highest_total_ink),
                ],
            ),
            spots,
            warnings: summary.notices.clone(),
            left_alone,
            findings: Vec::new(),
            pages,
        }
    }
}

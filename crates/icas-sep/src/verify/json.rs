//! A verdict for scripts.

use icas_profile::Lab;
use icas_profile::calibration::{Check, GrayPatch, Item, ToneMeasure, ToneRamp, ToneStep};
use serde::{Serialize, Serializer};
use serde_json::{Value, json};

use super::{DISCLAIMER, Verdict};
use crate::text::rounded;

impl Serialize for Verdict<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let Self { sheets, aim, found } = self;
        let paths = sheets.paths.iter().map(|path| path.to_string_lossy());
        let value = json!({
            "pass": self.passed(),
            "press": sheets.press,
            "aim": aim.to_string(),
            "sheets": Vec::from_iter(paths),
            "patches": sheets.run.patch_count(),
            "repeat_spread": sheets.run.spread().map(|spread| rounded(spread, 2)),
            "checks": Vec::from_iter(found.checks.iter().map(check)),
            "not_measured": found.unmeasured,
            "ramps": Vec::from_iter(found.ramps.iter().map(ramp)),
            "grays": Vec::from_iter(found.grays.iter().map(gray)),
            "blacks": Vec::from_iter(found.blacks.iter().map(gray)),
            "warnings": sheets.warnings,
            "note": DISCLAIMER,
        });
        value.serialize(serializer)
    }
}

fn check(check: &Check) -> Value {
    let item = match check.item {
        Item::Paper => "paper",
        Item::Solid => "solid",
        Item::Overprint => "overprint",
        Item::Tint(kind) => measure(kind),
        Item::Spread => "spread",
        Item::GrayBalance => "gray_balance",
        Item::GrayTone => "gray_tone",
        _ => "other",
    };
    json!({
        "item": item,
        "name": check.name,
        "pass": check.passed(),
        "value": rounded(check.value, 3),
        "limit": check.limit,
        "unit": check.item.unit(),
        "at": check.at.map(|area| rounded(area, 2)),
        "lab": check.colors.map(|[measured, _]| lab(measured)),
        "aim_lab": check.colors.map(|[_, aim]| lab(aim)),
    })
}

fn ramp(ramp: &ToneRamp) -> Value {
    let step = |step: &ToneStep| {
        json!({
            "area": rounded(step.area, 2),
            "tone": rounded(step.measured, 2),
            "aim": rounded(step.aim, 2),
            "limit": step.limit,
        })
    };
    let steps = Vec::from_iter(ramp.steps.iter().map(step));
    json!({"ink": ramp.ink, "measure": measure(ramp.measure), "steps": steps})
}

fn gray(patch: &GrayPatch) -> Value {
    json!({"area": rounded(patch.area, 2), "lab": lab(patch.measured), "aim_lab": lab(patch.aim)})
}

fn measure(kind: ToneMeasure) -> &'static str {
    if kind == ToneMeasure::Tvi {
        "tvi"
    } else {
        "sctv"
    }
}

fn lab(color: Lab) -> [f64; 3] {
    <[f64; 3]>::from(color).map(|value| rounded(value, 2))
}

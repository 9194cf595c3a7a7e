//! A verdict in words.

use icas_profile::calibration::{Aim, Check, Item};

use super::{DISCLAIMER, Verdict};
use crate::text::{columns, fixed, triple};

impl Verdict<'_> {
    /// A heading, a line for each item with `pass` or `FAIL`, and the conclusion.
    pub fn lines(&self) -> Vec<String> {
        let row = |check: &Check| {
            let limit = format!("limit {}", check.limit);
            let result = if check.passed() { "pass" } else { "FAIL" };
            let figure = format!("{:>6} {}", value(check), check.item.unit());
            vec![
                result.into(),
                check.name.clone(),
                figure,
                limit,
                detail(check),
            ]
        };
        let mut rows: Vec<Vec<String>> = self.found.checks.iter().map(row).collect();
        let unmeasured = |name: &String| vec!["-".into(), name.clone(), "  not measured".into()];
        rows.extend(self.found.unmeasured.iter().map(unmeasured));

        let heading = format!("{} against {}", self.title(), self.target());
        let mut lines = vec![heading, format!("  {}", self.sheets.description())];
        lines.extend(columns(&rows, 5).lines().map(|line| format!("  {line}")));
        lines.extend([self.conclusion(), DISCLAIMER.to_owned()]);
        lines
    }

    /// The names of the sheets.
    pub(super) fn title(&self) -> String {
        let names = self.sheets.paths.iter().map(|path| path.file_name());
        let names = names.map(|name| name.unwrap_or_default().to_string_lossy());
        Vec::from_iter(names).join(", ")
    }

    /// The press, and the aim if that is another.
    pub(super) fn target(&self) -> String {
        match self.aim {
            Aim::Press => self.sheets.press.clone(),
            aim => format!("{}, with the tones of {aim}", self.sheets.press),
        }
    }

    pub(super) fn conclusion(&self) -> String {
        let checks = &self.found.checks;
        let verdict = match checks.iter().filter(|check| !check.passed()).count() {
            0 => format!("PASS: all {} items are within tolerance", checks.len()),
            failed => format!("FAIL: {failed} of {} items out of tolerance", checks.len()),
        };
        match self.found.unmeasured.len() {
            0 => format!("{verdict}."),
            count => format!("{verdict}; {count} more could not be measured."),
        }
    }
}

/// The value, with its sign if it can have one.
pub(super) fn value(check: &Check) -> String {
    let text = fixed(check.value, 2);
    match check.item {
        Item::Tint(_) if !text.starts_with('-') => format!("+{text}"),
        _ => text,
    }
}

/// Where the value was found, or the colours that it is between.
pub(super) fn detail(check: &Check) -> String {
    match (check.at, check.colors) {
        (Some(area), _) => format!("at {area:.0}%"),
        (_, Some([measured, aim])) => {
            format!(
                "Lab {}, aim {}",
                triple(measured.into(), 1),
                triple(aim.into(), 1)
            )
        }
        _ => String::new(),
    }
}

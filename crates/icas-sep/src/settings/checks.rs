//! The settings that say where a check's findings begin.

use icas_check::Thresholds;

use super::{Length, Settings, ValueError};

impl Settings {
    /// For a job with this ink limit, in percent.
    pub(crate) fn thresholds(&self, ink_limit: f64) -> Thresholds {
        let usual = Thresholds::default();
        let points = |length: Length| length.pixels(72.0);
        let millimetres = |length: Length| length.pixels(25.4);
        Thresholds {
            ink_limit,
            speck: self.speck.map_or(usual.speck, millimetres),
            resolution: self.min_resolution.unwrap_or(usual.resolution),
            line: self.min_line.map_or(usual.line, points),
            thin_line: self.thin_line.map_or(usual.thin_line, points),
            small_text: self.small_text.map_or(usual.small_text, points),
            bleed: self.min_bleed.map(millimetres),
            gamut_error: self.gamut_error.unwrap_or(usual.gamut_error),
            black_only: self.black_only,
        }
    }

    pub(super) fn check_thresholds(&self) -> Result<(), ValueError> {
        let bleed = self.min_bleed.map(|bleed| bleed.pixels(25.4));
        for (what, value, high) in [
            ("lowest resolution in ppi", self.min_resolution, 10_000),
            ("bleed in millimetres", bleed, 100),
            ("error of a colour far out of gamut", self.gamut_error, 100),
        ] {
            if value.is_some_and(|value| !(0.0..=high as f64).contains(&value)) {
                return Err(ValueError::Range { what, low: 0, high });
            }
        }
        Ok(())
    }
}

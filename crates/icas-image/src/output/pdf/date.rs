//! The date that PDF/X must state. It never comes from the clock, so that files are reproducible.

use crate::metadata::Metadata;

/// TIFF's and EXIF's tag for when the picture was last changed, as `2024:12:31 23:59:59`.
const DATE_TIME: u16 = 306;

const SECONDS_A_DAY: u64 = 24 * 60 * 60;
const LAST_YEAR: u64 = 9999;

/// Year, month, day, hour, minute and second, in UTC.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Date([u64; 6]);

impl Date {
    /// Stands for no date, as it does in ZIP archives. Some programs take 1970 for a missing value.
    const UNKNOWN: Self = Self([1980, 1, 1, 0, 0, 0]);

    /// The date that is this many seconds after the start of 1970.
    pub(super) fn of_epoch(seconds: &str) -> Option<Self> {
        let seconds: u64 = seconds.trim().parse().ok()?;
        let time = seconds % SECONDS_A_DAY;
        let mut days = seconds / SECONDS_A_DAY;
        for year in 1970..=LAST_YEAR {
            for month in 1..=12 {
                let Some(later) = days.checked_sub(days_in(year, month)) else {
                    let day = days + 1;
                    return Some(Self([
                        year,
                        month,
                        day,
                        time / 3600,
                        time / 60 % 60,
                        time % 60,
                    ]));
                };
                days = later;
            }
        }
        None
    }

    /// When the picture says that it was last changed.
    pub(super) fn of_picture(metadata: &Metadata) -> Self {
        let read = |text: String| {
            let numbers: Option<Vec<u64>> =
                text.split([':', ' ']).map(|n| n.parse().ok()).collect();
            let parts @ [year, month, day, hour, minute, second] = numbers?.try_into().ok()?;
            let is_day = (1..=LAST_YEAR).contains(&year)
                && (1..=12).contains(&month)
                && (1..=days_in(year, month)).contains(&day);
            (is_day && hour < 24 && minute < 60 && second < 60).then_some(Self(parts))
        };
        let date = metadata.exif.text(DATE_TIME).and_then(read);
        date.unwrap_or(Self::UNKNOWN)
    }

    pub(super) fn in_pdf(self) -> String {
        let [year, month, day, hour, minute, second] = self.0;
        format!("D:{year:04}{month:02}{day:02}{hour:02}{minute:02}{second:02}Z")
    }

    pub(super) fn in_xmp(self) -> String {
        let [year, month, day, hour, minute, second] = self.0;
        format!("{year:04}-{month:02}-{day:02}T{hour:02}:{minute:02}:{second:02}Z")
    }
}

fn days_in(year: u64, month: u64) -> u64 {
    let is_leap = year.is_multiple_of(4) && (!year.is_multiple_of(100) || year.is_multiple_of(400));
    match month {
        2 => 28 + u64::from(is_leap),
        4 | 6 | 9 | 11 => 30,
        _ => 31,
    }
}

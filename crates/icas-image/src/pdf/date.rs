//! Dates, as the information dictionary and XMP each spell them.

#[derive(Clone, Debug, PartialEq)]
pub struct Date {
    /// Year, month, day, hour, minute and second, as 14 digits.
    digits: String,
    /// The sign and four digits of its distance from UTC, if it has any.
    zone: Option<String>,
}

impl Date {
    /// From `D:20240131120000+01'00'` or `2024-01-31T12:00:00+01:00`. Later parts may be left off.
    pub fn parse(text: &str) -> Option<Self> {
        const DEFAULTS: &str = "00000101000000";
        let time = text.find('T').unwrap_or(if text.starts_with("D:") {
            0
        } else {
            text.len()
        });
        let (moment, zone) = text.split_at(
            text[time..]
                .find(['+', '-'])
                .map_or(text.len(), |at| time + at),
        );
        let moment = moment.split(['.', 'Z']).next()?;
        let mut digits: String = moment
            .chars()
            .filter(char::is_ascii_digit)
            .take(DEFAULTS.len())
            .collect();
        (digits.len() >= 4).then_some(())?;
        digits += &DEFAULTS[digits.len()..];
        let offset: String = zone
            .chars()
            .filter(char::is_ascii_digit)
            .chain(['0'; 2])
            .take(4)
            .collect();
        let zone = (offset.len() == 4).then(|| format!("{}{offset}", &zone[..1]));
        Some(Self { digits, zone })
    }

    /// The last second of the year 9999, counted from 1970. Later ones become this.
    pub const LATEST: u64 = 253_402_300_799;

    pub fn from_unix(seconds: u64) -> Self {
        let seconds = seconds.min(Self::LATEST);
        let mut day = seconds / 86_400;
        let mut months = 12 * 1970;
        while let Some(later) = day.checked_sub(days_in(months / 12, months % 12 + 1)) {
            day = later;
            months += 1;
        }
        let [hour, minute, second] = [seconds / 3600 % 24, seconds / 60 % 60, seconds % 60];
        Self::utc([months / 12, months % 12 + 1, day + 1, hour, minute, second])
    }

    /// From TIFF's and EXIF's `2024:12:31 23:59:59`, if there is such a moment.
    pub fn from_exif(text: &str) -> Option<Self> {
        let numbers: Option<Vec<u64>> = text.split([':', ' ']).map(|n| n.parse().ok()).collect();
        let parts @ [year, month, day, hour, minute, second] = numbers?.try_into().ok()?;
        let is_day = (1..=9999).contains(&year)
            && (1..=12).contains(&month)
            && (1..=days_in(year, month)).contains(&day);
        (is_day && hour < 24 && minute < 60 && second < 60).then(|| Self::utc(parts))
    }

    pub fn utc([year, month, day, hour, minute, second]: [u64; 6]) -> Self {
        let digits = format!("{year:04}{month:02}{day:02}{hour:02}{minute:02}{second:02}");
        Self { digits, zone: None }
    }

    pub fn pdf(&self) -> String {
        let zone = self
            .zone
            .as_ref()
            .map(|zone| format!("{}'{}'", &zone[..3], &zone[3..]));
        format!("D:{}{}", self.digits, zone.as_deref().unwrap_or("Z"))
    }

    pub fn xmp(&self) -> String {
        let [month, day, hour, minute, second] =
            [4, 6, 8, 10, 12].map(|at| &self.digits[at..at + 2]);
        let zone = self
            .zone
            .as_ref()
            .map(|zone| format!("{}:{}", &zone[..3], &zone[3..]));
        let zone = zone.as_deref().unwrap_or("Z");
        format!(
            "{}-{month}-{day}T{hour}:{minute}:{second}{zone}",
            &self.digits[..4]
        )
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

#[cfg(test)]
mod tests {
    use super::Date;

    #[test]
    fn both_spellings_name_the_same_moment() {
        let date = Date::parse("D:20240229133005-05'30'").unwrap();
        assert_eq!(date.xmp(), "2024-02-29T13:30:05-05:30");
        assert_eq!(
            Date::parse(&date.xmp()).unwrap().pdf(),
            "D:20240229133005-05'30'"
        );
        assert_eq!(
            Date::parse("2019-07").unwrap().xmp(),
            "2019-07-01T00:00:00Z"
        );
        assert_eq!(Date::from_unix(1_709_213_405).pdf(), "D:20240229133005Z");
        assert_eq!(Date::parse("yesterday"), None);
    }
}

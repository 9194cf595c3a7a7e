//! A choice of a PDF's pages.

use std::ops::RangeInclusive;

use super::value::Value;
use super::{Settings, ValueError};

/// Pages and ranges of them, counted from 1, such as `1-4,9,12-`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Pages(Vec<RangeInclusive<usize>>);

/// The end of a range that runs to the last page.
const LAST: usize = usize::MAX;

impl Pages {
    /// Reads pages and ranges with commas between.
    ///
    /// # Errors
    /// [`ValueError::Pages`] for anything else, and for a range that runs backwards.
    pub fn new(text: &str) -> Result<Self, ValueError> {
        let number = |text: &str| text.trim().parse::<usize>().ok();
        let range = |part: &str| {
            let (first, last) = part.split_once(['-', '–']).unwrap_or((part, part));
            let last = if last.trim().is_empty() {
                LAST
            } else {
                number(last)?
            };
            let first = number(first)?;
            (1..=last).contains(&first).then_some(first..=last)
        };
        let ranges: Option<_> = text.split(',').map(range).collect();
        ranges.map(Self).ok_or(ValueError::Pages)
    }

    /// The page, if it names only one.
    pub(crate) fn single(&self) -> Option<usize> {
        match &self.0[..] {
            [only] if only.start() == only.end() => Some(*only.start()),
            _ => None,
        }
    }

    /// The highest number that it names.
    pub(crate) fn highest(&self) -> usize {
        let named = |range: &RangeInclusive<usize>| {
            *if *range.end() == LAST {
                range.start()
            } else {
                range.end()
            }
        };
        self.0.iter().map(named).max().unwrap_or(1)
    }

    /// Whether a page is among them.
    pub fn contains(&self, page: usize) -> bool {
        self.0.iter().any(|range| range.contains(&page))
    }
}

impl Settings {
    /// Those of a PDF's pages that are drawn, unless all are.
    pub fn chosen_pages(&self) -> Option<Pages> {
        let only = self
            .page
            .map(|page| Pages(Vec::from_iter(std::iter::once(page..=page))));
        only.or_else(|| self.pages.clone())
    }
}

impl Value for Pages {
    fn parse(text: &str) -> Result<Self, ValueError> {
        Self::new(text)
    }

    fn spell(&self) -> String {
        let spell = |range: &RangeInclusive<usize>| match range.clone().into_inner() {
            (first, LAST) => format!("{first}-"),
            (first, last) if first == last => first.to_string(),
            (first, last) => format!("{first}-{last}"),
        };
        Vec::from_iter(self.0.iter().map(spell)).join(",")
    }
}

#[cfg(test)]
mod tests {
    use super::{Pages, Value};

    #[test]
    fn lists_and_ranges_are_read_and_spelt() {
        let pages = Pages::new("2-3, 5,8 -").unwrap();
        let chosen = Vec::from_iter((1..=9).filter(|&page| pages.contains(page)));
        assert_eq!(chosen, [2, 3, 5, 8, 9]);
        assert_eq!(pages.spell(), "2-3,5,8-");
        for wrong in ["", "0", "3-2", "1,,2", "-4", "1-2-3", "two"] {
            assert!(Pages::new(wrong).is_err(), "{wrong}");
        }
    }
}

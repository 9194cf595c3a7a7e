//! The header of a table.

use std::collections::HashSet;

use super::text::{self, Line, is_padding};

/// The `KEYWORD value` lines above a table, with the keywords in capitals.
#[derive(Clone, Default)]
pub(crate) struct Keywords(Vec<(String, String)>);

impl Keywords {
    /// A header is a few dozen lines; this bounds the memory that anything else can take.
    const MAX: usize = 10_000;

    pub(crate) fn push(&mut self, line: Line) {
        let (keyword, rest) = text::first_word(line.text);
        let mut quoted = false;
        let comment = rest.find(|c| {
            quoted ^= c == '"';
            c == '#' && !quoted
        });
        let value = rest[..comment.unwrap_or(rest.len())].trim_matches(is_padding);
        self.add(keyword.trim_end_matches(':'), &value.replace("\"\"", "\""));
    }

    pub(crate) fn add(&mut self, keyword: &str, value: &str) {
        if self.0.len() < Self::MAX && keyword.len() <= 100 {
            let value = text::tidy(value).unwrap_or_default();
            self.0.push((keyword.to_ascii_uppercase(), value));
        }
    }

    /// Takes over what the head of the file says and this table's own keywords do not.
    pub(crate) fn inherit(&mut self, head: &Self) {
        let own: HashSet<_> = self.0.iter().map(|(key, _)| key.clone()).collect();
        let shared = |key: &String| !own.contains(key) && !key.starts_with("NUMBER_OF_");
        self.0
            .extend(head.0.iter().filter(|(key, _)| shared(key)).cloned());
    }

    pub(crate) fn all<'a>(&'a self, keyword: &'a str) -> impl Iterator<Item = &'a str> {
        let entries = self.0.iter().filter(move |(key, _)| key == keyword);
        entries.map(|(_, value)| value.as_str())
    }

    /// The first value that says something, trying the keywords in turn.
    pub(crate) fn first<'a>(&'a self, keywords: &'a [&str]) -> Option<&'a str> {
        let mut values = keywords.iter().flat_map(|keyword| self.all(keyword));
        values.find(|value| !value.is_empty() && !value.eq_ignore_ascii_case("unknown"))
    }
}

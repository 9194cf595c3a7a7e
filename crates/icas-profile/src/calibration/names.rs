//! Recognising an ink under the names that other programs give it.

use unicode_normalization::UnicodeNormalization;

const USUAL: [(char, &str); 7] = [
    ('C', "cyan"),
    ('M', "magenta"),
    ('Y', "yellow"),
    ('K', "black"),
    ('O', "orange"),
    ('G', "green"),
    ('V', "violet"),
];

/// The letter of a usual process ink that is called `Cyan`, `Process Cyan` or `C`, in any case.
pub(crate) fn usual_letter(name: &str) -> Option<char> {
    let name = folded(name);
    let name = name.strip_prefix("process").unwrap_or(&name);
    let answers = |&(letter, word): &(char, &str)| {
        name == word || name.chars().eq([letter.to_ascii_lowercase()])
    };
    USUAL.into_iter().find(answers).map(|(letter, _)| letter)
}

/// Whether two names mean one ink. Case and spaces do not count.
pub(crate) fn same_ink(a: &str, b: &str) -> bool {
    folded(a) == folded(b) || usual_letter(a).is_some_and(|letter| usual_letter(b) == Some(letter))
}

/// Where cyan, magenta and yellow are among some inks, if all three are.
pub(super) fn find_cmy(names: &[impl AsRef<str>]) -> Option<[usize; 3]> {
    let find = |letter| {
        let mut letters = names.iter().map(|name| usual_letter(name.as_ref()));
        letters.position(|found| found == Some(letter))
    };
    Some([find('C')?, find('M')?, find('Y')?])
}

fn folded(name: &str) -> String {
    let is_gap = |c: char| c.is_whitespace() || c == '_';
    String::from_iter(name.nfkc())
        .to_lowercase()
        .replace(is_gap, "")
}

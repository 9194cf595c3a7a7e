//! What a Unix shell does for a program, and Windows leaves to it: wildcards and quoting.
//!
//! The logic is plain Rust, so that it is tested on every system.

use std::ffi::OsString;
use std::fs;
use std::path::{Component, Path, PathBuf};

/// The process's arguments.
#[cfg(not(windows))]
pub(super) fn arguments() -> Vec<OsString> {
    std::env::args_os().collect()
}

/// The process's arguments, with `"out dir\"` read as a folder's name.
#[cfg(windows)]
pub(super) fn arguments() -> Vec<OsString> {
    use std::os::windows::ffi::OsStringExt;

    #[link(name = "kernel32")]
    unsafe extern "system" {
        fn GetCommandLineW() -> *const u16;
    }

    let usual: Vec<OsString> = std::env::args_os().collect();
    if !usual
        .iter()
        .any(|word| word.as_encoded_bytes().contains(&b'"'))
    {
        return usual;
    }
    // SAFETY: the system gives a string that ends in a zero, and keeps it for the process's life.
    let line = unsafe {
        let start = GetCommandLineW();
        let length = (0..).take_while(|&index| *start.add(index) != 0).count();
        std::slice::from_raw_parts(start, length)
    };
    split(line)
        .iter()
        .map(|word| OsString::from_wide(word))
        .collect()
}

/// Parts a command line by Microsoft's rules, with one exception.
///
/// By those rules `\"` is a quotation mark, so `-o "out dir\" --force` is one argument that no file
/// can be named. Here, `\"` at the end of a quoted word closes it and keeps the backslash.
#[cfg(any(windows, test))]
fn split(line: &[u16]) -> Vec<Vec<u16>> {
    /// Flags whose values are text, which may really hold a quotation mark.
    const TEXT_FLAGS: [&str; 2] = ["--name", "--inks"];
    const QUOTE: u16 = b'"' as u16;
    const BACKSLASH: u16 = b'\\' as u16;
    let is_space = |unit: u16| unit == u16::from(b' ') || unit == u16::from(b'\t');
    let starts_text = |word: &[u16], suffix: &str| {
        let word = String::from_utf16_lossy(word);
        let flag = word
            .split_inclusive('=')
            .next()
            .and_then(|start| start.strip_suffix(suffix));
        flag.is_some_and(|flag| TEXT_FLAGS.contains(&flag))
    };

    let mut words: Vec<Vec<u16>> = Vec::new();
    let mut units = line.iter().copied().peekable();
    loop {
        while units.next_if(|&unit| is_space(unit)).is_some() {}
        if units.peek().is_none() {
            return words;
        }
        let mut word = Vec::new();
        let mut quoted = false;
        while let Some(unit) = units.next_if(|&unit| quoted || !is_space(unit)) {
            if unit != QUOTE {
                word.push(unit);
                continue;
            }
            let backslashes = word
                .iter()
                .rev()
                .take_while(|&&unit| unit == BACKSLASH)
                .count();
            let is_escaped = backslashes % 2 == 1;
            let ends_word = quoted && units.peek().is_none_or(|&next| is_space(next));
            let is_text =
                starts_text(&word, "=") || words.last().is_some_and(|flag| starts_text(flag, ""));
            if is_escaped && ends_word && !is_text {
                quoted = false;
                continue;
            }
            // Before a quotation mark, each pair of backslashes stands for one.
            word.truncate(word.len() - backslashes.div_ceil(2));
            if is_escaped || (quoted && units.next_if_eq(&QUOTE).is_some()) {
                word.push(QUOTE);
            } else {
                quoted = !quoted;
            }
        }
        words.push(word);
    }
}

/// The inputs, with their wildcards expanded if the shell has not done that.
pub(super) fn inputs(given: &[PathBuf]) -> Vec<PathBuf> {
    match cfg!(windows) {
        true => given.iter().flat_map(|pattern| expand(pattern)).collect(),
        false => given.to_vec(),
    }
}

/// The paths that match, in order. A pattern that matches nothing is kept, to fail as a missing file.
fn expand(pattern: &Path) -> Vec<PathBuf> {
    let mut found = vec![PathBuf::new()];
    for component in pattern.components() {
        let name = component.as_os_str().to_string_lossy();
        // The question mark of a prefix such as \\?\C: is no wildcard.
        if matches!(component, Component::Normal(_)) && name.contains(['*', '?']) {
            found = found
                .iter()
                .flat_map(|folder| matches_in(folder, &name))
                .collect();
        } else {
            found.iter_mut().for_each(|path| path.push(component));
        }
    }
    found.retain(|path| path.exists());
    if found.is_empty() {
        found.push(pattern.to_owned());
    }
    found
}

/// As in a Unix shell, a hidden name matches only a pattern that starts with its dot.
fn matches_in(folder: &Path, pattern: &str) -> Vec<PathBuf> {
    let is_wanted = |name: &OsString| {
        let name = name.to_string_lossy();
        (pattern.starts_with('.') || !name.starts_with('.')) && matches(pattern, &name)
    };
    let listed = if folder.as_os_str().is_empty() {
        Path::new(".")
    } else {
        folder
    };
    let entries = fs::read_dir(listed).into_iter().flatten().flatten();
    let names = entries.map(|entry| entry.file_name()).filter(is_wanted);
    let mut paths: Vec<PathBuf> = names.map(|name| folder.join(name)).collect();
    paths.sort();
    paths
}

/// `*` stands for any characters and `?` for one. Case does not count.
fn matches(pattern: &str, name: &str) -> bool {
    let name: Vec<char> = name.chars().collect();
    // For each length of the name's start, whether the pattern so far matches it.
    let mut reached = vec![false; name.len() + 1];
    reached[0] = true;
    for wanted in pattern.chars() {
        if wanted == '*' {
            let shortest = reached.iter().position(|&yes| yes).unwrap_or(reached.len());
            reached[shortest..].fill(true);
            continue;
        }
        for (index, found) in name.iter().enumerate().rev() {
            let fits = wanted == '?' || wanted.to_lowercase().eq(found.to_lowercase());
            reached[index + 1] = reached[index] && fits;
        }
        reached[0] = false;
    }
    reached[name.len()]
}

#[cfg(test)]
mod tests {
    use super::*;

    fn words(line: &str) -> Vec<String> {
        let words = split(&Vec::from_iter(line.encode_utf16()));
        words
            .iter()
            .map(|word| String::from_utf16_lossy(word))
            .collect()
    }

    #[test]
    fn a_quoted_folder_may_end_in_a_backslash() {
        assert_eq!(
            words(r#"a.png -o "out dir\""#),
            ["a.png", "-o", r"out dir\"]
        );
        assert_eq!(
            words(r#""\\nas\in box\" --output="C:\out dir\"  --press "line 2.press" -f"#),
            [
                r"\\nas\in box\",
                r"--output=C:\out dir\",
                "--press",
                "line 2.press",
                "-f"
            ]
        );
    }

    #[test]
    fn everything_else_follows_microsofts_rules() {
        assert_eq!(words(r#""a b c" d	e """#), ["a b c", "d", "e", ""]);
        assert_eq!(words(r#""ab\"c" "\\" d"#), ["ab\"c", r"\", "d"]);
        assert_eq!(words(r#"a\\\b d"e f"g h"#), [r"a\\\b", "de fg", "h"]);
        assert_eq!(words(r#"a\\\"b c"#), [r#"a\"b"#, "c"]);
        assert_eq!(words(r#"a\\\\"b c" d"#), [r"a\\b c", "d"]);
        assert_eq!(words(r#"a"b"" c d"#), ["ab\" c d"]);
        assert_eq!(
            words(r#"--name "40\" press" -f"#),
            ["--name", "40\" press", "-f"]
        );
        assert_eq!(words(r#"--name="40\" press""#), ["--name=40\" press"]);
    }

    #[test]
    fn wildcards_match_in_any_case_and_in_folders() {
        let root = tempfile::tempdir().unwrap();
        let at = |name: &str| root.path().join(name);
        for name in [
            "in/b.PNG",
            "in/a[1].png",
            "in/.a.png",
            "in/c.png.txt",
            "in2/ü.png",
        ] {
            fs::create_dir_all(at(name).parent().unwrap()).unwrap();
            fs::write(at(name), "").unwrap();
        }
        assert_eq!(expand(&at("in/*.png")), ["in/a[1].png", "in/b.PNG"].map(at));
        assert_eq!(expand(&at("I*/?.png")), ["in/b.PNG", "in2/ü.png"].map(at));
        assert_eq!(expand(&at("*/a[1].png")), [at("in/a[1].png")]);
        assert_eq!(expand(&at("in/*.jpg")), [at("in/*.jpg")]);
    }
}

//! What each column of a table holds, judged by its name.

use super::error::excerpt;
use super::inks;
use super::keywords::Keywords;

/// The columns that matter, by their place in a row.
#[derive(Default)]
pub(super) struct Columns {
    pub(super) id: Option<usize>,
    pub(super) name: Option<usize>,
    /// With the inks' names.
    pub(super) inks: Vec<(usize, String)>,
    pub(super) lab: Option<[usize; 3]>,
    pub(super) xyz: Option<[usize; 3]>,
    /// With the wavelengths in nanometres, rising.
    pub(super) spectrum: Vec<(usize, f64)>,
    /// Spectra in ISO 28178's other form, where a column of wavelengths goes with each column of
    /// reflectances.
    pub(super) paired: Vec<(usize, usize)>,
    /// Whether there are RGB values.
    pub(super) rgb: bool,
    /// The columns whose names say nothing.
    pub(super) unknown: Vec<usize>,
}

#[derive(Clone, Copy, PartialEq)]
enum Role {
    Id,
    Name,
    Location,
    /// An ink, and how many the column's name says there are.
    Ink(&'static str, Option<usize>),
    /// An ink by its number from 1, and how many there are.
    Channel(usize, Option<usize>),
    Lab(usize),
    Xyz(usize),
    Band(f64),
    /// The two columns of a paired band.
    Wavelength,
    Reflectance,
    Rgb,
    /// A lone `B`, `C` or `Y`, which other columns must explain.
    Letter(char),
    Hue,
    Unknown,
}

pub(super) fn is_known(field: &str) -> bool {
    role(field) != Role::Unknown
}

impl Columns {
    pub(super) fn has_colors(&self) -> bool {
        self.lab.is_some()
            || self.xyz.is_some()
            || !self.spectrum.is_empty()
            || !self.paired.is_empty()
    }

    /// The error says what is wrong with the names.
    pub(super) fn find(fields: &[&str], keywords: &Keywords) -> Result<Self, String> {
        let mut roles: Vec<_> = fields.iter().map(|field| role(field)).collect();
        settle_letters(&mut roles);
        let place = |wanted: Role| roles.iter().position(|&role| role == wanted);
        let mut columns = Self {
            id: place(Role::Id),
            name: place(Role::Name).or(place(Role::Location)),
            lab: triple(&roles, Role::Lab, ["L*", "a*", "b*"])?,
            xyz: triple(&roles, Role::Xyz, ["X", "Y", "Z"]).or_else(|problem| {
                // Beside Lab, a lone X or Y is a position or a luminance.
                place(Role::Lab(0)).map(|_| None).ok_or(problem)
            })?,
            rgb: place(Role::Rgb).is_some(),
            ..Self::default()
        };
        let [wavelengths, reflectances] = [Role::Wavelength, Role::Reflectance].map(|wanted| {
            let places = (0..roles.len()).filter(|&at| roles[at] == wanted);
            places.collect::<Vec<_>>()
        });
        if wavelengths.len() == reflectances.len() {
            columns.paired = wavelengths.into_iter().zip(reflectances).collect();
        } else if columns.lab.is_none() && columns.xyz.is_none() {
            return Err(format!(
                "there are {} columns of wavelengths for {} of reflectances; export the file again",
                wavelengths.len(),
                reflectances.len()
            ));
        }
        let mut channels = Vec::new();
        let mut stated = None;
        for (at, &role) in roles.iter().enumerate() {
            match role {
                Role::Ink(name, count) => {
                    columns.inks.push((at, name.to_owned()));
                    stated = stated.max(count);
                }
                Role::Channel(number, count) => {
                    channels.push((number, at));
                    stated = stated.max(count);
                }
                Role::Band(wavelength) => columns.spectrum.push((at, wavelength)),
                Role::Unknown if !fields[at].is_empty() => {
                    columns.unknown.push(at);
                    continue;
                }
                Role::Lab(_) => {}
                Role::Xyz(_) if columns.xyz.is_some() => {}
                _ => continue,
            }
            if place(role) != Some(at) {
                let field = excerpt(fields[at]);
                return Err(format!("two columns hold {field}; remove or rename one"));
            }
        }
        columns.spectrum.sort_by(|a, b| a.1.total_cmp(&b.1));
        channels.sort_unstable();
        let count = columns.inks.len() + channels.len();
        if let Some(stated) = stated.filter(|&stated| stated > count) {
            return Err(format!(
                "the names are for {stated} inks but {count} have a column; restore the others"
            ));
        }
        let states_count =
            |&(_, at): &(usize, usize)| matches!(roles[at], Role::Channel(_, Some(_)));
        if channels.iter().any(states_count) && stated != Some(count) {
            return Err("there are two sets of ink columns; remove one".into());
        }
        for (_, at) in channels {
            let name = inks::stated_name(keywords, columns.inks.len() + 1, count);
            columns.inks.push((at, name));
        }
        Ok(columns)
    }
}

fn triple(
    roles: &[Role],
    role: fn(usize) -> Role,
    names: [&str; 3],
) -> Result<Option<[usize; 3]>, String> {
    let places = [0, 1, 2].map(|axis| roles.iter().position(|&found| found == role(axis)));
    match places {
        [Some(first), Some(second), Some(third)] => Ok(Some([first, second, third])),
        [None, None, None] => Ok(None),
        _ => {
            let missing = names[places.iter().take_while(|place| place.is_some()).count()];
            Err(format!(
                "there is no column for {missing}; add it or correct its name"
            ))
        }
    }
}

/// Tells b* from blue, the luminance Y from yellow, and chroma from cyan.
fn settle_letters(roles: &mut [Role]) {
    for (letter, before, meaning) in [
        ('B', Role::Lab(1), Role::Lab(2)),
        ('Y', Role::Xyz(0), Role::Xyz(1)),
    ] {
        if roles.contains(&meaning) {
            continue;
        }
        let Some(before) = roles.iter().position(|&role| role == before) else {
            continue;
        };
        let places = (0..roles.len()).filter(|&at| roles[at] == Role::Letter(letter));
        let nearest = places.min_by_key(|&at| (at.abs_diff(before), at < before));
        if let Some(at) = nearest.filter(|_| letter == 'B' || roles.contains(&Role::Xyz(2))) {
            roles[at] = meaning;
        }
    }
    for at in 0..roles.len() {
        if let Role::Letter(letter) = roles[at] {
            roles[at] = match inks::by_letter(&letter.to_string()) {
                Some(_) if letter == 'C' && roles.get(at + 1) == Some(&Role::Hue) => Role::Hue,
                Some(name) => Role::Ink(name, None),
                None => Role::Unknown,
            };
        }
    }
    let is_light = |role: &Role| matches!(role, Role::Ink("Red" | "Green" | "Blue", None));
    let is_ink = |role: &&Role| matches!(role, Role::Ink(..) | Role::Channel(..));
    if roles.iter().filter(is_ink).all(is_light) && roles.iter().filter(is_ink).count() == 3 {
        for role in roles.iter_mut().filter(|role| is_light(role)) {
            *role = Role::Rgb;
        }
    }
}

fn role(field: &str) -> Role {
    if field.len() > 64 {
        return Role::Unknown;
    }
    // Units in brackets, as in `Cyan (%)`, are no part of the name.
    let name = field.split(['(', '[']).next().unwrap_or_default();
    let words: Vec<_> = name
        .split(|c: char| !c.is_alphanumeric() && c != '.')
        .filter(|word| !word.is_empty())
        .collect();
    let joined = words.concat().to_uppercase();
    let starred = name.contains('*');
    let axis = joined.strip_prefix("CIE").unwrap_or(&joined);
    match axis {
        "" if name.trim() == "#" => return Role::Id,
        "SAMPLEID" | "ID" | "PATCHID" | "PATCH" | "SAMPLE" | "NO" | "NO." | "NR" | "NR."
        | "NUMBER" | "INDEX" | "SAMPLENO" | "PATCHNO" | "PATCHNUMBER" => return Role::Id,
        "SAMPLENAME" | "NAME" | "PATCHNAME" => return Role::Name,
        "SAMPLELOC" | "LOCATION" => return Role::Location,
        "LABL" | "L" | "LSTAR" => return Role::Lab(0),
        "LABA" | "A" | "ASTAR" => return Role::Lab(1),
        "LABB" | "BSTAR" => return Role::Lab(2),
        "B" if starred || axis != joined => return Role::Lab(2),
        "XYZX" | "X" => return Role::Xyz(0),
        "XYZY" => return Role::Xyz(1),
        "XYZZ" | "Z" => return Role::Xyz(2),
        "RGBR" | "RGBG" | "RGBB" | "IRGBR" | "IRGBG" | "IRGBB" => return Role::Rgb,
        "SPECTRALNM" => return Role::Wavelength,
        "SPECTRALDEC" | "SPECTRALPCT" => return Role::Reflectance,
        "H" => return Role::Hue,
        "C" if starred => return Role::Unknown,
        "B" => return Role::Letter('B'),
        "C" => return Role::Letter('C'),
        "Y" => return Role::Letter('Y'),
        _ => {}
    }
    let plain = inks::by_word(&joined).or_else(|| inks::by_letter(&joined));
    plain
        .map(|name| Role::Ink(name, None))
        .or_else(|| wavelength(&joined).map(Role::Band))
        .or_else(|| channel(&words, &joined))
        .or_else(|| lettered_ink(&words))
        .unwrap_or(Role::Unknown)
}

/// `SPECTRAL_NM_380`, `nm380`, `R_380`, `380 nm` and the like, without their punctuation.
fn wavelength(name: &str) -> Option<f64> {
    const PREFIXES: [&str; 9] = [
        "",
        "SPECTRAL",
        "SPECTRUM",
        "SPECT",
        "SPEC",
        "REFLECTANCE",
        "REFL",
        "R",
        "WL",
    ];
    let (prefix, rest) = name.split_at(name.find(|c: char| c.is_ascii_digit())?);
    let wavelength = rest.trim_end_matches("NM").parse().ok()?;
    (PREFIXES.contains(&prefix.trim_end_matches("NM")) && (200.0..=2500.0).contains(&wavelength))
        .then_some(wavelength)
}

/// `7CLR_1`, `PC7_1`, `MCH7_1`, `Ink 1` and the like.
fn channel(words: &[&str], joined: &str) -> Option<Role> {
    for prefix in ["INK", "CHANNEL", "CH", "SPOT"] {
        if let Some(Ok(number)) = joined.strip_prefix(prefix).map(str::parse) {
            return Some(Role::Channel(number, None));
        }
    }
    let [set, number] = words else { return None };
    let set = set.to_ascii_uppercase();
    let count = set
        .strip_suffix("CLR")
        .or(set.strip_prefix("PC"))
        .or(set.strip_prefix("MCH"))?;
    // From ten up, ICC counts in one hexadecimal digit.
    let count_of =
        |digits: &str| usize::from_str_radix(digits, if digits.len() == 1 { 16 } else { 10 }).ok();
    let (number, count) = (count_of(number)?, count_of(count)?);
    (1..=count)
        .contains(&number)
        .then_some(Role::Channel(number, Some(count)))
}

/// `CMYK_C`, and Argyll's `CMYKOG_O` or `CMYKcm_c`, where a small letter is a light ink.
fn lettered_ink(words: &[&str]) -> Option<Role> {
    let &[set, ink] = words else { return None };
    let (set, ink) = if set.starts_with("CMY") && set.contains(ink) {
        (set.to_owned(), ink.to_owned())
    } else {
        (set.to_ascii_uppercase(), ink.to_ascii_uppercase())
    };
    let letters = set.split_inclusive(char::is_alphabetic);
    let names: Vec<_> = letters.map(inks::by_letter).collect::<Option<_>>()?;
    let name = match ink.parse::<usize>() {
        Ok(number) if names.len() > 1 => *names.get(number.checked_sub(1)?)?,
        _ => inks::by_letter(&ink).filter(|name| names.contains(name))?,
    };
    Some(Role::Ink(name, Some(names.len())))
}

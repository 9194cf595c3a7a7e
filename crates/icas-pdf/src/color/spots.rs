//! The spot colours of a document: which are kept, and the recipes of the others.

use std::collections::HashMap;
use std::sync::Arc;

use icas_profile::swatches::{Color, same_name};
use icas_profile::{Black, Intent, Lab, Matcher, Press};

use super::plates::{Plates, process_name};
use super::recipes::{self, Rules};
use super::space::Inks;
use super::{Kind, Space, Spaces};
use crate::error::Result;
use crate::syntax::{Name, Object, display_name};
use crate::{Concern, Fate, Settings, Spots};

/// A spot's tints are known at this many even steps from paper to solid.
pub(super) const TINTS: usize = 21;
/// Two definitions of one name conflict when their solids are further apart, in ΔE00. The CMYK and
/// the Lab stand-in for one ink often differ by nearly this much.
const CONFLICT: f64 = 5.0;

/// Words that mark an ink as a tool, a coating or a metal. Each counts only as a whole word.
const TECHNICAL_WORDS: &str = "cut cuts cutter cutting die dies crease creases creasing score fold \
    folds folding perf glue bleed trim dimension dimensions white weiss weiß blanc blanco bianco wit \
    uv gloss matt matte clear coating primer lack vernis barniz foil folie silver silber metallic \
    braille technical guides keyline emboss embossing deboss rill rille nut découpe troquel";
/// The same, where they may be part of a longer word.
const TECHNICAL_PARTS: &str = "dieline diecut cutcontour cutline kisscut thrucut throughcut varnish \
    lacquer perforat stanz spotuv whiteink underprint donotprint nonprint regmark registration hotfoil \
    coldfoil";

/// What becomes of one component of a Separation or DeviceN colour.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Role {
    /// Cyan, magenta, yellow or black.
    Process(usize),
    /// Part of a colour that is not in inks, such as the red of RGB.
    Component,
    /// Another of the press's inks.
    Plate(usize),
    Kept(usize),
    Converted(usize),
    /// `All` or `None`.
    Special,
}

pub(super) struct Spot {
    pub(super) name: Name,
    role: Role,
    /// Its colour at each tint.
    pub(super) ramp: Vec<Lab>,
    /// The press's inks at each tint, if it is converted.
    pub(super) recipe: Arc<[f32]>,
    /// Its first Separation space, if that is fit for PDF/X.
    pub(super) definition: Option<Object>,
    report: crate::Spot,
}

pub(crate) struct SpotList<'a> {
    press: &'a Press,
    settings: &'a Settings,
    pub(super) spots: Vec<Spot>,
    /// Whether every spot must be defined in CMYK, as for PDF/X-1a.
    pub(crate) wants_cmyk: bool,
    places: HashMap<Name, usize>,
    roles: HashMap<usize, Arc<[Role]>>,
    /// For the relative intent, and for the absolute.
    matchers: [Option<Matcher<'a>>; 2],
    concerns: Vec<Concern>,
}

impl<'a> SpotList<'a> {
    pub(super) fn new(press: &'a Press, settings: &'a Settings) -> Self {
        Self {
            press,
            settings,
            spots: Vec::new(),
            wants_cmyk: false,
            places: HashMap::new(),
            roles: HashMap::new(),
            matchers: [None, None],
            concerns: Vec::new(),
        }
    }

    /// The role of each component. A spot's is settled when it is first painted, and `technical`
    /// says whether that is on a layer of processing steps.
    pub(super) fn roles(
        &mut self,
        space: &Space,
        spaces: &Spaces<'_>,
        plates: &Plates,
        technical: bool,
    ) -> Result<Arc<[Role]>> {
        let Kind::Inks(inks) = &space.kind else {
            return Ok(Arc::default());
        };
        if let Some(roles) = self.roles.get(&space.serial) {
            return Ok(roles.clone());
        }
        let mut roles = Vec::new();
        for (component, name) in inks.names.iter().enumerate() {
            let process = space.process();
            roles.push(match process_name(name) {
                _ if process.is_some_and(|process| process.places.contains(&component)) => {
                    Role::Component
                }
                Some(ink) => match plates.shared[ink] {
                    // Without the other three, a process ink is only a plate of that name.
                    Some(plate) if plates.process.is_none() && inks.names.len() == 1 => {
                        Role::Plate(plate)
                    }
                    _ => Role::Process(ink),
                },
                None if matches!(&name[..], b"All" | b"None") && !self.is_named(name) => {
                    Role::Special
                }
                None => {
                    let ramp = ramp(space, inks, component)?;
                    let place = match self.places.get(name) {
                        Some(&place) => place,
                        None => {
                            let aim = (&ramp[..], is_stand_in(inks, component));
                            self.add(name, aim, spaces, plates, technical)?
                        }
                    };
                    self.compare(place, &ramp, inks, component);
                    self.spots[place].role
                }
            });
        }
        Ok(self
            .roles
            .entry(space.serial)
            .or_insert(roles.into())
            .clone())
    }

    /// The spots for the report, and what to warn of.
    pub(crate) fn summary(&self, spaces: &Spaces<'_>) -> (Vec<crate::Spot>, Vec<Concern>) {
        let spots: Vec<_> = self.spots.iter().map(|spot| spot.report.clone()).collect();
        let mut concerns = self.concerns.clone();
        if let Spots::Named(names) = &self.settings.spots {
            let absent = |name: &&String| !spots.iter().any(|spot| same_name(&spot.name, name));
            concerns.extend(
                names
                    .iter()
                    .filter(absent)
                    .cloned()
                    .map(Concern::SpotAbsent),
            );
        }
        let unmet = spaces.renamings.iter().filter(|(.., is_met)| !is_met);
        concerns.extend(unmet.map(|(old, ..)| Concern::SpotNotRenamed(old.clone())));
        (spots, concerns)
    }

    /// The spot at this place among the document's.
    pub(crate) fn get(&self, place: usize) -> &crate::Spot {
        &self.spots[place].report
    }

    /// The place among the document's spots of the one whose name reads so.
    pub(crate) fn place_of(&self, name: &str) -> Option<usize> {
        self.spots.iter().position(|spot| spot.report.name == name)
    }

    fn is_named(&self, name: &[u8]) -> bool {
        let name = display_name(name);
        matches!(&self.settings.spots, Spots::Named(names) if names.iter().any(|n| same_name(n, &name)))
    }

    /// Notes a further definition of a spot.
    fn compare(&mut self, place: usize, ramp: &[Lab], inks: &Inks, component: usize) {
        let spot = &mut self.spots[place];
        let separation = match inks.colorants[component].as_ref().map(|space| &space.kind) {
            Some(Kind::Inks(separation)) => separation,
            _ => inks,
        };
        if separation.definition.is_none() || separation.names.len() > 1 {
            return;
        }
        let alternate = &separation.alternate;
        let is_fit = match self.wants_cmyk {
            true => alternate.is_device_cmyk() || matches!(alternate.kind, Kind::BlackInk(_)),
            false => !alternate.rests_on_device_rgb(),
        };
        if spot.definition.is_none() && is_fit {
            spot.definition.clone_from(&separation.definition);
        }
        if !spot.report.from_library && spot.report.color.delta_e(ramp[TINTS - 1]) > CONFLICT {
            let is_used = matches!(spot.role, Role::Converted(_)) || self.settings.pdfx;
            self.concerns
                .extend(is_used.then(|| Concern::SpotConflict(spot.report.name.clone())));
        }
    }

    fn add(
        &mut self,
        name: &Name,
        (ramp, is_stand_in): (&[Lab], bool),
        spaces: &Spaces<'_>,
        plates: &Plates,
        technical: bool,
    ) -> Result<usize> {
        let place = self.spots.len();
        let text = display_name(name);
        let true_ramp = self.library_ramp(&text, spaces)?;
        let from_library = true_ramp.is_some();
        if from_library {
            let notices = self.settings.library.notices(&text);
            self.concerns
                .extend(notices.into_iter().map(Concern::SpotLibrary));
        }
        let ramp = true_ramp.unwrap_or_else(|| ramp.to_vec());
        let is_technical = technical || is_technical(&text);
        let wanted =
            self.is_named(name) || (self.settings.spots == Spots::Convert && !is_technical);
        let swatch = self.settings.library.find(&text);
        let mut report = crate::Spot {
            name: text.clone(),
            color: ramp[TINTS - 1],
            from_library,
            fate: if is_technical {
                Fate::Technical
            } else {
                Fate::Kept
            },
            is_stand_in: swatch
                .map_or(is_stand_in, |swatch| !matches!(swatch.color, Color::Lab(_))),
            is_fixed: false,
            measured_delta_e: None,
        };
        let mut recipe = Vec::new();
        // The inks of a job in spots were named by the user, who may not know the file's spelling.
        let is_it = |plate: &Name| {
            plate == name || (plates.process.is_none() && same_name(&display_name(plate), &text))
        };
        let role = match plates.names.iter().position(is_it) {
            Some(plate) => {
                self.concerns.push(Concern::SpotIsInk(text));
                report.fate = Fate::PressInk;
                Role::Plate(plate)
            }
            None if wanted => {
                if !from_library && !self.settings.library.is_empty() {
                    self.concerns.push(Concern::SpotNotInLibrary(text));
                }
                recipe = self.convert(&ramp, &mut report)?;
                Role::Converted(place)
            }
            None => {
                let kept = self
                    .spots
                    .iter()
                    .filter(|spot| matches!(spot.role, Role::Kept(_)));
                let twin = kept
                    .map(|spot| &spot.report.name)
                    .find(|other| are_twins(other, &text));
                self.concerns
                    .extend(twin.map(|twin| Concern::SpotTwins(twin.clone(), text)));
                Role::Kept(place)
            }
        };
        self.places.insert(name.clone(), place);
        self.spots.push(Spot {
            name: name.clone(),
            role,
            recipe: recipe.into(),
            definition: None,
            report,
            ramp,
        });
        Ok(place)
    }

    fn library_ramp(&self, name: &str, spaces: &Spaces<'_>) -> Result<Option<Vec<Lab>>> {
        let Some(swatch) = self.settings.library.find(name) else {
            return Ok(None);
        };
        let (rgb, cmyk) = spaces.assumed_sources();
        let tint = |step| swatch.tint(step as f64 / (TINTS - 1) as f64, rgb, cmyk);
        Ok(Some(
            (0..TINTS)
                .map(tint)
                .collect::<std::result::Result<_, _>>()?,
        ))
    }

    /// The press's inks at each tint of a spot. What they are and how near they come goes in `spot`.
    fn convert(&mut self, ramp: &[Lab], spot: &mut crate::Spot) -> Result<Vec<f32>> {
        let press = self.press;
        let is_absolute = self.settings.intent == Some(Intent::Absolute)
            || (self.settings.absolute_spots && !spot.is_stand_in);
        let given = self
            .settings
            .library
            .find(&spot.name)
            .map(|swatch| &swatch.recipe);
        let given = given.filter(|recipe| !recipe.is_empty());
        let fixed = given.and_then(|recipe| recipes::fixed(press, recipe));
        if given.is_some() && fixed.is_none() {
            self.concerns
                .push(Concern::SpotRecipeUnfit(spot.name.clone()));
        }
        spot.is_fixed = fixed.is_some();
        let rules = Rules::of_spots(press, self.settings);
        let matcher = self.matcher(is_absolute)?;
        let found = matcher.find(spot.color).areas;
        let aim = if is_absolute {
            press.to_relative(spot.color)
        } else {
            spot.color
        };
        let chosen = fixed.or_else(|| rules.mend(&found, aim));
        let mut recipe = vec![0.0; found.len()];
        for (step, &tint) in ramp.iter().enumerate().skip(1) {
            // The tints of a chosen recipe keep its inks and their proportions.
            let share = step as f64 / (TINTS - 1) as f64;
            let scaled = |solid: &Vec<f64>| solid.iter().map(|area| area * share).collect();
            let areas = chosen
                .as_ref()
                .map_or_else(|| matcher.find(tint).areas, scaled);
            recipe.extend(areas.iter().map(|&area| area as f32));
        }
        let areas = chosen.unwrap_or(found);
        let printed = press.predict(&areas);
        let measured = press.to_absolute(printed);
        // A stand-in is relative to the paper by its nature. Lab is what an instrument should read.
        let to_be_read = if spot.is_stand_in {
            press.to_absolute(aim)
        } else {
            spot.color
        };
        spot.measured_delta_e = Some(measured.delta_e(to_be_read));
        let delta_e = if is_absolute { measured } else { printed }.delta_e(spot.color);
        spot.fate = Fate::Converted { areas, delta_e };
        Ok(recipe)
    }

    fn matcher(&mut self, is_absolute: bool) -> Result<&Matcher<'a>> {
        Ok(match &mut self.matchers[usize::from(is_absolute)] {
            Some(matcher) => matcher,
            empty => {
                // A brand's colour is matched as it is, not compressed with the photographs.
                let mut options = self.settings.options.clone();
                options.intent = if is_absolute {
                    Intent::Absolute
                } else {
                    Intent::Relative
                };
                options.black_point_compensation = false;
                options.black = self.settings.black.unwrap_or(Black::MinInk);
                empty.insert(Matcher::new(self.press, &options)?)
            }
        })
    }
}

/// Whether the PDF gives a component's colour in device values, and not in Lab.
fn is_stand_in(inks: &Inks, component: usize) -> bool {
    let alternate = match inks.colorants[component].as_ref().map(|space| &space.kind) {
        Some(Kind::Inks(separation)) => &separation.alternate,
        _ => &inks.alternate,
    };
    // Only Lab has values beyond 0 to 1.
    alternate.ranges().iter().all(|range| *range == [0.0, 1.0])
}

/// Whether two names seem to mean one ink, with or without its maker's.
fn are_twins(a: &str, b: &str) -> bool {
    let bare = |name: &str| {
        name.to_lowercase()
            .replace("pantone", "")
            .replace("pms", "")
    };
    same_name(&bare(a), &bare(b))
}

/// The colour of one component's tints, as the PDF gives it.
fn ramp(space: &Space, inks: &Inks, component: usize) -> Result<Vec<Lab>> {
    let (space, component) = match &inks.colorants[component] {
        Some(separation) => (&**separation, 0),
        None => (space, component),
    };
    let mut tints = vec![0.0; TINTS * space.channels()];
    for (step, color) in tints.chunks_exact_mut(space.channels()).enumerate() {
        color[component] = step as f32 / (TINTS - 1) as f32;
    }
    space.to_lab(&tints)
}

fn is_technical(name: &str) -> bool {
    // `CutLayer` is two words.
    let mut spaced = String::new();
    for letter in name.chars() {
        if letter.is_uppercase() && spaced.ends_with(char::is_lowercase) {
            spaced.push(' ');
        }
        spaced.push(letter);
    }
    let spaced = spaced.to_lowercase();
    let words: Vec<&str> = spaced.split(|c: char| !c.is_alphabetic()).collect();
    let joined = words.concat();
    TECHNICAL_WORDS.split(' ').any(|word| words.contains(&word))
        || TECHNICAL_PARTS.split(' ').any(|part| joined.contains(part))
}

#[cfg(test)]
mod tests {
    #[test]
    fn tools_and_coatings_are_told_from_colours() {
        let technical = [
            "DIELINE - DO NOT PRINT",
            "die",
            "CutContour",
            "Spot_UV",
            "Stanzkontur",
            "White 2",
        ];
        for name in technical {
            assert!(super::is_technical(name), "{name}");
        }
        for name in [
            "PANTONE 661 C",
            "Diesel Red",
            "Executive Blue",
            "Black 7",
            "HKS 13",
        ] {
            assert!(!super::is_technical(name), "{name}");
        }
    }
}

//! Chooses how a colour is converted: which source, which black, and which plates it may touch.

mod separators;

use std::sync::Arc;

use icas_profile::{Black, Cmyk, Intent, Layout, Press, Separator};

use super::back::{Back, InPlace};
use super::mapping::{Front, Limits, Named};
use super::output::special_space;
use super::plates::{BLACK, Plates};
use super::profile::Profile;
use super::space::Process;
use super::spots::{Role, SpotList};
use super::traits::{is_neutral, process_places};
use super::{Colorant, Kind, Mapping, Space, Spaces};
use crate::error::{Result, damaged};
use crate::syntax::{Document, Object, display_name};
use crate::{Concern, FineColor, Report, Settings};
use separators::Recipe;

/// How an object is painted, as far as that decides its inks.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Manner {
    pub(crate) is_photograph: bool,
    /// Whether it is a fill so large that, if it is black, it takes the pictures' rich black.
    pub(crate) is_panel: bool,
    /// Whether it is text, a stencil or a line, which cannot stand inks out of register.
    pub(crate) is_line_art: bool,
    /// Whether it is so fine that it overprints if it is solid black.
    pub(crate) may_overprint: bool,
    /// Whether it is so fine that it may have only few inks.
    pub(crate) is_fine: bool,
    /// Whether it is the image of a whole page, whose black text must stay in black alone.
    pub(crate) is_page: bool,
    /// The object's own.
    pub(crate) intent: Intent,
    /// Whether it asks for black point compensation or against it.
    pub(crate) compensation: Option<bool>,
    pub(crate) overprint: bool,
    /// Whether overprint mode 1 applies: to text, paths and stencils, never to images or shadings.
    pub(crate) skips_zeros: bool,
    /// Whether it blends with others, so that its CMYK must stay on the plates that it has.
    pub(crate) held: bool,
    /// Whether overprinting CMYK leaves the press's other inks, because the page has them as spots.
    pub(crate) spares_other_inks: bool,
}

impl std::hash::Hash for Manner {
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        let intent = std::mem::discriminant(&self.intent);
        (self.is_photograph, intent, self.overprint, self.held).hash(state);
    }
}

pub(crate) struct Planner<'a> {
    pub(super) press: &'a Press,
    pub(super) settings: &'a Settings,
    pub(crate) spaces: Spaces<'a>,
    pub(crate) plates: Plates,
    pub(crate) spots: SpotList<'a>,
    separators: Vec<(Recipe, Arc<Separator>)>,
    /// The names of the sources that have been used.
    pub(crate) sources: Vec<String>,
    pub(super) fine_colors: Vec<FineColor>,
}

/// The process part of a space's colours.
pub(super) struct ProcessPart {
    pub(super) profile: Arc<Profile>,
    pub(super) front: Front,
    pub(super) layout: Layout,
    /// For CMYK, which of its inks the colours paint.
    pub(super) painted: [bool; 4],
}

impl<'a> Planner<'a> {
    pub(crate) fn new(
        document: &'a Document,
        press: &'a Press,
        settings: &'a Settings,
    ) -> Result<Self> {
        settings.options.check()?;
        Ok(Self {
            press,
            settings,
            spaces: Spaces::new(document, press, settings)?,
            plates: Plates::new(press),
            spots: SpotList::new(press, settings),
            separators: Vec::new(),
            sources: Vec::new(),
            fine_colors: Vec::new(),
        })
    }

    /// Reports what was met in the colour spaces of a page.
    pub(crate) fn report_page(&mut self, report: &mut Report, page: usize) {
        if std::mem::take(&mut self.spaces.met_damaged_profile) {
            report.warn(Concern::DamagedProfile, Some(page));
        }
        if let Some(concern) = self.spaces.met_unknown_intent.take() {
            report.warn(concern, Some(page));
        }
    }

    /// Reports the plates, sources and spots of all pages so far.
    pub(crate) fn report(&self, report: &mut Report) {
        let (spots, concerns) = self.spots.summary(&self.spaces);
        report.spots = spots;
        report.fine_colors.clone_from(&self.fine_colors);
        report.plates = self
            .plates
            .names
            .iter()
            .map(|name| display_name(name))
            .collect();
        report.sources.clone_from(&self.sources);
        for concern in concerns {
            report.warn(concern, None);
        }
        let usual = icas_profile::Source::usual_cmyk(self.press);
        let is_assumed = usual.name() != self.press.name() && self.settings.assume_cmyk.is_none();
        if is_assumed && self.sources.iter().any(|name| name == usual.name()) {
            report.warn(Concern::CmykAssumed, None);
        }
    }

    /// The mapping for colours of `space`. `colors` are all those that will be converted, or enough
    /// to stand for them; they are not known for an image.
    pub(crate) fn plan(
        &mut self,
        space: &Space,
        colors: Option<&[f32]>,
        manner: Manner,
    ) -> Result<Mapping> {
        let roles = self.spots.roles(space, &self.spaces, &self.plates, false)?;
        let part = self.process_part(space, &roles, colors, manner)?;
        let mut mapping = Mapping {
            channels: space.channels(),
            picked: space.process().map(|process| process.places.clone()),
            front: Front::AsTheyAre,
            back: Back::Nothing,
            named: Vec::new(),
            limits: Some(self.limits()),
            plates: self.plates.count(),
            process: self.plates.process,
            overprints: manner.overprint,
            colorants: Vec::new(),
            unchanged: None,
        };
        let mut inked = vec![false; mapping.plates];
        let mut as_it_is = true;
        if let Some(part) = part {
            // A colour that names the press's other inks is the designer's own separation.
            let held = manner.held || roles.iter().any(|role| matches!(role, Role::Plate(_)));
            as_it_is = self.route(
                &mut mapping,
                &mut inked,
                part,
                colors,
                Manner { held, ..manner },
            )?;
        } else {
            mapping.limits = None;
        }
        let mut spots = Vec::new();
        for (place, role) in roles.iter().enumerate() {
            let named = match *role {
                Role::Process(_) | Role::Component | Role::Special => continue,
                Role::Plate(plate) => {
                    inked[plate] = true;
                    // A name that is spelt otherwise would get a plate of its own.
                    as_it_is &= matches!(&space.kind, Kind::Inks(inks) if inks.names[place] == self.plates.names[plate]);
                    Named::Through(Colorant::Plate(plate))
                }
                Role::Kept(spot) if spots.contains(&Colorant::Spot(spot)) => continue,
                Role::Kept(spot) => {
                    spots.push(Colorant::Spot(spot));
                    Named::Through(Colorant::Spot(spot))
                }
                Role::Converted(spot) => {
                    let recipe = self.spots.spots[spot].recipe.clone();
                    for (index, _) in recipe.iter().enumerate().filter(|(_, area)| **area > 0.0) {
                        inked[index % mapping.plates] = true;
                    }
                    // A spot as white as the paper still needs a plate to knock out with.
                    inked[self.plates.black] |= !inked.contains(&true);
                    as_it_is = false;
                    mapping.limits = Some(self.limits());
                    Named::Recipe(recipe)
                }
            };
            mapping.named.push((place, named));
        }
        let plates = self.plate_order().into_iter().filter(|&plate| inked[plate]);
        mapping.colorants = plates.map(Colorant::Plate).chain(spots).collect();
        let channels = mapping.channels;
        let is_used = |&channel: &usize| {
            colors.is_none_or(|colors| {
                colors
                    .iter()
                    .skip(channel)
                    .step_by(channels)
                    .any(|&value| value > 0.0)
            })
        };
        let inks = (0..channels).filter(is_used).count();
        if as_it_is && !mapping.limits.is_some_and(|limits| limits.can_bind(inks)) {
            mapping.unchanged = self.own_definition(space, &roles);
        }
        Ok(mapping)
    }

    /// Settles how the process part is converted, and marks the plates that it paints. Returns
    /// whether its values and plates stay as they are.
    fn route(
        &mut self,
        mapping: &mut Mapping,
        inked: &mut [bool],
        part: ProcessPart,
        colors: Option<&[f32]>,
        manner: Manner,
    ) -> Result<bool> {
        let ProcessPart {
            profile,
            front,
            layout,
            painted,
        } = part;
        let mode = self.settings.options.cmyk;
        let covers_all = painted == [true; 4] || matches!(front, Front::BlackInk);
        let name = profile.source.name().to_owned();
        if !self.sources.contains(&name) {
            self.sources.push(name);
        }
        let is_cmyk = layout == Layout::Cmyk;
        let stays = is_cmyk
            && (manner.held
                || mode == Cmyk::Keep
                || (manner.overprint && !covers_all)
                || painted.iter().filter(|&&ink| ink).count() == 1
                || colors.is_some_and(|colors| {
                    self.is_pure(&profile, &front, colors, mapping.channels, manner)
                }));
        mapping.front = front;
        let mut as_it_is = false;
        match self.plates.process {
            Some(plates) if stays => {
                as_it_is = profile.is_own || mode != Cmyk::Reseparate;
                mapping.back = Back::InPlace(self.in_place(&profile, plates)?);
                if mode == Cmyk::Keep {
                    mapping.limits = None;
                }
                for (plate, painted) in plates.into_iter().zip(painted) {
                    inked[plate] = painted;
                }
            }
            process => {
                // On a press of four inks, the table itself keeps its own pure colours.
                let keeps_pure =
                    is_cmyk && mode == Cmyk::Reseparate && !(profile.is_own && inked.len() == 4);
                let pure = process
                    .filter(|_| keeps_pure)
                    .map(|plates| self.in_place(&profile, plates));
                let pure = pure.transpose()?;
                let process = process.filter(|_| manner.held);
                let (separator, plates) = self.separator(&profile, layout, manner, process)?;
                match layout {
                    Layout::Gray if self.plates.shared[BLACK].is_some() => {
                        inked[self.plates.black] = true
                    }
                    _ => plates.iter().for_each(|&plate| inked[plate] = true),
                }
                mapping.back = Back::Separate {
                    separator,
                    layout,
                    plates,
                    pure,
                };
                // Without process plates to stay on, a partial overprint paints what it inks.
                mapping.overprints &= covers_all;
            }
        }
        // What covered every process ink must cover every ink that now stands in for them.
        if manner.overprint && covers_all {
            match self.plates.process {
                Some(plates) if manner.spares_other_inks || inked.len() == 4 => {
                    plates.into_iter().for_each(|plate| inked[plate] = true);
                }
                None if manner.spares_other_inks => mapping.overprints = false,
                _ => {
                    inked.fill(true);
                    as_it_is = false;
                }
            }
        }
        Ok(as_it_is)
    }

    fn in_place(&self, profile: &Profile, plates: [usize; 4]) -> Result<InPlace> {
        let is_foreign = !profile.is_own && self.settings.options.cmyk == Cmyk::Reseparate;
        let curves = is_foreign.then(|| profile.curves(self.press)).transpose()?;
        Ok(InPlace { plates, curves })
    }

    pub(super) fn process_part(
        &self,
        space: &Space,
        roles: &[Role],
        colors: Option<&[f32]>,
        manner: Manner,
    ) -> Result<Option<ProcessPart>> {
        if let Some(Process {
            space: inner,
            places,
        }) = space.process()
        {
            let colors = colors.map(|colors| Process::pick(places, colors, space.channels()));
            return self.process_part(inner, &[], colors.as_deref(), manner);
        }
        let part = |profile: &Arc<Profile>, front, layout| ProcessPart {
            profile: profile.clone(),
            front,
            layout,
            painted: [true; 4],
        };
        let cmyk = |profile, front, painted| ProcessPart {
            painted,
            ..part(profile, front, Layout::Cmyk)
        };
        let neutral = is_neutral(space, colors);
        Ok(Some(match &space.kind {
            Kind::BlackInk(profile) => cmyk(profile, Front::BlackInk, [false, false, false, true]),
            Kind::Profiled { profile, .. } => match (profile.channels(), colors) {
                (1, _) => part(profile, Front::AsTheyAre, Layout::Gray),
                (3, _) if neutral => part(profile, Front::Green, Layout::Gray),
                (3, _) => part(profile, Front::AsTheyAre, Layout::Rgb),
                (_, Some(&[c, m, y, k]))
                    if manner.overprint && manner.skips_zeros && space.is_device() =>
                {
                    cmyk(
                        profile,
                        Front::AsTheyAre,
                        [c, m, y, k].map(|tint| tint > 0.0),
                    )
                }
                _ => cmyk(profile, Front::AsTheyAre, [true; 4]),
            },
            Kind::Cie(cie) if neutral => part(
                &self.spaces.srgb,
                Front::Lightness(cie.clone()),
                Layout::Gray,
            ),
            Kind::Cie(cie) => part(&self.spaces.lab, Front::Lab(cie.clone()), Layout::Lab),
            Kind::Inks(inks) => match process_places(roles) {
                [None, None, None, None] => return Ok(None),
                places => cmyk(
                    &inks.cmyk,
                    Front::Process(places),
                    places.map(|place| place.is_some()),
                ),
            },
            Kind::Indexed { .. } | Kind::Pattern(_) => return Err(damaged("a colour space")),
        }))
    }

    /// Whether CMYK colours are to keep their inks: all tints of one ink, or solids of two. On a
    /// four-ink press, its own colours that are min-ink already also keep their exact values.
    fn is_pure(
        &self,
        profile: &Profile,
        front: &Front,
        colors: &[f32],
        channels: usize,
        manner: Manner,
    ) -> bool {
        let places = match front {
            Front::Process(places) => *places,
            _ => [0, 1, 2, 3].map(Some),
        };
        let tints = |ink: usize| {
            let tint = move |color: &[f32]| places[ink].map_or(0.0, |place| color[place]);
            colors.chunks_exact(channels).map(tint)
        };
        let used: Vec<usize> = (0..4)
            .filter(|&ink| tints(ink).any(|tint| tint > 0.0))
            .collect();
        let are_solid = used.iter().all(|&ink| tints(ink).all(|tint| tint >= 1.0));
        let chromatic = used.iter().filter(|&&ink| ink != BLACK).count();
        let is_min_ink = profile.is_own
            && self.plates.count() == 4
            && chromatic <= 2
            && matches!(self.black(manner), Black::MinInk | Black::Heavy)
            && !self.limits().can_bind(used.len());
        used.len() <= 1 || (used.len() == 2 && are_solid) || is_min_ink
    }

    /// The press's own order, except that four process inks come as DeviceCMYK has them.
    fn plate_order(&self) -> Vec<usize> {
        let all = 0..self.plates.count();
        let process: Vec<usize> = self.plates.process.into_iter().flatten().collect();
        let others = all.filter(|plate| !process.contains(plate));
        process.iter().copied().chain(others).collect()
    }

    pub(super) fn limits(&self) -> Limits {
        let options = &self.settings.options;
        let area = |percent: icas_profile::Percent| (percent.0 / 100.0) as f32;
        Limits {
            total: area(options.ink_limit.unwrap_or(self.press.ink_limit())),
            min_dot: area(options.min_dot),
            max_black: area(options.max_black),
            black_plate: self.plates.black,
        }
    }

    /// The space for values that stay as they are. PDF/X wants one definition of each spot, so there
    /// a space that has spots is written anew, unless it is that definition.
    fn own_definition(&self, space: &Space, roles: &[Role]) -> Option<Object> {
        let Kind::Inks(inks) = &space.kind else {
            let is_gray = space.channels() == 1;
            return Some(Object::name(if is_gray {
                "DeviceGray"
            } else {
                "DeviceCMYK"
            }));
        };
        let is_fit = match roles {
            _ if !self.settings.pdfx => true,
            [Role::Special] => return Some(special_space(&inks.names[0], &self.plates)),
            _ if roles.iter().all(|role| *role == Role::Special) => true,
            [Role::Kept(spot)] => self.spots.spots[*spot].definition == inks.definition,
            _ => false,
        };
        inks.definition.clone().filter(|_| is_fit)
    }
}

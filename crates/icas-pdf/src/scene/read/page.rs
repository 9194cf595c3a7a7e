//! A whole page: its boxes, its content, its annotations, and the spaces in which they mix.

use std::collections::HashMap;

use kurbo::{Affine, Rect};

use super::{Context, Reader, rect};
use crate::Concern;
use crate::annotations::Annotations;
use crate::color::{Links, Manner, Model};
use crate::content::{Nested, State};
use crate::error::{Result, damaged};
use crate::scene::{Blend, Body, Drawing, Group, GroupKind, Mixing, Mixture, Scene};
use crate::syntax::{Dict, Object};

/// What viewers take a page without a size for: US Letter.
const LETTER: Rect = Rect::new(0.0, 0.0, 612.0, 792.0);

pub(in crate::scene) fn page(
    drawing: &mut Drawing<'_>,
    page: &Dict,
    number: usize,
) -> Result<Scene> {
    let document = drawing.document;
    let state = State::of_page(document, &mut drawing.planner.spaces, page)?;
    let content = Nested::page(document, &mut drawing.planner.spaces, page, state.clone())?;
    let mut reader = Reader {
        scene: blank(drawing, page, number),
        drawing,
        document,
        spots: Vec::new(),
        homes: Vec::new(),
        mixes: false,
        flats: HashMap::new(),
        fills: HashMap::new(),
        masks: HashMap::new(),
        pictures: super::pictures::Pictures::default(),
        contents: HashMap::new(),
        open: Vec::new(),
        open_bytes: 0,
        origin: None,
        enters_form: true,
        work: 0,
        objects: 0,
        pieces: 0,
    };
    if rect(document, page, "MediaBox") != Some(reader.scene.media) {
        reader.warn(Concern::SizeAssumed);
    }
    let mut group = Group {
        kind: reader.page_kind(&content, page)?,
        items: Vec::new(),
    };
    let context = Context {
        knocks_out: group.kind.knockout,
        ..Context::new(Affine::IDENTITY)
    };
    reader.stream(&content, context, &mut group.items)?;
    reader.annotations(page, &state, &mut group)?;
    reader.scene.page = group;
    reader.finish_pictures()?;
    reader.settle_mixtures(&content.state)?;
    reader.scene.finish = reader.drawing.planner.finish();
    Ok(reader.scene)
}

/// The plates have the whole media box, since a crop box may well be set to the trim.
fn blank(drawing: &Drawing<'_>, page: &Dict, number: usize) -> Scene {
    let document = drawing.document;
    let frame = |key| rect(document, page, key).filter(|frame| frame.area().is_normal());
    let media = frame("MediaBox").unwrap_or(LETTER);
    let number_of = |key| document.get(page, key).as_number();
    let trapped = document.get(&document.info(), "Trapped");
    Scene {
        number,
        media,
        trim: frame("TrimBox").map(|trim| trim.intersect(media)),
        bleed: frame("BleedBox").map(|bleed| bleed.intersect(media)),
        unit: number_of("UserUnit")
            .filter(|unit| *unit > 0.0)
            .unwrap_or(1.0),
        turns: (number_of("Rotate").unwrap_or(0.0) as i64 / 90).rem_euclid(4) as u8,
        is_trapped: trapped.is_name("True") || trapped.is_true() || trapped == Object::text("True"),
        page: Group::default(),
        origins: Vec::new(),
        paints: Vec::new(),
        clips: Vec::new(),
        masks: Vec::new(),
        tilings: Vec::new(),
        parts: Vec::new(),
        rasters: Vec::new(),
        models: Vec::new(),
        fonts: Vec::new(),
        inks: drawing.planner.plates.names.len(),
        spots: Vec::new(),
        mixtures: Vec::new(),
        links: Links::default(),
        finish: drawing.planner.finish(),
    }
}

impl Reader<'_, '_> {
    /// A page that names no space blends in that of its PDF/X output intent. Without one, its
    /// objects say.
    fn page_kind(&mut self, content: &Nested, page: &Dict) -> Result<GroupKind> {
        let document = self.document;
        let mut kind = self.group_kind(content)?;
        kind.isolated = true;
        let is_for_press = |holder: &Dict| {
            let intents = document.get(holder, "OutputIntents");
            let mut intents = intents
                .items()
                .iter()
                .map(|intent| document.resolve(intent));
            intents.any(|intent| {
                intent
                    .as_dict()
                    .is_some_and(|dict| document.get(dict, "S").is_name("GTS_PDFX"))
            })
        };
        if kind.model.is_none() && (is_for_press(page) || is_for_press(&document.catalog())) {
            kind.model = Some(self.device(&content.state, 4)?);
        }
        Ok(kind)
    }

    fn device(&mut self, state: &State, channels: usize) -> Result<u32> {
        self.model(
            state
                .devices
                .get(channels)
                .ok_or_else(|| damaged("a colour space"))?,
        )
    }

    /// `state` is that with which the page begins.
    fn annotations(&mut self, page: &Dict, state: &State, whole: &mut Group) -> Result<()> {
        let annotations = Annotations::of_page(self.document, &self.drawing.layers, page)?;
        for kind in annotations.unmade {
            self.warn(Concern::AnnotationUnmade(kind));
        }
        for printed in annotations.printed {
            self.begin(None, u32::MAX, true)?;
            let spaces = &mut self.drawing.planner.spaces;
            let form = Nested::form(
                self.document,
                spaces,
                &printed.form,
                &printed.resources,
                state,
            )?;
            let mixing = Mixing {
                blend: Blend::named(&printed.blend).unwrap_or(Blend::Normal),
                alpha: printed.opacity.clamp(0.0, 1.0) as f32,
                ..Mixing::default()
            };
            let mut group = Group::default();
            let items = if mixing.is_plain() {
                &mut whole.items
            } else {
                &mut group.items
            };
            self.form(
                &form,
                Affine::new(printed.matrix),
                &Context::new(Affine::IDENTITY),
                items,
            )?;
            self.add(Body::Group(group), None, mixing, &mut whole.items)?;
        }
        Ok(())
    }

    /// Makes all that may be needed to mix the page's paints, so that drawing cannot fail.
    fn settle_mixtures(&mut self, state: &State) -> Result<()> {
        let paints = &mut self.scene.paints;
        // Where there are no spots, a colour that names all four inks has nothing to overprint.
        if paints.iter().all(|paint| paint.named.is_empty()) {
            paints
                .iter_mut()
                .for_each(|paint| paint.overprints &= paint.spared != [false; 4]);
        }
        let stated = self
            .scene
            .page
            .kind
            .model
            .map(|model| self.scene.models[model as usize].clone());
        let is_gray = stated.as_ref().is_some_and(|model| model.channels() == 1);
        if !self.mixes && !is_gray && paints.iter().all(|paint| paint.hides()) {
            return Ok(());
        }
        let [rgb, cmyk] = [self.device(state, 3)?, self.device(state, 4)?]
            .map(|model| self.scene.models[model as usize].clone());
        // The first is for spots alone, which have no process colour to separate.
        let mut known = vec![(stated.clone().unwrap_or(cmyk), Manner::default())];
        for (paint, home) in self.scene.paints.iter_mut().zip(&self.homes) {
            if let Some((home, manner)) = home {
                let wanted = (
                    stated.as_ref().or(home.as_ref()).unwrap_or(&rgb).clone(),
                    *manner,
                );
                paint.mixture = known
                    .iter()
                    .position(|found| *found == wanted)
                    .unwrap_or(known.len());
                if paint.mixture == known.len() {
                    known.push(wanted);
                }
            }
        }
        for (place, (model, manner)) in known.into_iter().enumerate() {
            let mut own = self
                .scene
                .paints
                .iter()
                .filter(|paint| paint.mixture == place);
            let has_colors = own.any(|paint| !paint.is_neutral()) || (model.is_ink() && self.mixes);
            let planner = &mut self.drawing.planner;
            self.scene.mixtures.push(Mixture {
                colors: planner.mixture(&model, !has_colors, manner)?,
                grays: (model.channels() == 3)
                    .then(|| planner.mixture(&model, true, manner))
                    .transpose()?,
                model,
            });
        }
        self.link_models()
    }

    fn link_models(&mut self) -> Result<()> {
        let scene = &self.scene;
        let mut spaces: Vec<&Model> = Vec::new();
        let mut groups = vec![&scene.page];
        groups.extend(
            scene
                .parts
                .iter()
                .filter(|part| !part.in_mask)
                .map(|part| &part.group),
        );
        while let Some(group) = groups.pop() {
            spaces.extend(group.kind.model.map(|model| &scene.models[model as usize]));
            groups.extend(group.items.iter().filter_map(|item| match &item.body {
                Body::Group(inner) => Some(inner),
                _ => None,
            }));
        }
        let printed = || scene.paints.iter().filter(|paint| paint.inker.is_some());
        spaces.extend(printed().map(|paint| &scene.mixtures[paint.mixture].model));
        let spaces = distinct(spaces.into_iter());
        let sources = distinct(
            printed()
                .filter_map(|paint| paint.model.as_ref())
                .chain(spaces.iter().copied()),
        );
        for (from, to) in sources
            .iter()
            .flat_map(|from| spaces.iter().map(move |to| (from, to)))
        {
            (self.drawing.links).add(from, to, &self.drawing.settings.options)?;
        }
        self.scene.links = self.drawing.links.clone();
        Ok(())
    }
}

fn distinct<'m>(models: impl Iterator<Item = &'m Model>) -> Vec<&'m Model> {
    let mut found = Vec::new();
    for model in models {
        if !found.contains(&model) {
            found.push(model);
        }
    }
    found
}

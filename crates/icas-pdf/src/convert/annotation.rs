//! Converts the annotations that print.

use std::sync::Arc;

use super::Job;
use super::colors::{operands, rounded};
use crate::annotations::{self, Annotations};
use crate::color::{Manner, Space, Traits};
use crate::content::{Nested, State, Verdict};
use crate::error::Result;
use crate::standard;
use crate::syntax::lexer::{Lexer, Token};
use crate::syntax::{Dict, Object};

impl Job<'_> {
    /// `resources` and `state` are those with which the page begins.
    pub(super) fn convert_annotations(
        &mut self,
        page: &mut Dict,
        resources: &Dict,
        state: &State,
    ) -> Result<()> {
        let document = self.document;
        // The annotations stay as they are, but must be whole enough to be drawn.
        Annotations::of_page(document, &self.layers, page)?;
        let mut entries = annotations::entries(document, page)?;
        for entry in &mut entries {
            let Object::Dict(mut annotation) = document.resolve(entry) else {
                continue;
            };
            let prints = annotations::is_for_print(document, &annotation);
            standard::check_annotation(
                document,
                &annotation,
                prints,
                page,
                self.page,
                &mut self.checks,
            );
            if !prints {
                continue;
            }
            self.convert_annotation(&mut annotation, resources, state)?;
            match entry.as_id() {
                Some(id) => self.writer.replace(id, annotation.into()),
                None => *entry = annotation.into(),
            }
        }
        if self.is_1a() {
            // It allows nothing else on the page, whether that prints or not.
            let count = entries.len();
            entries.retain(|entry| {
                let annotation = document
                    .resolve(entry)
                    .as_dict()
                    .cloned()
                    .unwrap_or_default();
                annotations::is_for_print(document, &annotation)
                    && !standard::is_blank_link(document, &annotation)
            });
            if entries.len() < count {
                self.report.warn(crate::Concern::LinksRemoved, None);
            }
        }
        page.remove(&["Annots"]);
        if !entries.is_empty() {
            page.set("Annots", Object::array(entries));
        }
        Ok(())
    }

    fn convert_annotation(
        &mut self,
        annotation: &mut Dict,
        resources: &Dict,
        state: &State,
    ) -> Result<()> {
        let document = self.document;
        // A field's appearance may rely on the resources of the whole form.
        let shared = document.get(&document.dict(&document.catalog(), "AcroForm"), "DR");
        let is_field = document.get(annotation, "Subtype").is_name("Widget");
        let resources = shared.as_dict().filter(|_| is_field).unwrap_or(resources);
        let mut appearances = document.dict(annotation, "AP");
        // The other two appearances are only shown under the pointer.
        let normal = match document.get(&appearances, "N") {
            Object::Stream(_) => Some(self.appearance(appearances.entry("N"), resources, state)?),
            Object::Dict(states) => {
                let mut converted = states.clone();
                for (name, entry) in states
                    .iter()
                    .filter(|(_, entry)| document.resolve(entry).as_stream().is_some())
                {
                    converted.set(name, self.appearance(entry, resources, state)?);
                }
                Some(converted.into())
            }
            _ => None,
        };
        if let Some(normal) = normal {
            appearances.set("N", normal);
            annotation.set("AP", appearances);
        }
        // A viewer draws from these where there is no appearance, or when it makes a new one.
        self.convert_arrays(annotation, ["C", "IC"], state)?;
        if let Object::Dict(mut widget) = document.get(annotation, "MK") {
            self.convert_arrays(&mut widget, ["BC", "BG"], state)?;
            annotation.set("MK", widget);
        }
        if let Object::String(instructions) = document.get(annotation, "DA") {
            annotation.set(
                "DA",
                Object::String(self.convert_text_style(&instructions, state)?),
            );
        }
        Ok(())
    }

    fn appearance(&mut self, entry: &Object, resources: &Dict, state: &State) -> Result<Object> {
        let form = Nested::form(
            self.document,
            &mut self.planner.spaces,
            entry,
            resources,
            state,
        )?;
        let survey = self.surveyor.nested(&mut self.planner, &form)?;
        self.take_notes(&survey, true);
        let held = survey.traits.has(Traits::BLENDS);
        if held {
            self.warn(crate::Concern::BlendMode);
        }
        self.nested(
            &form,
            Verdict {
                held,
                over_spot: false,
            },
        )
    }

    fn convert_arrays(&mut self, dict: &mut Dict, keys: [&str; 2], state: &State) -> Result<()> {
        for key in keys {
            let values = self.document.numbers(dict, key).unwrap_or_default();
            if let Some(cmyk) = self.device_color(&values, state)? {
                dict.set(key, Object::array(cmyk.map(rounded)));
            }
        }
        Ok(())
    }

    /// A default appearance string, with its colours converted.
    fn convert_text_style(&mut self, instructions: &[u8], state: &State) -> Result<Vec<u8>> {
        let mut lexer = Lexer::new(instructions);
        let mut out = Vec::new();
        let mut done = 0;
        let mut numbers = Vec::new();
        while let Ok(Some(token)) = lexer.token() {
            if let Token::Number(number) = token {
                numbers.push((lexer.start, number));
                continue;
            }
            let (starts, values): (Vec<usize>, Vec<f64>) = numbers.drain(..).unzip();
            if let Token::Word(word @ (b"g" | b"rg" | b"k" | b"G" | b"RG" | b"K")) = token
                && let Some(cmyk) = self.device_color(&values, state)?
            {
                out.extend(&instructions[done..starts[0]]);
                out.extend(operands(&cmyk));
                out.extend(if word[0].is_ascii_lowercase() {
                    b" k"
                } else {
                    b" K"
                });
                done = lexer.at;
            }
        }
        out.extend(&instructions[done..]);
        Ok(out)
    }

    /// A device colour in the process inks, which is all that these entries can hold.
    fn device_color(&mut self, values: &[f64], state: &State) -> Result<Option<[f32; 4]>> {
        let space: Option<&Arc<Space>> = state.devices.get(values.len());
        let Some(space) = space.filter(|_| self.planner.plates.process.is_some()) else {
            return Ok(None);
        };
        let values: Vec<f32> = values.iter().map(|&value| value as f32).collect();
        let manner = Manner {
            held: self.press.inks().len() > 4,
            ..Manner::default()
        };
        let inked = self
            .planner
            .plan(space, Some(&values), manner)?
            .convert(&values)?;
        Ok(inked.areas.try_into().ok())
    }
}

//! Whether a layer prints (ISO 32000-1, 8.11).

use std::collections::HashMap;
use std::sync::OnceLock;

use crate::error::{Result, damaged, too_large};
use crate::limits;
use crate::syntax::{Dict, Document, Id, Name, Object};

/// The layers of a document. Their settings are read when the first layer is asked about.
pub(crate) struct Layers<'a> {
    document: &'a Document,
    /// `None` for a document without settings, where every layer prints.
    settings: OnceLock<Option<Settings>>,
}

/// The default configuration, as it stands for printing.
struct Settings {
    base: bool,
    states: HashMap<Id, bool>,
    /// A layer that has none of these intents has no say.
    intents: Vec<Name>,
}

impl<'a> Layers<'a> {
    pub(crate) fn new(document: &'a Document) -> Self {
        Self {
            document,
            settings: OnceLock::new(),
        }
    }

    /// Whether content prints that is marked with `entry`: an `OC` entry, or a name's entry in the
    /// resources' `Properties`, as it is written. Null marks nothing, and prints.
    pub(crate) fn prints(&self, entry: &Object) -> Result<bool> {
        let document = self.document;
        let dict = match document.resolve(entry) {
            Object::Dict(dict) => dict,
            Object::Null if !document.is_lost(entry) => return Ok(true),
            _ => return Err(broken()),
        };
        let is_membership =
            document.get(&dict, "Type").is_name("OCMD") || dict.has("OCGs") || dict.has("VE");
        if !is_membership {
            return Ok(self.group(entry)?.unwrap_or(true));
        }
        document.require(&dict, &["OCGs", "P", "VE"], "a layer")?;
        if !document.get(&dict, "VE").is_null() {
            let state = self.expression(dict.entry("VE"), 0, &mut 0)?;
            return Ok(state.unwrap_or(true));
        }
        let mut states = Vec::new();
        for group in references(document, &dict, "OCGs") {
            states.extend(self.group(&group)?);
        }
        Ok(match document.get(&dict, "P").as_name() {
            _ if states.is_empty() => true,
            None | Some(b"AnyOn") => states.contains(&true),
            Some(b"AllOn") => !states.contains(&false),
            Some(b"AnyOff") => states.contains(&false),
            Some(b"AllOff") => !states.contains(&true),
            Some(_) => return Err(broken()),
        })
    }

    /// Whether one layer is on, or `None` if it has no say.
    fn group(&self, entry: &Object) -> Result<Option<bool>> {
        let document = self.document;
        let dict = match document.resolve(entry) {
            Object::Dict(dict) => dict,
            Object::Null if !document.is_lost(entry) => return Ok(None),
            _ => return Err(broken()),
        };
        document.require(&dict, &["Intent"], "a layer")?;
        let Some(settings) = self.settings()? else {
            return Ok(None);
        };
        let own = intents(document, &dict);
        let is_shared = |intent: &Name| intent == b"All" || own.contains(intent);
        let stated = entry.as_id().and_then(|id| settings.states.get(&id));
        let has_say = settings.intents.iter().any(is_shared);
        Ok(has_say.then(|| *stated.unwrap_or(&settings.base)))
    }

    /// The value of a visibility expression. `terms` counts, since terms can be shared.
    fn expression(&self, entry: &Object, depth: usize, terms: &mut usize) -> Result<Option<bool>> {
        *terms += 1;
        if depth > limits::OBJECT_DEPTH || *terms > limits::LAYER_TERMS {
            return Err(too_large("the size of a layer's rule", limits::LAYER_TERMS));
        }
        let Object::Array(items) = self.document.resolve(entry) else {
            return self.group(entry);
        };
        let (operator, operands) = items.split_first().ok_or_else(broken)?;
        let mut states = Vec::new();
        for operand in operands {
            states.extend(self.expression(operand, depth + 1, terms)?);
        }
        let state = match (self.document.resolve(operator).as_name(), operands.len()) {
            (Some(b"And"), 1..) => !states.contains(&false),
            (Some(b"Or"), 1..) => states.contains(&true),
            (Some(b"Not"), 1) => !states.contains(&true),
            _ => return Err(broken()),
        };
        Ok((!states.is_empty()).then_some(state))
    }

    fn settings(&self) -> Result<Option<&Settings>> {
        if self.settings.get().is_none() {
            // Another thread can only have read the same.
            let _ = self.settings.set(Settings::read(self.document)?);
        }
        Ok(self.settings.get().and_then(Option::as_ref))
    }
}

impl Settings {
    const WHAT: &str = "the setting of its layers";

    fn read(document: &Document) -> Result<Option<Self>> {
        let catalog = document.catalog();
        document.require(&catalog, &["OCProperties"], Self::WHAT)?;
        let properties = match document.get(&catalog, "OCProperties") {
            Object::Null => return Ok(None),
            Object::Dict(properties) => properties,
            _ => return Err(damaged(Self::WHAT)),
        };
        let Object::Dict(default) = document.get(&properties, "D") else {
            return Err(damaged(Self::WHAT));
        };
        document.require(&default, &["BaseState", "Intent", "AS"], Self::WHAT)?;
        let mut states = HashMap::new();
        for (key, state) in [("ON", true), ("OFF", false)] {
            // A lost layer in a list does no harm until something is marked with it.
            if default.has(key) && document.get(&default, key).as_array().is_none() {
                return Err(damaged(Self::WHAT));
            }
            let groups = references(document, &default, key);
            states.extend(
                groups
                    .iter()
                    .filter_map(|group| Some((group.as_id()?, state))),
            );
        }
        states.extend(print_states(document, &default)?);
        Ok(Some(Self {
            base: !document.get(&default, "BaseState").is_name("OFF"),
            states,
            intents: intents(document, &default),
        }))
    }
}

/// The states that layers take from their own usage when the document is printed.
fn print_states(document: &Document, configuration: &Dict) -> Result<HashMap<Id, bool>> {
    let mut states = HashMap::new();
    for application in document.get(configuration, "AS").items() {
        let Object::Dict(application) = document.resolve(application) else {
            return Err(damaged(Settings::WHAT));
        };
        document.require(&application, &["Event", "Category"], Settings::WHAT)?;
        if document.is_lost(application.entry("OCGs")) {
            return Err(damaged(Settings::WHAT));
        }
        if !document.get(&application, "Event").is_name("Print") {
            continue;
        }
        for group in references(document, &application, "OCGs") {
            if let (Some(id), Object::Dict(dict)) = (group.as_id(), document.resolve(&group))
                && let Some(state) = usage(document, &dict, &application)?
            {
                *states.entry(id).or_insert(true) &= state;
            }
        }
    }
    Ok(states)
}

/// A layer is on if every category that is consulted and has a state says so.
fn usage(document: &Document, group: &Dict, application: &Dict) -> Result<Option<bool>> {
    document.require(group, &["Usage"], Settings::WHAT)?;
    let usage = document.dict(group, "Usage");
    let categories = names(document, application, "Category");
    let mut found = None;
    for (category, key) in [
        ("Print", "PrintState"),
        ("View", "ViewState"),
        ("Export", "ExportState"),
    ] {
        if !categories.iter().any(|name| name == category.as_bytes()) {
            continue;
        }
        document.require(&usage, &[category], Settings::WHAT)?;
        if let Object::Name(state) = document.get(&document.dict(&usage, category), key) {
            *found.get_or_insert(true) &= state != b"OFF";
        }
    }
    Ok(found)
}

/// An array's items, or the one entry, as they are written: a layer is known by its reference.
fn references(document: &Document, dict: &Dict, key: &str) -> Vec<Object> {
    match document.get(dict, key) {
        Object::Array(items) => items.to_vec(),
        _ => dict.entry(key).items().to_vec(),
    }
}

fn names(document: &Document, dict: &Dict, key: &str) -> Vec<Name> {
    let name = |item| document.resolve(item).as_name().map(<[u8]>::to_vec);
    let items = document.get(dict, key);
    items.items().iter().filter_map(name).collect()
}

fn intents(document: &Document, dict: &Dict) -> Vec<Name> {
    match dict.has("Intent") {
        true => names(document, dict, "Intent"),
        false => vec![b"View".into()],
    }
}

fn broken() -> crate::Error {
    damaged("a layer")
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Objects 3 and 4 are layers, and `marker` is object 5.
    fn prints(configuration: &str, first: &str, marker: &str) -> Result<bool> {
        let catalog = format!("/OCProperties<</OCGs[3 0 R 4 0 R]/D{configuration}>>");
        let first = format!("<</Type/OCG{first}>>");
        let document = Document::sample(&catalog, "", &[&first, "<</Type/OCG>>", marker]);
        let number = if marker.is_empty() { 3 } else { 5 };
        Layers::new(&document).prints(&Object::Ref(Id::Old(number, 0)))
    }

    #[test]
    fn a_layer_follows_the_default_configuration_and_its_print_usage() {
        let applied = "/AS[<</Event/Print/Category[/Print]/OCGs[3 0 R]>>]";
        let on_screen = "/AS[<</Event/View/Category[/Print]/OCGs[3 0 R]>>]";
        let never = "/Usage<</Print<</PrintState/OFF>>>>";
        let always = "/Usage<</Print<</PrintState/ON>>>>";
        let cases = [
            ("", "", true),
            ("/OFF[3 0 R]", "", false),
            ("/BaseState/OFF", "", false),
            ("/BaseState/OFF/ON[3 0 R]", "", true),
            (applied, never, false),
            (on_screen, never, true),
            (&format!("/OFF[3 0 R]{applied}"), always, true),
            (&format!("/OFF[3 0 R]{applied}"), "", false),
            ("/OFF[3 0 R]", "/Intent/Design", true),
            ("/OFF[3 0 R]/Intent/All", "/Intent/Design", false),
        ];
        for (entries, layer, expected) in cases {
            let found = prints(&format!("<<{entries}>>"), layer, "").unwrap();
            assert_eq!(found, expected, "{entries} {layer}");
        }
    }

    #[test]
    fn memberships_follow_their_policy_or_expression() {
        let cases = [
            ("/OCGs 3 0 R", false),
            ("/OCGs[3 0 R 4 0 R]", true),
            ("/OCGs[3 0 R 4 0 R]/P/AllOn", false),
            ("/OCGs[3 0 R 4 0 R]/P/AnyOff", true),
            ("/OCGs[3 0 R 4 0 R]/P/AllOff", false),
            ("/OCGs[null]/P/AnyOff", true),
            ("/OCGs 3 0 R/VE[/And 4 0 R[/Not 3 0 R]]", true),
            ("/VE[/Or 3 0 R[/Not 4 0 R]]", false),
        ];
        for (entries, expected) in cases {
            let found = prints("<</OFF[3 0 R]>>", "", &format!("<</Type/OCMD{entries}>>"));
            assert_eq!(found.unwrap(), expected, "{entries}");
        }
    }

    #[test]
    fn lost_or_damaged_layers_and_settings_are_errors() {
        let applied = "<</AS[<</Event/Print/Category[/Print]/OCGs[3 0 R]>>]>>";
        let cases = [
            (" 99 0 R", "", ""),
            ("<</OFF 99 0 R>>", "", ""),
            ("<</AS[99 0 R]>>", "", ""),
            (applied, "/Usage 99 0 R", ""),
            ("<<>>", "", "<</Type/OCMD/OCGs[99 0 R]>>"),
            ("<<>>", "", "<</Type/OCMD/VE[/Xor 3 0 R]>>"),
            ("<<>>", "", "<</Type/OCMD/VE[/Not 99 0 R]>>"),
            ("<<>>", "", "42"),
        ];
        for (configuration, layer, marker) in cases {
            let found = prints(configuration, layer, marker);
            assert!(found.is_err(), "{configuration} {layer} {marker}");
        }
    }
}

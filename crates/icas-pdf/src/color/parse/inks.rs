//! Reads Separation, DeviceN and NChannel spaces.

use std::sync::Arc;

use icas_profile::Ink;
use icas_profile::swatches::same_name;

use super::broken;
use crate::color::profile::Profile;
use crate::color::space::{Inks, Process};
use crate::color::{Function, Kind, Space};
use crate::error::{Problem, Result};
use crate::limits;
use crate::syntax::{Dict, Document, Name, Object, display_name};

/// Reads a space within this one.
type Inner<'a> = &'a mut dyn FnMut(&Object) -> Result<Arc<Space>>;

/// `definition` is the whole space, and `cmyk` is what DeviceCMYK means.
pub(super) fn parse(
    document: &Document,
    definition: &Object,
    [names, alternate, tint_transform, attributes]: [&Object; 4],
    cmyk: Arc<Profile>,
    inner: Inner<'_>,
) -> Result<Inks> {
    if document.is_lost(attributes) {
        return Err(broken());
    }
    let names = list(document, names)?;
    let attributes = document.resolve(attributes);
    let attributes = attributes.as_dict().cloned().unwrap_or_default();
    let separations = document.dict(&attributes, "Colorants");
    // Only a Separation is followed, and it has no colorants of its own.
    let colorant = |name: &Name| {
        let entry = separations.entry(name);
        let space = document.resolve(entry);
        let is_separation = space.items().first()?.is_name("Separation");
        is_separation.then(|| inner(entry).ok())?
    };
    let mut inks = Inks {
        colorants: names.iter().map(colorant).collect(),
        names,
        alternate: inner(alternate)?,
        tint_transform: Function::parse(document, tint_transform)?,
        process: None,
        cmyk,
        definition: Some(definition.clone()),
    };
    if document.get(&attributes, "Subtype").is_name("NChannel") {
        document.require(&attributes, &["Process"], "a colour space")?;
        if let Object::Dict(process) = document.get(&attributes, "Process") {
            adopt_process(document, &mut inks, &process, inner)?;
        }
    }
    Ok(inks)
}

/// The space with its spots under their new names. It notes which of `renamings` it has met.
pub(super) fn renamed(mut inks: Inks, renamings: &mut [(String, String, bool)]) -> Result<Inks> {
    for place in 0..inks.names.len() {
        let name = display_name(&inks.names[place]);
        let Some((_, new, is_met)) = renamings.iter_mut().find(|(old, ..)| same_name(old, &name))
        else {
            continue;
        };
        *is_met = true;
        if *new == name {
            continue;
        }
        if inks.names.iter().any(|other| other == new.as_bytes()) {
            return Err(
                Problem::Unsupported("merging two spots that one of its colours mixes").into(),
            );
        }
        inks.names[place] = new.as_bytes().into();
        inks.definition = None;
    }
    Ok(inks)
}

fn list(document: &Document, names: &Object) -> Result<Vec<Name>> {
    let name = |name| document.resolve(name).as_name().map(<[u8]>::to_vec);
    let names: Option<Vec<Name>> = document.resolve(names).items().iter().map(name).collect();
    let names = names.filter(|names| (1..=limits::COMPONENTS).contains(&names.len()));
    names.ok_or_else(broken)
}

/// NChannel's Process dictionary says which components are process colour, under any names, and in
/// which space (ISO 32000-1, 8.6.6.5). Of CMYK there may be some inks only, and of others all.
fn adopt_process(
    document: &Document,
    inks: &mut Inks,
    process: &Dict,
    inner: Inner<'_>,
) -> Result<()> {
    let space = inner(process.entry("ColorSpace"))?;
    let components = list(document, process.entry("Components"))?;
    if components.len() != space.channels() {
        return Err(broken());
    }
    let place = |component: &Name| inks.names.iter().position(|name| name == component);
    let places: Vec<Option<usize>> = components.iter().map(place).collect();
    match &space.kind {
        _ if places.iter().all(Option::is_none) => return Ok(()),
        Kind::Profiled { profile, is_device } if components.len() == 4 => {
            let usual = Ink::PROCESS_NAMES.map(str::as_bytes);
            if *is_device && components == usual {
                return Ok(());
            }
            inks.cmyk = profile.clone();
            for (place, name) in places.into_iter().zip(usual) {
                if let Some(place) = place {
                    inks.names[place] = name.into();
                }
            }
        }
        Kind::Profiled { .. } | Kind::BlackInk(_) | Kind::Cie(_) => {
            let places = places.into_iter().collect::<Option<_>>();
            let places = places.ok_or_else(broken)?;
            inks.process = Some(Process { space, places });
        }
        _ => return Err(broken()),
    }
    // Many RIPs go by the names alone, so the result must spell the inks out.
    inks.definition = None;
    Ok(())
}

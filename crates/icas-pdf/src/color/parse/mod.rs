//! Reads colour spaces, each once, and decides what the device spaces mean.

mod devices;
mod inks;

use std::collections::HashMap;
use std::sync::Arc;

use icas_profile::{Press, Source};

use super::cie::Cie;
use super::profile::{Profile, same_condition};
use super::space::Inks;
use super::{Function, Kind, Space};
use crate::error::{Problem, Result, damaged, too_large};
use crate::syntax::{Dict, Document, Name, Object, display_name, filter};
use crate::{Concern, Settings, limits};

/// What DeviceGray, DeviceRGB and DeviceCMYK stand for in one content stream.
#[derive(Clone)]
pub(crate) struct Devices([Arc<Space>; 3]);

pub(crate) struct Spaces<'a> {
    document: &'a Document,
    pub(super) srgb: Arc<Profile>,
    pub(super) lab: Arc<Profile>,
    /// The press's own CMYK, if it has the four inks.
    own: Option<Arc<Profile>>,
    /// What untagged CMYK is taken for.
    assumed_cmyk: Arc<Profile>,
    /// What the device spaces mean where the PDF does not say.
    pub(crate) assumed: Devices,
    serials: usize,
    parsed: HashMap<(Vec<u8>, [usize; 3]), Arc<Space>>,
    /// By the hash of their bytes: merged files hold many copies of one profile.
    profiles: HashMap<blake3::Hash, Option<Arc<Profile>>>,
    as_device: HashMap<(usize, bool), Arc<Space>>,
    /// Set whenever a profile is passed over.
    pub(crate) met_damaged_profile: bool,
    /// Set by an output intent that names a condition which is not known.
    pub(crate) met_unknown_intent: Option<Concern>,
    /// What DeviceCMYK means under the last output intent, as a profile's serial.
    pub(super) intended_cmyk: usize,
    /// A converted file names its press, which need not be built in.
    press_name: String,
    /// The spots to rename: each one's old name and new, and whether it has been met.
    pub(super) renamings: Vec<(String, String, bool)>,
    /// Whether the settings treat objects by their size.
    pub(crate) needs_sizes: bool,
}

impl<'a> Spaces<'a> {
    pub(crate) fn new(document: &'a Document, press: &Press, settings: &Settings) -> Result<Self> {
        let profile = |serial, source, is_own| Arc::new(Profile::new(serial, source, is_own));
        let srgb = profile(0, Source::srgb(), false);
        let own = Source::cmyk_of(press)
            .ok()
            .map(|source| profile(1, source, true));
        let rgb = match &settings.assume_rgb {
            Some(source) => profile(2, source.clone(), false),
            None => srgb.clone(),
        };
        let cmyk = match (&settings.assume_cmyk, &own) {
            (Some(source), _) if source.space() != icas_profile::Space::Cmyk => {
                return Err(wrong_space(source, "CMYK"));
            }
            (Some(source), Some(own)) if same_condition(source, &own.source)? => own.clone(),
            (Some(source), _) => profile(3, source.clone(), false),
            (None, Some(own)) => own.clone(),
            (None, None) => profile(3, Source::usual_cmyk(press), false),
        };
        if rgb.source.space() != icas_profile::Space::Rgb {
            return Err(wrong_space(&rgb.source, "RGB"));
        }
        let device = |profile| Kind::Profiled {
            profile,
            is_device: true,
        };
        let space = |serial, kind| Arc::new(Space { serial, kind });
        Ok(Self {
            document,
            srgb,
            lab: profile(4, Source::lab(), false),
            own,
            assumed: Devices([
                space(5, Kind::BlackInk(cmyk.clone())),
                space(6, device(rgb)),
                space(7, device(cmyk.clone())),
            ]),
            intended_cmyk: cmyk.serial,
            assumed_cmyk: cmyk,
            serials: 8,
            parsed: HashMap::new(),
            profiles: HashMap::new(),
            as_device: HashMap::new(),
            met_damaged_profile: false,
            met_unknown_intent: None,
            renamings: Vec::from_iter(
                settings
                    .spot_names
                    .iter()
                    .cloned()
                    .map(|(old, new)| (old, new, false)),
            ),
            needs_sizes: settings.overprint_black.is_some() || settings.fine_inks.is_some(),
            press_name: press.registered_name().unwrap_or(press.name()).into(),
        })
    }

    /// What untagged RGB and CMYK are taken for.
    pub(super) fn assumed_sources(&self) -> (&Source, &Source) {
        let rgb = match &self.assumed.0[1].kind {
            Kind::Profiled { profile, .. } => profile,
            _ => &self.srgb,
        };
        (&rgb.source, &self.assumed_cmyk.source)
    }

    /// A colour space. A name is a device space, or is looked up in `named`.
    pub(crate) fn parse(
        &mut self,
        object: &Object,
        devices: &Devices,
        named: &Dict,
    ) -> Result<Arc<Space>> {
        self.nested(object, devices, named, 0)
    }

    fn nested(
        &mut self,
        object: &Object,
        devices: &Devices,
        named: &Dict,
        depth: usize,
    ) -> Result<Arc<Space>> {
        if depth > limits::FUNCTION_DEPTH {
            return Err(too_large(
                "the nesting of colour spaces",
                limits::FUNCTION_DEPTH,
            ));
        }
        let resolved = self.document.resolve(object);
        let parts: Vec<Object> = resolved.items().to_vec();
        let family = self.document.resolve(parts.first().ok_or_else(broken)?);
        let family = family.as_name().ok_or_else(broken)?;
        match (family, parts.len()) {
            (b"DeviceGray", _) => return Ok(devices.0[0].clone()),
            (b"DeviceRGB", _) => return Ok(devices.0[1].clone()),
            (b"DeviceCMYK" | b"CalCMYK", _) => return Ok(devices.0[2].clone()),
            (b"Pattern", _) | (_, 2..) => {}
            (name, _) if named.has(name) => {
                return self.nested(named.entry(name), devices, named, depth + 1);
            }
            (name, _) => {
                let name = display_name(name);
                return Err(Problem::Missing {
                    kind: "colour space",
                    name,
                }
                .into());
            }
        }
        let key = (object.key(), devices.key());
        if let Some(space) = self.parsed.get(&key) {
            return Ok(space.clone());
        }
        let document = self.document;
        let cmyk = self.cmyk_of(devices);
        let mut inner = |part: &Object| self.nested(part, devices, named, depth + 1);
        let kind = match (family, &parts[1..]) {
            (b"Pattern", base) => Kind::Pattern(base.first().map(inner).transpose()?),
            (b"CalGray" | b"CalRGB" | b"Lab", [dict, ..]) => {
                let dict = document.resolve(dict);
                Kind::Cie(Cie::parse(
                    document,
                    family,
                    dict.as_dict().ok_or_else(broken)?,
                )?)
            }
            (b"ICCBased", [stream, ..]) => self.icc_based(&document.resolve(stream))?,
            (b"Indexed" | b"I", [base, highest, lookup, ..]) => {
                indexed(document, inner(base)?, highest, lookup)?
            }
            (b"Separation" | b"DeviceN", [names, alternate, tint_transform, rest @ ..]) => {
                let attributes = rest.first().unwrap_or(&Object::Null);
                let parts = [names, alternate, tint_transform, attributes];
                let inks = inks::parse(document, object, parts, cmyk, &mut inner)?;
                Kind::Inks(inks::renamed(inks, &mut self.renamings)?)
            }
            _ => return Err(broken()),
        };
        let space = self.space(kind);
        self.parsed.insert(key, space.clone());
        Ok(space)
    }

    /// The space of a rendered page's plates. Their spots must be known from the page's content.
    pub(crate) fn of_plates(&mut self, names: &[Name], devices: &Devices) -> Result<Arc<Space>> {
        let no_ink = Dict::of([
            ("FunctionType", 2.into()),
            (
                "Domain",
                Object::array(names.iter().flat_map(|_| [0.0, 1.0])),
            ),
            ("C0", Object::array([1.0])),
            ("N", 1.into()),
        ]);
        let inks = Inks {
            names: names.to_vec(),
            alternate: devices.gray().clone(),
            tint_transform: Function::parse(self.document, &no_ink.into())?,
            colorants: vec![None; names.len()],
            process: None,
            cmyk: self.cmyk_of(devices),
            definition: None,
        };
        Ok(self.space(Kind::Inks(inks)))
    }

    /// The space of an ICC profile, or `None` if it is damaged.
    pub(crate) fn of_profile(&mut self, bytes: &[u8]) -> Result<Option<Arc<Space>>> {
        let kind = |profile| Kind::Profiled {
            profile,
            is_device: false,
        };
        Ok(self
            .profile(bytes)?
            .map(|profile| self.space(kind(profile))))
    }

    fn cmyk_of(&self, devices: &Devices) -> Arc<Profile> {
        match &devices.0[2].kind {
            Kind::Profiled { profile, .. } => profile.clone(),
            _ => self.assumed_cmyk.clone(),
        }
    }

    fn icc_based(&mut self, stream: &Object) -> Result<Kind> {
        let document = self.document;
        let stream = stream
            .as_stream()
            .ok_or_else(|| damaged("an ICC profile"))?;
        let channels = document.get(&stream.dict, "N").as_count();
        let profile = self.profile(&filter::decode(document, stream, "an ICC profile")?)?;
        let profile = profile.filter(|profile| channels.is_none_or(|n| n == profile.channels()));
        self.met_damaged_profile |= profile.is_none();
        let profile = match (
            profile,
            self.assumed
                .get(channels.unwrap_or(0))
                .map(|space| &space.kind),
        ) {
            (Some(profile), _) if profile.source.space() == icas_profile::Space::Lab => {
                let ranges = document.pairs(&stream.dict, "Range");
                let ranges = ranges.and_then(|ranges| ranges.get(1..3)?.try_into().ok());
                return Ok(Kind::Cie(Cie::Lab(ranges.unwrap_or([[-128.0, 127.0]; 2]))));
            }
            (Some(profile), _) => profile,
            (None, Some(Kind::Profiled { profile, .. })) => profile.clone(),
            (None, Some(_)) => return Ok(Kind::BlackInk(self.assumed_cmyk.clone())),
            (None, None) => return Err(damaged("an ICC profile")),
        };
        Ok(Kind::Profiled {
            profile,
            is_device: false,
        })
    }

    fn profile(&mut self, bytes: &[u8]) -> Result<Option<Arc<Profile>>> {
        let hash = blake3::hash(bytes);
        if !self.profiles.contains_key(&hash) {
            let source = Source::from_icc(bytes).ok();
            let profile = source.map(|source| self.adopt(source)).transpose()?;
            self.profiles.insert(hash, profile);
        }
        Ok(self.profiles[&hash].clone())
    }

    fn adopt(&mut self, source: Source) -> Result<Arc<Profile>> {
        if let (Some(own), icas_profile::Space::Cmyk) = (&self.own, source.space())
            && same_condition(&source, &own.source)?
        {
            return Ok(own.clone());
        }
        self.serials += 1;
        Ok(Arc::new(Profile::new(self.serials, source, false)))
    }

    fn space(&mut self, kind: Kind) -> Arc<Space> {
        self.serials += 1;
        let serial = self.serials;
        Arc::new(Space { serial, kind })
    }
}

fn broken() -> crate::Error {
    damaged("a colour space")
}

fn wrong_space(source: &Source, wanted: &str) -> crate::Error {
    let found = source.space().name();
    icas_profile::Error::Profile(format!("the profile to assume for {wanted} is for {found}"))
        .into()
}

fn indexed(
    document: &Document,
    base: Arc<Space>,
    highest: &Object,
    lookup: &Object,
) -> Result<Kind> {
    if matches!(base.kind, Kind::Indexed { .. } | Kind::Pattern(_)) {
        return Err(broken());
    }
    let mut bytes = match document.resolve(lookup) {
        Object::String(bytes) => bytes,
        Object::Stream(stream) => filter::decode(document, &stream, "a palette")?,
        _ => return Err(broken()),
    };
    let entries = document
        .resolve(highest)
        .as_count()
        .ok_or_else(broken)?
        .min(255)
        + 1;
    // Viewers fill a short palette with zeros.
    bytes.resize(entries * base.channels(), 0);
    let ranges = base.ranges();
    let value = |(&byte, [low, high]): (&u8, &[f64; 2])| {
        (low + f64::from(byte) / 255.0 * (high - low)) as f32
    };
    let palette = bytes.iter().zip(ranges.iter().cycle()).map(value).collect();
    Ok(Kind::Indexed { base, palette })
}

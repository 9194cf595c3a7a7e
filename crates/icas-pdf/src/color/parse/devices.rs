//! What DeviceGray, DeviceRGB and DeviceCMYK mean under output intents, default spaces and groups.

use std::sync::Arc;

use icas_profile::{Press, Source};

use super::{Devices, Spaces};
use crate::Concern;
use crate::color::profile::Profile;
use crate::color::{Kind, Space};
use crate::error::Result;
use crate::syntax::{Dict, Object, display_name};

impl Devices {
    /// The space of that many components.
    pub(crate) fn get(&self, channels: usize) -> Option<&Arc<Space>> {
        self.0.iter().find(|space| space.channels() == channels)
    }

    pub(crate) fn gray(&self) -> &Arc<Space> {
        &self.0[0]
    }

    pub(crate) fn key(&self) -> [usize; 3] {
        self.0.each_ref().map(|space| space.serial)
    }

    /// The profile of DeviceCMYK, where it has one.
    pub(crate) fn cmyk_profile(&self) -> Option<&[u8]> {
        match &self.0[2].kind {
            Kind::Profiled { profile, .. } => profile.source.icc_bytes(),
            _ => None,
        }
    }
}

impl Spaces<'_> {
    /// The device spaces under a page's output intents or else the document's. PDF/X's counts first.
    pub(crate) fn under_intents(&mut self, page: &Dict) -> Result<Devices> {
        let document = self.document;
        let holder = match page.has("OutputIntents") {
            true => page.clone(),
            false => document.catalog(),
        };
        document.require(&holder, &["OutputIntents"], "its output intent")?;
        let intents = document.get(&holder, "OutputIntents");
        let dict = |intent| document.resolve(intent).as_dict().cloned();
        let mut intents: Vec<Dict> = intents.items().iter().filter_map(dict).collect();
        intents.sort_by_key(|intent| !document.get(intent, "S").is_name("GTS_PDFX"));
        let mut devices = self.assumed.clone();
        // An intent for archiving may well be RGB, and so leave the printer's to say what CMYK is.
        for intent in intents.iter().rev() {
            if let Some(space) = self.intended(intent)? {
                self.redefine(&mut devices, &space);
            }
        }
        self.intended_cmyk = self.cmyk_of(&devices).serial;
        if let Some(Concern::IntentUnknown { assumed, .. }) = &mut self.met_unknown_intent {
            *assumed = match &devices.0[2].kind {
                Kind::Profiled { profile, .. } => profile.source.name().into(),
                _ => self.press_name.clone(),
            };
        }
        Ok(devices)
    }

    /// The space of one output intent, if that can be had.
    fn intended(&mut self, intent: &Dict) -> Result<Option<Arc<Space>>> {
        let document = self.document;
        let keys = ["DestOutputProfile", "OutputConditionIdentifier"];
        document.require(intent, &keys, "its output intent")?;
        if intent.has("DestOutputProfile") {
            let profile = intent.entry("DestOutputProfile").clone();
            let space = Object::array([Object::name("ICCBased"), profile]);
            let space = self.parse(&space, &self.assumed.clone(), &Dict::default());
            self.met_damaged_profile |= space.is_err();
            return Ok(space.ok());
        }
        let identifier = document.get(intent, "OutputConditionIdentifier");
        let name = match &identifier {
            Object::String(name) | Object::Name(name) => name,
            _ => return Ok(None),
        };
        let profile = match self.registered(name)? {
            None if identifier == Object::text(&self.press_name) => self.own.clone(),
            None => {
                self.met_unknown_intent = Some(Concern::IntentUnknown {
                    name: display_name(name),
                    assumed: String::new(),
                });
                None
            }
            known => known,
        };
        let is_device = false;
        Ok(profile.map(|profile| self.space(Kind::Profiled { profile, is_device })))
    }

    /// The built-in press that an output intent without a profile names, as PDF/X-1a allows.
    fn registered(&mut self, identifier: &[u8]) -> Result<Option<Arc<Profile>>> {
        let hash = blake3::hash(identifier);
        if !self.profiles.contains_key(&hash) {
            let fold = |text: &str| text.replace(' ', "").to_ascii_uppercase();
            let wanted = Some(fold(&display_name(identifier)));
            let mut presses = Press::built_in_names().filter_map(|name| Press::built_in(name).ok());
            let press = presses.find(|press| press.registered_name().map(fold) == wanted);
            let source = press.and_then(|press| Source::cmyk_of(&press).ok());
            let profile = source.map(|source| self.adopt(source)).transpose()?;
            self.profiles.insert(hash, profile);
        }
        Ok(self.profiles[&hash].clone())
    }

    /// Applies the DefaultGray, DefaultRGB and DefaultCMYK among a stream's colour spaces.
    pub(crate) fn apply_defaults(&mut self, devices: &mut Devices, named: &Dict) -> Result<()> {
        let outer = devices.clone();
        // Grey comes last, because redefining CMYK takes grey along.
        for (name, channels) in [("DefaultCMYK", 4), ("DefaultRGB", 3), ("DefaultGray", 1)] {
            if named.has(name) {
                let space = self.parse(named.entry(name), &outer, named)?;
                if space.channels() == channels {
                    self.redefine(devices, &space);
                }
            }
        }
        Ok(())
    }

    /// Makes `space` the meaning of the device space that has as many components.
    pub(crate) fn redefine(&mut self, devices: &mut Devices, space: &Arc<Space>) {
        let place = [1, 3, 4]
            .iter()
            .position(|&count| count == space.channels());
        let (Some(place), Kind::Profiled { .. } | Kind::Cie(_) | Kind::Inks(_)) =
            (place, &space.kind)
        else {
            return;
        };
        devices.0[place] = space.clone();
        if let (Kind::Profiled { profile, .. }, 1..) = (&space.kind, place) {
            devices.0[place] = self.device(profile, false);
            if place == 2 && matches!(devices.gray().kind, Kind::BlackInk(_)) {
                devices.0[0] = self.device(profile, true);
            }
        }
    }

    fn device(&mut self, profile: &Arc<Profile>, as_gray: bool) -> Arc<Space> {
        let key = (profile.serial, as_gray);
        if !self.as_device.contains_key(&key) {
            let profile = profile.clone();
            let space = self.space(match as_gray {
                true => Kind::BlackInk(profile),
                false => Kind::Profiled {
                    profile,
                    is_device: true,
                },
            });
            self.as_device.insert(key, space);
        }
        self.as_device[&key].clone()
    }

    pub(crate) fn srgb_space(&mut self) -> Arc<Space> {
        self.device(&self.srgb.clone(), false)
    }
}

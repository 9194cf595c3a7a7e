//! Builds a profile with Little CMS.
//!
//! Its safe wrapper writes every tag, but cannot add a stage to a pipeline or make a profile
//! sequence. Those two jobs call its C interface.

use std::mem::ManuallyDrop;
use std::ptr::null_mut;

use foreign_types::ForeignType;
use icas_core::Xyz;
use lcms2::{
    CIEXYZ, ColorSpaceSignature, Intent, Locale, MLU, NamedColorList, Pipeline, Profile,
    ProfileClassSignature, Stage, Tag, TagSignature, ToneCurve, ToneCurveRef,
};
use lcms2_sys as ffi;

use super::Version;
use super::lut::{Lut, encode_lab};
use crate::error::{Error, ProfileError};
use crate::lcms;
use crate::press::Ink;

/// The most characters of a description or a copyright in version 2.
const MAX_TEXT: usize = 1000;
/// A colorant's name has 32 bytes, the last of them a NUL.
const MAX_COLORANT_NAME: usize = 31;

fn check(succeeded: bool) -> Result<(), ProfileError> {
    succeeded.then_some(()).ok_or(ProfileError::Unwritable)
}

fn unwritable(_: lcms2::Error) -> ProfileError {
    ProfileError::Unwritable
}

/// Version 2 texts and colorant names are ASCII.
fn ascii(text: &str, most: usize) -> String {
    let printable = |c: char| {
        if c == ' ' || c.is_ascii_graphic() {
            c
        } else {
            '?'
        }
    };
    text.chars().take(most).map(printable).collect()
}

/// A profile in the making. Little CMS copies whatever is written to it.
pub(super) struct Writer {
    profile: Profile,
    version: Version,
}

impl Writer {
    pub(super) fn new(
        version: Version,
        class: ProfileClassSignature,
        [from, to]: [ColorSpaceSignature; 2],
    ) -> Result<Self, Error> {
        let mut profile = Profile::new_placeholder();
        profile.set_version(if version == Version::V2 { 2.4 } else { 4.3 });
        profile.set_device_class(class);
        profile.set_color_space(from);
        profile.set_pcs(to);
        Ok(Self { profile, version })
    }

    pub(super) fn intent(&mut self, intent: Intent) {
        self.profile.set_header_rendering_intent(intent);
    }

    fn write(&mut self, signature: TagSignature, tag: Tag<'_>) -> Result<(), Error> {
        Ok(check(self.profile.write_tag(signature, tag))?)
    }

    /// Makes `tag` share the data of `same_as`.
    pub(super) fn link(&mut self, tag: TagSignature, same_as: TagSignature) -> Result<(), Error> {
        Ok(check(self.profile.link_tag(tag, same_as))?)
    }

    fn localized(&self, text: &str) -> Result<MLU, ProfileError> {
        let locale = Locale::new("en_US");
        let mut localized = MLU::new(1);
        check(if self.version == Version::V2 {
            localized.set_text_ascii(&ascii(text, MAX_TEXT), locale)
        } else {
            // A wide character has 16 bits on Windows, so only those that fit are the same everywhere.
            let unfit = |c: char| c > '\u{ffff}' || c == '\0';
            localized.set_text(&text.replace(unfit, "?"), locale)
        })?;
        Ok(localized)
    }

    /// The description, the copyright and, if there is one, the name of the characterization data.
    pub(super) fn texts(
        &mut self,
        description: &str,
        copyright: &str,
        target: Option<&str>,
    ) -> Result<(), Error> {
        let texts = [
            (TagSignature::ProfileDescriptionTag, description),
            (TagSignature::CopyrightTag, copyright),
        ];
        let target = target.map(|target| (TagSignature::CharTargetTag, target));
        for (tag, text) in texts.into_iter().chain(target) {
            let text = self.localized(text)?;
            self.write(tag, Tag::MLU(&text))?;
        }
        Ok(())
    }

    pub(super) fn white_point(&mut self, Xyz { x, y, z }: Xyz) -> Result<(), Error> {
        let white = CIEXYZ { X: x, Y: y, Z: z };
        self.write(TagSignature::MediaWhitePointTag, Tag::CIEXYZ(&white))
    }

    /// The tone curve that every grey profile must have, though it has tables too.
    pub(super) fn gray_curve(&mut self, table: &[u16]) -> Result<(), Error> {
        let curve = ToneCurve::new_tabulated(table);
        self.write(TagSignature::GrayTRCTag, Tag::ToneCurve(&curve))
    }

    /// The names and colours of a profile's inks, or with `out` those of a link's output.
    pub(super) fn colorants(&mut self, inks: &[Ink], out: bool) -> Result<(), Error> {
        let tag = if out {
            TagSignature::ColorantTableOutTag
        } else {
            TagSignature::ColorantTableTag
        };
        let mut list = NamedColorList::new(inks.len(), 0, "", "").map_err(unwritable)?;
        for ink in inks {
            // Version 4 keeps the older Lab encoding for `lut16` and `ncl2` only, not for these tags.
            let color = encode_lab(ink.solid(), self.version);
            let name = ascii(ink.name(), MAX_COLORANT_NAME);
            check(list.append(&name, color, Default::default()))?;
        }
        self.write(tag, Tag::NamedColorList(&list))
    }

    /// The profiles that a link stands for.
    pub(super) fn sequence(&mut self, names: [&str; 2]) -> Result<(), Error> {
        let mut texts = Vec::new();
        for name in names {
            texts.push([self.localized("-")?, self.localized(name)?]);
        }
        // SAFETY: the sequence is checked, and has two zeroed entries. It frees the texts that it is
        // given, and is itself freed once, after the profile has copied it.
        unsafe {
            let sequence = ffi::cmsAllocProfileSequenceDescription(null_mut(), 2);
            check(!sequence.is_null())?;
            for (index, [manufacturer, model]) in texts.into_iter().enumerate() {
                let entry = (*sequence).seq.add(index);
                (*entry).Manufacturer = ManuallyDrop::new(manufacturer).as_ptr();
                (*entry).Model = ManuallyDrop::new(model).as_ptr();
            }
            let written = self.write(TagSignature::ProfileSequenceDescTag, Tag::SEQ(&*sequence));
            ffi::cmsFreeProfileSequenceDescription(sequence);
            written
        }
    }

    /// `tag` must be a device-to-colour, colour-to-device or gamut table.
    pub(super) fn lut(&mut self, tag: TagSignature, lut: &Lut) -> Result<(), Error> {
        let inputs = lut.before.len();
        let outputs = lut.after.len();
        // Little CMS reads this many values, and its wrapper does not check that they are there.
        check(lut.values.len() == lut.size.pow(inputs as u32) * outputs)?;
        let grid = Stage::new_clut(lut.size, inputs as u32, outputs as u32, Some(&lut.values));
        let mut pipeline = Pipeline::new(inputs, outputs).map_err(unwritable)?;
        for stage in [curves(&lut.before), grid, curves(&lut.after)] {
            append(&mut pipeline, stage.map_err(unwritable)?)?;
        }
        self.write(tag, Tag::Pipeline(&pipeline))
    }

    pub(super) fn finish(self) -> Result<Vec<u8>, Error> {
        Ok(lcms::save(&self.profile)?)
    }
}

fn curves(tables: &[Vec<u16>]) -> lcms2::LCMSResult<Stage> {
    let curves: Vec<ToneCurve> = tables
        .iter()
        .map(|table| ToneCurve::new_tabulated(table))
        .collect();
    let curves: Vec<&ToneCurveRef> = curves.iter().map(|curve| &**curve).collect();
    Stage::new_tone_curves(&curves)
}

fn append(pipeline: &mut Pipeline, stage: Stage) -> Result<(), ProfileError> {
    let stage = ManuallyDrop::new(stage);
    // SAFETY: both are live. The pipeline takes the stage over, even when it reports a failure.
    let appended = unsafe {
        ffi::cmsPipelineInsertStage(pipeline.as_ptr(), ffi::StageLoc::AT_END, stage.as_ptr())
    };
    check(appended != 0)
}

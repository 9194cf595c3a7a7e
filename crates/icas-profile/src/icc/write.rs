//! Builds a profile with Little CMS. Its safe wrapper cannot assemble pipelines, so this file holds
//! the calls into its C interface.

use std::ffi::{CString, c_void};
use std::ptr::{null, null_mut};

use icas_core::Xyz;
use lcms2_sys as ffi;
use lcms2_sys::{ColorSpaceSignature, ProfileClassSignature, TagSignature};

use super::Version;
use super::lut::{Lut, encode_lab};
use crate::{Error, Ink};

/// An object of Little CMS's, freed when dropped.
struct Owned<T>(*mut T, unsafe extern "C" fn(*mut T));

impl<T> Owned<T> {
    fn new(pointer: *mut T, free: unsafe extern "C" fn(*mut T)) -> Result<Self, Error> {
        check(!pointer.is_null()).map(|()| Self(pointer, free))
    }
}

impl<T> Drop for Owned<T> {
    fn drop(&mut self) {
        // SAFETY: the pointer is live, ours alone, and was paired with this function.
        unsafe { self.1(self.0) }
    }
}

fn check(succeeded: bool) -> Result<(), Error> {
    succeeded
        .then_some(())
        .ok_or_else(|| Error::Profile("Little CMS could not write the profile".into()))
}

/// Version 2 texts and colorant names are ASCII.
fn ascii(text: &str, most: usize) -> CString {
    let printable = text.chars().take(most).map(|c| {
        if c == ' ' || c.is_ascii_graphic() {
            c as u8
        } else {
            b'?'
        }
    });
    CString::new(printable.collect::<Vec<u8>>()).unwrap_or_default()
}

/// A profile in the making. Little CMS copies whatever is written to it.
pub(super) struct Writer {
    profile: ffi::HPROFILE,
    version: Version,
}

impl Writer {
    pub(super) fn new(
        version: Version,
        class: ProfileClassSignature,
        [from, to]: [ColorSpaceSignature; 2],
    ) -> Result<Self, Error> {
        // SAFETY: a null context is the global one, and the handle is checked before it is used.
        unsafe {
            let profile = ffi::cmsCreateProfilePlaceholder(null_mut());
            check(!profile.is_null())?;
            ffi::cmsSetProfileVersion(profile, if version == Version::V2 { 2.4 } else { 4.3 });
            ffi::cmsSetDeviceClass(profile, class);
            ffi::cmsSetColorSpace(profile, from);
            ffi::cmsSetPCS(profile, to);
            Ok(Self { profile, version })
        }
    }

    pub(super) fn intent(&mut self, intent: ffi::Intent) {
        // SAFETY: the handle is live.
        unsafe { ffi::cmsSetHeaderRenderingIntent(self.profile, intent) }
    }

    /// # Safety
    /// `data` must point to the type that Little CMS keeps for `tag`.
    unsafe fn write<T>(&mut self, tag: TagSignature, data: *const T) -> Result<(), Error> {
        // SAFETY: the handle is live, and the caller vouches for the data.
        check(unsafe { ffi::cmsWriteTag(self.profile, tag, data.cast::<c_void>()) } != 0)
    }

    /// Makes `tag` share the data of `same_as`.
    pub(super) fn link(&mut self, tag: TagSignature, same_as: TagSignature) -> Result<(), Error> {
        // SAFETY: the handle is live.
        check(unsafe { ffi::cmsLinkTag(self.profile, tag, same_as) } != 0)
    }

    fn localized(&self, text: &str) -> Result<Owned<ffi::MLU>, Error> {
        let (language, country) = (c"en".as_ptr(), c"US".as_ptr());
        // SAFETY: every string ends in a NUL and outlives the call that copies it.
        unsafe {
            let mlu = Owned::new(ffi::cmsMLUalloc(null_mut(), 1), ffi::cmsMLUfree)?;
            if self.version == Version::V2 {
                check(
                    ffi::cmsMLUsetASCII(mlu.0, language, country, ascii(text, 1000).as_ptr()) != 0,
                )?;
            } else {
                let units = text
                    .chars()
                    .map(|c| if c > '\u{ffff}' || c == '\0' { '?' } else { c });
                let wide: Vec<ffi::wchar_t> =
                    units.chain(['\0']).map(|c| c as ffi::wchar_t).collect();
                check(ffi::cmsMLUsetWide(mlu.0, language, country, wide.as_ptr()) != 0)?;
            }
            Ok(mlu)
        }
    }

    /// The description, the copyright and, if there is one, the name of the characterization data.
    pub(super) fn texts(
        &mut self,
        description: &str,
        copyright: &str,
        target: Option<&str>,
    ) -> Result<(), Error> {
        use TagSignature::{CharTargetTag, CopyrightTag, ProfileDescriptionTag};
        let texts = [
            (ProfileDescriptionTag, description),
            (CopyrightTag, copyright),
        ];
        for (tag, text) in texts
            .into_iter()
            .chain(target.map(|target| (CharTargetTag, target)))
        {
            let mlu = self.localized(text)?;
            // SAFETY: these three tags hold an MLU.
            unsafe { self.write(tag, mlu.0)? };
        }
        Ok(())
    }

    pub(super) fn white_point(&mut self, Xyz { x, y, z }: Xyz) -> Result<(), Error> {
        // SAFETY: this tag holds one CIEXYZ.
        unsafe {
            self.write(
                TagSignature::MediaWhitePointTag,
                &ffi::CIEXYZ { X: x, Y: y, Z: z },
            )
        }
    }

    /// The names and colours of a profile's inks, or with `out` those of a link's output.
    pub(super) fn colorants(&mut self, inks: &[Ink], out: bool) -> Result<(), Error> {
        let tag = if out {
            TagSignature::ColorantTableOutTag
        } else {
            TagSignature::ColorantTableTag
        };
        // SAFETY: the strings end in NUL, the colour has three values, a null colorant stands for
        // zeros, and both tags hold a named colour list.
        unsafe {
            let list = ffi::cmsAllocNamedColorList(
                null_mut(),
                inks.len() as u32,
                0,
                c"".as_ptr(),
                c"".as_ptr(),
            );
            let list = Owned::new(list, ffi::cmsFreeNamedColorList)?;
            for ink in inks {
                // Colorant tables keep the older encoding in every version.
                let mut color = encode_lab(ink.solid(), Version::V2);
                check(
                    ffi::cmsAppendNamedColor(
                        list.0,
                        ascii(ink.name(), 31).as_ptr(),
                        color.as_mut_ptr(),
                        null_mut(),
                    ) != 0,
                )?;
            }
            self.write(tag, list.0)
        }
    }

    /// The profiles that a link stands for.
    pub(super) fn sequence(&mut self, names: [&str; 2]) -> Result<(), Error> {
        // SAFETY: the sequence has two zeroed entries, and frees the texts that it is given.
        unsafe {
            let sequence = Owned::new(
                ffi::cmsAllocProfileSequenceDescription(null_mut(), 2),
                ffi::cmsFreeProfileSequenceDescription,
            )?;
            for (index, name) in names.into_iter().enumerate() {
                let entry = (*sequence.0).seq.add(index);
                (*entry).Manufacturer = std::mem::ManuallyDrop::new(self.localized("-")?).0;
                (*entry).Model = std::mem::ManuallyDrop::new(self.localized(name)?).0;
            }
            self.write(TagSignature::ProfileSequenceDescTag, sequence.0)
        }
    }

    /// `tag` must be a device-to-colour, colour-to-device or gamut table.
    pub(super) fn lut(&mut self, tag: TagSignature, lut: &Lut) -> Result<(), Error> {
        use TagSignature::{AToB0Tag, AToB1Tag, BToA0Tag, BToA1Tag, GamutTag};
        let (inputs, outputs) = (lut.before.len() as u32, lut.after.len() as u32);
        check([AToB0Tag, AToB1Tag, BToA0Tag, BToA1Tag, GamutTag].contains(&tag))?;
        check(lut.values.len() == lut.size.pow(inputs) * lut.after.len())?;
        // SAFETY: the table's length was checked, the pipeline takes over each stage that it is
        // given, and these tags hold a pipeline.
        unsafe {
            let pipeline = Owned::new(
                ffi::cmsPipelineAlloc(null_mut(), inputs, outputs),
                ffi::cmsPipelineFree,
            )?;
            let append = |stage| {
                check(ffi::cmsPipelineInsertStage(pipeline.0, ffi::StageLoc::AT_END, stage) != 0)
            };
            append(curves(&lut.before)?)?;
            append(ffi::cmsStageAllocCLut16bit(
                null_mut(),
                lut.size as u32,
                inputs,
                outputs,
                lut.values.as_ptr(),
            ))?;
            append(curves(&lut.after)?)?;
            self.write(tag, pipeline.0)
        }
    }

    pub(super) fn finish(self) -> Result<Vec<u8>, Error> {
        let mut length = 0;
        // SAFETY: the first call only measures, and the second gets a buffer of that size.
        let mut bytes = unsafe {
            check(ffi::cmsSaveProfileToMem(self.profile, null_mut(), &mut length) != 0)?;
            let mut bytes = vec![0u8; length as usize];
            check(
                ffi::cmsSaveProfileToMem(self.profile, bytes.as_mut_ptr().cast(), &mut length) != 0,
            )?;
            bytes
        };
        // The header's date is fixed, so that the same press gives the same bytes on every run.
        let date = [2026u16, 1, 1, 0, 0, 0].map(u16::to_be_bytes);
        bytes
            .get_mut(24..36)
            .into_iter()
            .for_each(|field| field.copy_from_slice(date.as_flattened()));
        Ok(bytes)
    }
}

impl Drop for Writer {
    fn drop(&mut self) {
        // SAFETY: the handle is live and ours alone.
        unsafe { ffi::cmsCloseProfile(self.profile) };
    }
}

/// A stage of tabulated curves, for a pipeline to take over.
fn curves(tables: &[Vec<u16>]) -> Result<*mut ffi::Stage, Error> {
    let mut pointers = vec![null(); tables.len()];
    let mut owners = Vec::new();
    // SAFETY: each table comes with its length, and the stage copies the curves.
    unsafe {
        for (pointer, table) in pointers.iter_mut().zip(tables) {
            let curve = Owned::new(
                ffi::cmsBuildTabulatedToneCurve16(null_mut(), table.len() as u32, table.as_ptr()),
                ffi::cmsFreeToneCurve,
            )?;
            *pointer = curve.0.cast_const();
            owners.push(curve);
        }
        Ok(ffi::cmsStageAllocToneCurves(
            null_mut(),
            tables.len() as u32,
            pointers.as_ptr(),
        ))
    }
}

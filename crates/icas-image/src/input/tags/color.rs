//! How TIFF and EXIF tags state a colour space when no profile is embedded.

use super::ifd::{Container, Directory, tag};
use crate::input::colorimetry::{self, ADOBE_GAMMA, ADOBE_RGB, SRGB, Space, Transfer};
use crate::input::{ProfileFault, Result};

/// Values of EXIF's colour space. The standard has only sRGB and "uncalibrated", but some cameras
/// write 2.
const EXIF_SRGB: u64 = 1;
const EXIF_ADOBE_RGB: u64 = 2;

/// TIFF 6.0's default for a file that gives primaries but no curve.
const TIFF_GAMMA: f64 = 2.2;

#[derive(Default)]
pub(in crate::input) struct ColorMarks {
    is_srgb: bool,
    /// EXIF names a colour space, and it is not sRGB.
    pub(in crate::input) is_uncalibrated: bool,
    pub(in crate::input) is_adobe_rgb: bool,
    pub(in crate::input) white: Option<[f64; 2]>,
    primaries: Option<[f64; 6]>,
    transfer: Option<Transfer>,
    /// Whether the white point, the primaries or the curve cannot be read.
    is_damaged: bool,
}

impl ColorMarks {
    pub(super) fn read(main: &Directory<'_>, camera: Option<&Directory<'_>>) -> Self {
        let exif_space = camera.and_then(|camera| camera.integer(tag::COLOR_SPACE).ok()?);
        let white = numbers(main, tag::WHITE_POINT);
        let primaries = numbers(main, tag::PRIMARY_CHROMATICITIES);
        let curves = transfer_function(main);
        let gamma = camera.and_then(|camera| numbers(camera, tag::GAMMA).ok()?);
        let is_marked = |camera| {
            has_adobe_index(camera).unwrap_or(false)
                || maker_says_adobe(main, camera).unwrap_or(false)
        };
        Self {
            is_srgb: exif_space == Some(EXIF_SRGB),
            is_uncalibrated: exif_space.is_some_and(|space| space > EXIF_SRGB),
            is_adobe_rgb: exif_space == Some(EXIF_ADOBE_RGB) || camera.is_some_and(is_marked),
            is_damaged: white.is_err() || primaries.is_err() || curves.is_err(),
            white: white.unwrap_or(None),
            primaries: primaries.unwrap_or(None),
            transfer: curves
                .unwrap_or(None)
                .or(gamma.map(|[g]| Transfer::Power(g))),
        }
    }

    pub(in crate::input) fn gray_space(&self) -> std::result::Result<Space, ProfileFault> {
        match &self.transfer {
            Some(transfer) if !self.is_srgb => colorimetry::gray(transfer),
            _ => Ok(Space::Unstated),
        }
    }

    /// `profile_name` is that which XMP remembers of a profile that was not embedded.
    pub(in crate::input) fn rgb_space(
        &self,
        profile_name: Option<&str>,
        notices: &mut Vec<String>,
    ) -> std::result::Result<Space, ProfileFault> {
        let by_numbers = (self.white.is_some() || self.primaries.is_some()).then(|| {
            let mut given = SRGB;
            given[0] = self.white.unwrap_or(given[0]);
            if let Some(primaries) = self.primaries {
                given[1..].copy_from_slice(primaries.as_chunks().0);
            }
            colorimetry::known(&given).map_or(given, |(_, exact, _)| exact)
        });
        // Some programs write sRGB's primaries into every file, so those say nothing.
        let stated = [
            (
                "the file's primaries say",
                by_numbers.filter(|&given| given != SRGB),
            ),
            (
                "the camera's mark says",
                self.is_adobe_rgb.then_some(ADOBE_RGB),
            ),
            ("the XMP says", profile_name.and_then(colorimetry::named)),
        ];
        let stated = stated
            .into_iter()
            .find_map(|(who, given)| Some((who, given?)));
        let chromaticities = stated.map_or(SRGB, |(_, given)| given);
        let unknown = (
            "another RGB space",
            chromaticities,
            Transfer::Power(TIFF_GAMMA),
        );
        let (name, _, usual) = colorimetry::known(&chromaticities).unwrap_or(unknown);
        let stated_space = stated.filter(|_| chromaticities != SRGB);

        // An editor that converts to sRGB sets this mark, and leaves the camera's others behind.
        if self.is_srgb {
            notices.extend(stated_space.map(|(who, _)| {
                format!("no embedded profile; {who} {name}, but EXIF says sRGB, which is used")
            }));
            return Ok(Space::Srgb);
        }
        if self.is_damaged {
            return Err(ProfileFault::Impossible);
        }
        let transfer = match &self.transfer {
            // Cameras round Adobe RGB's gamma to 2.2.
            Some(Transfer::Power(gamma))
                if chromaticities == ADOBE_RGB && (gamma - ADOBE_GAMMA).abs() < 0.01 =>
            {
                &usual
            }
            Some(transfer) => transfer,
            None if stated.is_some() => &usual,
            None => {
                if self.is_uncalibrated {
                    let notice = "no embedded profile, and EXIF says that the picture is not sRGB \
                                  without saying what it is";
                    notices.push(notice.into());
                }
                return Ok(Space::Unstated);
            }
        };
        notices.extend(
            stated_space
                .map(|(who, _)| format!("no embedded profile; {who} {name}, which is used")),
        );
        colorimetry::rgb(chromaticities, transfer)
    }
}

/// A tag's `N` numbers. Zeros stand for none.
fn numbers<const N: usize>(directory: &Directory<'_>, tag: u16) -> Result<Option<[f64; N]>> {
    let values = directory.reals(tag, N)?;
    if values.iter().all(|&value| value == 0.0 || value.is_nan()) {
        return Ok(None);
    }
    let values = values.try_into().map_err(|_| super::ifd::garbled(tag))?;
    Ok(Some(values))
}

/// TIFF's curves have one entry for each code, and come as one for all channels or as three.
fn transfer_function(main: &Directory<'_>) -> Result<Option<Transfer>> {
    let entries = main.integers(tag::TRANSFER_FUNCTION, 3 << 16)?;
    let length = match entries.len() {
        0 => return Ok(None),
        count if count.is_power_of_two() => count,
        count if count % 3 == 0 => count / 3,
        _ => return Err(super::ifd::garbled(tag::TRANSFER_FUNCTION)),
    };
    let curve = |entries: &[u64]| {
        let mut light: Vec<u16> = entries.iter().map(|&entry| entry as u16).collect();
        // Grey with white as zero is inverted before the curve applies.
        if light.first() > light.last() {
            light.reverse();
        }
        light
    };
    Ok(Some(Transfer::Sampled(
        entries.chunks(length).map(curve).collect(),
    )))
}

/// The camera makers' standard, DCF, marks Adobe RGB with the index `R03`.
fn has_adobe_index(camera: &Directory<'_>) -> Result<bool> {
    Ok(match camera.child(tag::INTEROPERABILITY_IFD)? {
        Some(directory) => directory.strings(tag::INTEROPERABILITY_INDEX, 1)? == ["R03"],
        None => false,
    })
}

/// Nikon's and Canon's older cameras say so only in their maker notes.
fn maker_says_adobe(main: &Directory<'_>, camera: &Directory<'_>) -> Result<bool> {
    const NIKON_SIGNATURE: &[u8] = b"Nikon\0\x02";
    /// Where the little TIFF file in a Nikon note starts.
    const NIKON_START: usize = 10;
    const NIKON_COLOR_SPACE: u16 = 0x1E;
    const CANON_COLOR_SPACE: u16 = 0xB4;
    const MAKERS_ADOBE_RGB: Option<u64> = Some(2);

    let Some(offset) = camera.value_offset(tag::MAKER_NOTE) else {
        return Ok(false);
    };
    if main.strings(tag::MAKE, 1)? == ["Canon"] {
        let note = camera.container.directory(offset)?;
        return Ok(note.integer(CANON_COLOR_SPACE)? == MAKERS_ADOBE_RGB);
    }
    let note = camera.bytes(tag::MAKER_NOTE)?;
    let Some(inner) = note
        .get(NIKON_START..)
        .filter(|_| note.starts_with(NIKON_SIGNATURE))
    else {
        return Ok(false);
    };
    let container = Container::open(&inner)?;
    let note = container.directory(container.first_directory)?;
    Ok(note.integer(NIKON_COLOR_SPACE)? == MAKERS_ADOBE_RGB)
}

//! Photoshop's resource blocks, which PSD, TIFF (tag 34377) and JPEG (APP13) hold alike.
//!
//! A block is a signature, an id, a Pascal name padded to an even length, a length, and data
//! padded likewise. All numbers are big-endian.

use crate::resolution::Resolution;

/// Resource ids, from Adobe's Photoshop File Formats Specification.
pub mod id {
    use std::ops::RangeInclusive;

    pub const RESOLUTION: u16 = 1005;
    pub const CHANNEL_NAMES: u16 = 1006;
    pub const OLD_DISPLAY_INFO: u16 = 1007;
    pub const CAPTION: u16 = 1008;
    pub const WORK_PATH: u16 = 1025;
    pub const IPTC: u16 = 1028;
    pub const COPYRIGHT_FLAG: u16 = 1034;
    pub const COPYRIGHT_URL: u16 = 1035;
    pub const ICC_PROFILE: u16 = 1039;
    pub const UNICODE_CHANNEL_NAMES: u16 = 1045;
    pub const TRANSPARENT_INDEX: u16 = 1047;
    pub const CHANNEL_IDS: u16 = 1053;
    pub const VERSION_INFO: u16 = 1057;
    pub const EXIF: u16 = 1058;
    pub const XMP: u16 = 1060;
    pub const ALTERNATE_SPOT_COLORS: u16 = 1067;
    pub const DISPLAY_INFO: u16 = 1077;
    pub const SAVED_PATHS: RangeInclusive<u16> = 2000..=2998;
    pub const CLIPPING_PATH_NAME: u16 = 2999;

    /// Whether a resource is copied into the separation. The others are written anew, describe
    /// the old pixels (thumbnails, digests) or are the state of Photoshop's windows.
    pub(in crate::metadata) fn is_carried(id: u16) -> bool {
        SAVED_PATHS.contains(&id)
            || matches!(
                id,
                CAPTION | WORK_PATH | COPYRIGHT_FLAG | COPYRIGHT_URL | CLIPPING_PATH_NAME
            )
    }
}

/// One in Photoshop's 16.16 fixed-point numbers.
const FIXED_ONE: f64 = 65536.0;

/// One resource block.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Resource {
    pub id: u16,
    /// At most 255 bytes, in the encoding of the system that wrote it. Only paths have one.
    pub name: Vec<u8>,
    pub data: Vec<u8>,
}

impl Resource {
    pub fn new(id: u16, data: Vec<u8>) -> Self {
        Self {
            id,
            name: Vec::new(),
            data,
        }
    }

    /// Resource 1005, shown in inches.
    pub fn resolution(dpi: Resolution) -> Self {
        let shown_in_inches = [0, 1, 0, 1];
        let fixed = |dpi: f64| ((dpi * FIXED_ONE).round() as i32).max(1).to_be_bytes();
        let data = [fixed(dpi.x), shown_in_inches, fixed(dpi.y), shown_in_inches];
        Self::new(id::RESOLUTION, data.concat())
    }
}

/// The blocks one after another, as a file holds them.
pub fn encode(resources: &[Resource]) -> Vec<u8> {
    let mut bytes = Vec::new();
    for resource in resources {
        bytes.extend(b"8BIM");
        bytes.extend(resource.id.to_be_bytes());
        bytes.extend(pascal_string(&resource.name));
        bytes.resize(bytes.len().next_multiple_of(2), 0);
        bytes.extend((resource.data.len() as u32).to_be_bytes());
        bytes.extend(&resource.data);
        bytes.resize(bytes.len().next_multiple_of(2), 0);
    }
    bytes
}

/// The blocks up to the first that is damaged, which gets a notice.
pub fn decode(bytes: &[u8], notices: &mut Vec<String>) -> Vec<Resource> {
    let mut cursor = Cursor(bytes);
    let mut resources = Vec::new();
    // Writers pad the end with zeros.
    while cursor.0.iter().any(|&byte| byte != 0) {
        match cursor.resource() {
            Some((b"8BIM", resource)) => resources.push(resource),
            // Other programs' private blocks have signatures and ids of their own.
            Some(_) => {}
            None => {
                let notice = "Photoshop's resources are damaged, so some are left out; \
                              a clipping path or a spot channel's name may be among them";
                notices.push(notice.into());
                break;
            }
        }
    }
    resources
}

/// The data of the first resource with this id.
pub fn find(resources: &[Resource], id: u16) -> Option<&[u8]> {
    let resource = resources.iter().find(|resource| resource.id == id)?;
    Some(&resource.data)
}

/// The resolution in resource 1005. It is stored in pixels an inch, whichever unit is shown.
pub fn resolution(resources: &[Resource]) -> Option<Resolution> {
    let mut cursor = Cursor(find(resources, id::RESOLUTION)?);
    let mut next = || {
        let fixed = cursor.u32()?.cast_signed();
        cursor.take(4)?;
        (fixed > 0).then(|| f64::from(fixed) / FIXED_ONE)
    };
    Some(Resolution {
        x: next()?,
        y: next()?,
    })
}

/// A length byte, and then at most 255 bytes.
pub(super) fn pascal_string(text: &[u8]) -> Vec<u8> {
    let text = &text[..text.len().min(u8::MAX.into())];
    [&[text.len() as u8], text].concat()
}

/// The text of a Pascal string.
pub(super) fn text(bytes: &[u8]) -> String {
    super::decode_text(bytes).trim_end_matches('\0').to_owned()
}

/// Reads big-endian values from the front of a slice. Each is `None` past the end.
pub(super) struct Cursor<'a>(pub(super) &'a [u8]);

impl<'a> Cursor<'a> {
    pub(super) fn take(&mut self, count: usize) -> Option<&'a [u8]> {
        self.0.split_off(..count)
    }

    pub(super) fn u8(&mut self) -> Option<u8> {
        self.0.split_off_first().copied()
    }

    pub(super) fn u16(&mut self) -> Option<u16> {
        Some(u16::from_be_bytes(*self.take(2)?.first_chunk()?))
    }

    pub(super) fn u32(&mut self) -> Option<u32> {
        Some(u32::from_be_bytes(*self.take(4)?.first_chunk()?))
    }

    pub(super) fn pascal_string(&mut self) -> Option<&'a [u8]> {
        let length = self.u8()?;
        self.take(length.into())
    }

    /// A block's signature and the block.
    fn resource(&mut self) -> Option<(&'a [u8], Resource)> {
        let signature = self.take(4)?;
        if !signature.iter().all(u8::is_ascii_alphanumeric) {
            return None;
        }
        let id = self.u16()?;
        let name = self.pascal_string()?.to_vec();
        self.take((name.len() + 1) % 2)?;
        let length = self.u32()? as usize;
        let data = self.take(length)?.to_vec();
        // The last block may lack its padding.
        self.take(length % 2);
        Some((signature, Resource { id, name, data }))
    }
}

//! TIFF's descriptive tags and the camera's EXIF data, kept as fields that can be written anew.

/// Tag numbers, by their names in the specifications.
pub mod tag {
    pub const DOCUMENT_NAME: u16 = 269;
    pub const IMAGE_DESCRIPTION: u16 = 270;
    pub const ARTIST: u16 = 315;
    pub const COPYRIGHT: u16 = 33432;
    pub const EXIF_IFD: u16 = 34665;
    pub const GPS_IFD: u16 = 34853;
    pub const USER_COMMENT: u16 = 37510;
}

/// The tags of a picture's own directory that do not describe its pixels.
const DESCRIPTIVE: [u16; 15] = [
    tag::DOCUMENT_NAME,
    tag::IMAGE_DESCRIPTION,
    271, // Make
    272, // Model
    285, // PageName
    306, // DateTime
    tag::ARTIST,
    18246, // Rating
    18249, // RatingPercent
    tag::COPYRIGHT,
    40091, // XPTitle
    40092, // XPComment
    40093, // XPAuthor
    40094, // XPKeywords
    40095, // XPSubject
];

/// The tags of the camera's directory that describe the old pixels, or hold offsets into the old
/// file.
const UNTRUE: [u16; 11] = [
    37121, // ComponentsConfiguration
    37122, // CompressedBitsPerPixel
    37396, // SubjectArea
    37500, // MakerNote
    40961, // ColorSpace
    40962, // PixelXDimension
    40963, // PixelYDimension
    40965, // InteroperabilityIFD
    41492, // SubjectLocation
    42240, // Gamma
    59932, // Padding
];

/// Field types.
const ASCII: u16 = 2;
const LONG: u16 = 4;
const UNDEFINED: u16 = 7;

/// One entry of a TIFF directory.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Field {
    pub tag: u16,
    /// TIFF's field type, from 1 (byte) to 12 (double).
    pub kind: u16,
    pub count: u32,
    /// The values, in native byte order.
    pub bytes: Vec<u8>,
}

impl Field {
    pub fn text(tag: u16, text: &str) -> Self {
        Self::of_bytes(tag, ASCII, [text.as_bytes(), &[0]].concat())
    }

    /// EXIF's comment, which starts with the name of its encoding.
    pub fn comment(text: &str) -> Self {
        let mut bytes = Vec::new();
        if text.is_ascii() {
            bytes.extend(b"ASCII\0\0\0");
            bytes.extend(text.as_bytes());
        } else {
            bytes.extend(b"UNICODE\0");
            bytes.extend(text.encode_utf16().flat_map(u16::to_ne_bytes));
        }
        Self::of_bytes(tag::USER_COMMENT, UNDEFINED, bytes)
    }

    fn of_bytes(tag: u16, kind: u16, bytes: Vec<u8>) -> Self {
        Self {
            tag,
            kind,
            count: bytes.len() as u32,
            bytes,
        }
    }

    fn pointer(tag: u16, offset: usize) -> Self {
        Self {
            tag,
            kind: LONG,
            count: 1,
            bytes: (offset as u32).to_ne_bytes().to_vec(),
        }
    }
}

/// The fields of three directories. Once carried, each list is in the order of its tags.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Exif {
    /// For the picture's own directory: copyright, artist, description, camera model and date.
    pub main: Vec<Field>,
    pub camera: Vec<Field>,
    pub gps: Vec<Field>,
}

impl Exif {
    /// Whether a tag of the picture's own directory belongs in [`main`](Self::main).
    pub fn is_descriptive(tag: u16) -> bool {
        DESCRIPTIVE.contains(&tag)
    }

    /// Whether a tag of the camera's directory is still true of the separation.
    pub fn stays_true(tag: u16) -> bool {
        !UNTRUE.contains(&tag)
    }

    pub(super) fn carried(mut self) -> Self {
        self.main
            .retain(|field| Self::is_descriptive(field.tag) && !describes_samples(field));
        self.camera.retain(|field| Self::stays_true(field.tag));
        for fields in [&mut self.main, &mut self.camera, &mut self.gps] {
            fields.sort_by_key(|field| field.tag);
            fields.dedup_by_key(|field| field.tag);
        }
        self
    }

    pub fn is_empty(&self) -> bool {
        self.main.is_empty() && self.camera.is_empty() && self.gps.is_empty()
    }

    /// The text of a field of the picture's own directory, unless it is blank.
    pub fn text(&self, tag: u16) -> Option<String> {
        let field = self.main.iter().find(|field| field.tag == tag)?;
        // A copyright can have two parts: the photographer's and the editor's.
        let text = super::decode_text(&field.bytes).replace('\0', " ");
        Some(text.trim().to_owned()).filter(|text| !text.is_empty())
    }

    /// All fields as a little TIFF file, which is what PSD and JPEG (after `Exif\0\0`) hold.
    pub fn block(&self) -> Option<Vec<u8>> {
        const HEADER_BYTES: usize = 8;
        if self.is_empty() {
            return None;
        }
        let little_endian = cfg!(target_endian = "little");
        let mut block = Vec::from(if little_endian { *b"II" } else { *b"MM" });
        block.extend(42_u16.to_ne_bytes());
        block.extend((HEADER_BYTES as u32).to_ne_bytes());
        // The pointers do not change the length of the directory that holds them.
        let main = |start| {
            let (directories, mut fields) = self.directories(start, false);
            fields.extend(self.main.iter().cloned());
            fields.sort_by_key(|field| field.tag);
            (directory(&fields, HEADER_BYTES, false), directories)
        };
        let (main, directories) = main(HEADER_BYTES + main(0).0.len());
        Some([block, main, directories].concat())
    }

    /// The camera's and the GPS directory, to be written at the even offset `start` of a TIFF in
    /// native byte order, and the fields that point to them from the picture's own directory.
    pub fn directories(&self, start: usize, big_tiff: bool) -> (Vec<u8>, Vec<Field>) {
        let mut bytes = Vec::new();
        let mut pointers = Vec::new();
        for (tag, fields) in [(tag::EXIF_IFD, &self.camera), (tag::GPS_IFD, &self.gps)] {
            if !fields.is_empty() {
                let offset = start + bytes.len();
                pointers.push(Field::pointer(tag, offset));
                bytes.extend(directory(fields, offset, big_tiff));
            }
        }
        (bytes, pointers)
    }
}

/// Scientific programs keep the shape of the samples in the description, and would misread a
/// separation that still had it.
fn describes_samples(field: &Field) -> bool {
    let starts: [&[u8]; 3] = [b"{\"shape\":", b"shape=(", b"ImageJ="];
    field.tag == tag::IMAGE_DESCRIPTION
        && (starts.iter().any(|start| field.bytes.starts_with(start))
            || field.bytes.windows(5).any(|text| text == b"<OME "))
}

/// A directory at offset `start`, followed by its longer values. Its length is even.
fn directory(fields: &[Field], start: usize, big_tiff: bool) -> Vec<u8> {
    let word = |number: usize| match big_tiff {
        true => (number as u64).to_ne_bytes().to_vec(),
        false => (number as u32).to_ne_bytes().to_vec(),
    };
    let word_bytes = word(0).len();
    let mut entries = match big_tiff {
        true => word(fields.len()),
        false => (fields.len() as u16).to_ne_bytes().to_vec(),
    };
    let values_start = start + entries.len() + fields.len() * (4 + 2 * word_bytes) + word_bytes;
    let mut values = Vec::new();
    for field in fields {
        entries.extend(field.tag.to_ne_bytes());
        entries.extend(field.kind.to_ne_bytes());
        entries.extend(word(field.count as usize));
        if field.bytes.len() <= word_bytes {
            entries.extend(&field.bytes);
            entries.resize(entries.len() + word_bytes - field.bytes.len(), 0);
        } else {
            entries.extend(word(values_start + values.len()));
            values.extend(&field.bytes);
            values.resize(values.len().next_multiple_of(2), 0);
        }
    }
    let no_next_directory = word(0);
    [entries, no_next_directory, values].concat()
}

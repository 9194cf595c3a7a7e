//! Made-up spots and metadata, and a way to write them.

use super::*;
use crate::metadata::photoshop::{Resource, id};
use crate::metadata::{Exif, Field, Metadata, Polarity, Spot, SpotColor, tag};

pub(super) const XMP: &str = "<x:xmpmeta xmlns:x=\"adobe:ns:meta/\">the picture's</x:xmpmeta>";
pub(super) const IPTC: &[u8] = b"\x1c\x02\x19\x00\x07keyword";
pub(super) const COPYRIGHT: &str = "© 2020 <Studio> & (Co)";

pub(super) fn spots(names: &[&str], polarity: Polarity) -> Vec<Spot> {
    let spot = |name: &&str| Spot {
        name: (*name).to_owned(),
        color: SpotColor::from_lab(Lab::new(55.0, 70.0, 50.0)),
        solidity: 30,
        polarity,
    };
    names.iter().map(spot).collect()
}

/// A clipping path around the top left quarter of the picture.
fn clipping_path() -> Vec<Resource> {
    let mut path = [[0, 0, 0, 4].as_slice(), &[0; 22]].concat();
    for [x, y] in [[0, 0], [1, 0], [1, 1], [0, 1]] {
        let point = [y, x].map(|half: u32| (half << 23).to_be_bytes());
        path.extend([0, 2]);
        path.extend(point.as_flattened().repeat(3));
    }
    let path = Resource {
        name: b"Cut".to_vec(),
        ..Resource::new(2000, path)
    };
    vec![
        path,
        Resource::new(id::CLIPPING_PATH_NAME, b"\x03Cut".to_vec()),
    ]
}

pub(super) fn metadata() -> Metadata {
    Metadata {
        xmp: Some(XMP.into()),
        iptc: Some(IPTC.to_vec()),
        exif: Exif {
            main: vec![
                Field::text(306, "2020:02:29 12:30:59"),
                Field::text(tag::COPYRIGHT, COPYRIGHT),
            ],
            camera: vec![Field::comment("in the camera's directory")],
            gps: Vec::new(),
        },
        resources: clipping_path(),
    }
}

/// Writes the pattern in every channel. Returns the files, and the notices as one text.
pub(super) fn write_with(
    path: &Path,
    spec: &Spec,
    extras: &Extras,
) -> Result<(Vec<PathBuf>, String), OutputError> {
    let mut output = Output::create_with(path, spec, extras)?;
    let notices = output.notices().join("\n");
    draw(&mut output, spec, pattern)?;
    Ok((output.finish()?, notices))
}

/// The bytes of the only file, and the notices.
pub(super) fn written_with(spec: &Spec, extras: &Extras) -> (Vec<u8>, String) {
    let folder = tempfile::tempdir().unwrap();
    let (paths, notices) = write_with(&folder.path().join("job"), spec, extras).unwrap();
    assert_eq!(listing(folder.path()), ["job"]);
    (fs::read(&paths[0]).unwrap(), notices)
}

/// Why this cannot be written. Nothing may be left of it.
pub(super) fn refusal(spec: &Spec, extras: &Extras) -> Unsuitable {
    let folder = tempfile::tempdir().unwrap();
    let outcome = write_with(&folder.path().join("job"), spec, extras);
    assert!(listing(folder.path()).is_empty());
    match outcome {
        Err(OutputError::Unsuitable { cause, .. }) => cause,
        other => panic!("{other:?}"),
    }
}

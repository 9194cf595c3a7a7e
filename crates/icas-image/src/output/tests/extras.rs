//! Spots, alpha and metadata in TIFF, plates and Photoshop documents.

use super::carried::*;
use super::*;
use crate::metadata::{Channel, ChannelKind, Polarity, photoshop};

fn white_and_alpha(polarity: Polarity) -> Extras {
    Extras {
        spots: spots(&["White"], polarity),
        alpha: true,
        ..Extras::default()
    }
}

fn bytes(tag: &[usize]) -> Vec<u8> {
    tag.iter().map(|&byte| byte as u8).collect()
}

fn channels(resources: &[u8]) -> Vec<(String, ChannelKind)> {
    let channels = Channel::all(&photoshop::decode(resources, &mut Vec::new()));
    channels.into_iter().map(|c| (c.name, c.kind)).collect()
}

/// One sample of each pixel of a TIFF.
fn sample(path: &Path, spec: &Spec, index: usize) -> Vec<u16> {
    let samples = tiff::decode(path, spec.depth);
    let step = samples.len() / (spec.width * spec.height) as usize;
    samples.into_iter().skip(index).step_by(step).collect()
}

#[test]
fn photoshops_spots_go_back_into_a_tiff_as_they_came() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("job.tif");
    let inks = inks(4);
    for (depth, compression) in DEPTHS.into_iter().zip(COMPRESSIONS) {
        let spec = Spec {
            depth,
            compression,
            profile: Some(b"profile"),
            replace: true,
            ..spec(Format::Tiff, &inks)
        };
        let (_, notices) = write_with(&path, &spec, &white_and_alpha(Polarity::Assumed)).unwrap();
        assert_eq!(notices, "");
        assert!(sample(&path, &spec, 3) == expected(&spec, 3..4));
        assert!(sample(&path, &spec, 4) == expected(&spec, 5..6));
        assert!(sample(&path, &spec, 5) == expected_plate(&spec, 4));
        let tags = tiff::tags(&fs::read(&path).unwrap());
        assert_eq!([&tags[&332][..], &tags[&338]], [&[1][..], &[2, 0]]);
        assert_eq!(bytes(&tags[&34675]), b"profile");
        assert_eq!(
            channels(&bytes(&tags[&34377]))[1],
            ("White".into(), ChannelKind::Spot)
        );
    }
}

#[test]
fn further_inks_of_the_press_are_never_called_spots_in_a_tiff() {
    let inks = inks(5);
    let extras = white_and_alpha(Polarity::Assumed);
    let (file, notices) = written_with(&spec(Format::Tiff, &inks), &extras);
    let tags = tiff::tags(&file);
    assert_eq!([&tags[&334][..], &tags[&338]], [&[5][..], &[0, 2, 0]]);
    let named = ["Orange", "Transparency", "White"].map(|name| (name.into(), ChannelKind::Unknown));
    assert_eq!(channels(&bytes(&tags[&34377])), named);
    assert!(notices.contains("\"White\""), "{notices}");
}

#[test]
fn spots_of_known_polarity_are_named_inks_in_a_tiff() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("job.tif");
    let inks = inks(4);
    let spec = spec(Format::Tiff, &inks);
    write_with(&path, &spec, &white_and_alpha(Polarity::Known)).unwrap();
    assert!(tiff::decode(&path, spec.depth) == expected(&spec, 0..6));
    let tags = tiff::tags(&fs::read(&path).unwrap());
    assert_eq!(bytes(&tags[&333]), b"Cyan\0Magenta\0Yellow\0Black\0White\0");
    assert_eq!(tags[&338], [0, 2]);
}

#[test]
fn each_spot_gets_a_plate_that_no_ink_has() {
    let folder = tempfile::tempdir().unwrap();
    let inks = named(&["C", "M", "Y", "K"]);
    let spec = spec(Format::Plates, &inks);
    let extras = Extras {
        spots: spots(&["White", "Cyan"], Polarity::Assumed),
        metadata: metadata(),
        ..Extras::default()
    };
    let (paths, notices) = write_with(&folder.path().join("job.tif"), &spec, &extras).unwrap();
    let names = ["Cyan", "Magenta", "Yellow", "Black", "White", "Cyan 2"];
    assert_eq!(
        paths,
        names.map(|ink| folder.path().join(format!("job({ink}).tif")))
    );
    for (channel, path) in paths.iter().enumerate() {
        assert!(tiff::decode(path, spec.depth) == expected_plate(&spec, channel));
    }
    for warning in ["negative", "written as \"Cyan 2\"", "clipping path \"Cut\""] {
        assert!(notices.contains(warning), "{notices}");
    }
}

#[test]
fn every_format_but_pdf_holds_all_the_metadata() {
    let inks = inks(4);
    let extras = Extras {
        metadata: metadata(),
        ..Extras::default()
    };
    let paths = photoshop::encode(&extras.metadata.resources);
    for format in [Format::Tiff, Format::Psd, Format::Psb, Format::Jpeg] {
        let (file, notices) = written_with(&spec(format, &inks), &extras);
        for part in [
            XMP.as_bytes(),
            IPTC,
            COPYRIGHT.as_bytes(),
            b"camera's",
            &paths,
        ] {
            assert!(find(&file, part).is_some(), "{format:?} {part:?}");
        }
        assert!(!notices.contains("left out"), "{notices}");
    }
    let (file, _) = written_with(&spec(Format::Tiff, &inks), &extras);
    let tags = tiff::tags(&file);
    assert_eq!(
        [700, 33723, 34377].map(|tag| bytes(&tags[&tag])),
        [XMP.as_bytes(), IPTC, &paths]
    );
    let camera = &file[tags[&34665][0]..];
    assert_eq!(
        camera[..4],
        [1_u16.to_ne_bytes(), 37510_u16.to_ne_bytes()].concat()
    );
}

/// A press without cyan, with a fifth ink, a spot and alpha, in each kind of Photoshop document.
/// `check` gets the samples of the flat image, and those of the layer.
fn for_each_transparent_psd(check: impl Fn(&Path, &Spec, Vec<u16>, Vec<Vec<u16>>)) {
    let inks = named(&["Green", "Black", "Magenta", "Yellow"]);
    for (format, depth) in [Format::Psd, Format::Psb]
        .into_iter()
        .flat_map(|f| DEPTHS.map(|d| (f, d)))
    {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("job.psd");
        let spec = Spec {
            depth,
            height: 33,
            ..spec(format, &inks)
        };
        write_with(&path, &spec, &white_and_alpha(Polarity::Known)).unwrap();
        let solid = at_depth(u16::MAX, depth);
        let alpha = expected(&spec, 5..6);
        let paper = vec![solid; alpha.len()];
        let flat = |ink| {
            let amounts = expected(&spec, ink..ink + 1).into_iter().zip(&alpha);
            let printed =
                amounts.map(|(ink, &alpha)| f64::from(ink) * f64::from(alpha) / f64::from(solid));
            printed.map(|ink| solid - ink.round() as u16).collect()
        };
        let plate = |ink| expected_plate(&spec, ink);
        let image = [
            paper.clone(),
            flat(2),
            flat(3),
            flat(1),
            alpha.clone(),
            flat(0),
            plate(4),
        ];
        let layer = vec![paper, plate(2), plate(3), plate(1), alpha.clone()];
        check(&path, &spec, image.concat(), layer);
    }
}

#[test]
fn a_transparent_psd_has_a_layer_and_a_flat_image_on_paper() {
    for_each_transparent_psd(|path, spec, image, layer| {
        let file = fs::read(path).unwrap();
        let number = |at: usize, size| {
            file[at..at + size]
                .iter()
                .fold(0, |sum, &byte| sum << 8 | usize::from(byte))
        };
        let layers_at = 34 + number(30, 4);
        let names = channels(&file[34..layers_at])
            .into_iter()
            .map(|(name, _)| name);
        assert!(names.eq(["Transparency", "Green", "White"]));
        let size = if spec.format == Format::Psb { 8 } else { 4 };
        let flat = &file[layers_at + size + number(layers_at, size) + 2..];
        assert!(samples(flat, spec.depth, u16::from_be_bytes) == image);
        let channels = &file[find(&file, b"Picture").unwrap() + 7..];
        let channels = channels.chunks(2 + layer[0].len() * spec.depth.bytes());
        for (stored, wanted) in channels.zip(layer) {
            assert!(
                stored[..2] == [0, 0]
                    && samples(&stored[2..], spec.depth, u16::from_be_bytes) == wanted
            );
        }
    });
}

#[test]
#[ignore = "needs python3 with psd-tools"]
fn psd_tools_returns_the_transparent_layer() {
    let script = r#"
import sys
from psd_tools import PSDImage
image = PSDImage.open(sys.argv[1])
(layer,) = image
assert layer.name == "Picture" and layer.visible and layer.size == image.size
for channel in layer._channels:
    sys.stdout.buffer.write(channel.get_data(*image.size, image.depth, image.version))
sys.stdout.buffer.write(b"".join(image._record.image_data.get_data(image._record.header)))
"#;
    for_each_transparent_psd(|path, spec, image, layer| {
        let data = run(Command::new("python3").args(["-c", script]).arg(path));
        assert!(samples(&data, spec.depth, u16::from_be_bytes) == [layer.concat(), image].concat());
    });
}

#[test]
#[ignore = "needs tiffinfo"]
fn libtiff_reads_spots_alpha_and_metadata_without_a_warning() {
    for (polarity, alpha) in [(Polarity::Assumed, true), (Polarity::Known, false)] {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("job.tif");
        let extras = Extras {
            metadata: metadata(),
            alpha,
            ..white_and_alpha(polarity)
        };
        write_with(&path, &spec(Format::Tiff, &inks(4)), &extras).unwrap();
        let report = run_text(Command::new("tiffinfo").arg("-D").arg(&path));
        for fact in [COPYRIGHT, XMP, "UserComment"] {
            assert!(report.contains(fact), "{fact}: {report}");
        }
        assert_eq!(report.contains("unassoc-alpha"), alpha);
    }
}

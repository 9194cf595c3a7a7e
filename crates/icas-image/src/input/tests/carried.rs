//! Credits, paths and other metadata, from each format that holds them.

use super::builder::{Tiff, deflate};
use super::jpeg::{exif, with_segments};
use super::png::with_chunks;
use super::psd::Psd;
use super::*;
use crate::input::tags::{Tags, tag};
use crate::metadata::photoshop::{self, Resource, id};
use crate::metadata::{Metadata, tag::COPYRIGHT};

const IPTC: &[u8] = b"\x1C\x02\x50\x00\x03Ann";

fn xmp(properties: &str) -> Vec<u8> {
    let rdf = "http://www.w3.org/1999/02/22-rdf-syntax-ns#";
    let photoshop = "http://ns.adobe.com/photoshop/1.0/";
    format!(r#"<r:RDF xmlns:r="{rdf}"><r:Description xmlns:p="{photoshop}"{properties}/></r:RDF>"#)
        .into_bytes()
}

/// A clipping path of one knot, a quarter of the way across and half way down.
fn path() -> Vec<Resource> {
    let point = [0, 0x80, 0, 0, 0, 0x40, 0, 0];
    let records = [&[0, 0, 0, 1][..], &[0; 22], &[0, 2], &point, &point, &point];
    let path = Resource {
        id: 2000,
        name: b"Cut".to_vec(),
        data: records.concat(),
    };
    vec![
        path,
        Resource::new(id::CLIPPING_PATH_NAME, b"\x03Cut".to_vec()),
    ]
}

fn hexadecimal(name: &str, block: &[u8]) -> Vec<u8> {
    let digits: String = block.iter().map(|byte| format!("{byte:02x}\n")).collect();
    format!(
        "Raw profile type {name}\0\n{name}\n   {}\n{digits}",
        block.len()
    )
    .into_bytes()
}

#[test]
fn credits_and_paths_come_from_every_format() {
    let packet = xmp(r#" p:Credit="Ann" p:ColorMode="3""#);
    let copyright = Tiff::default().text(COPYRIGHT, "© Ann\0".as_bytes());
    let mut resources = path();
    resources.push(Resource::new(id::IPTC, IPTC.to_vec()));
    let blocks = photoshop::encode(&resources);
    let signed = |signature: &[u8], body: &[u8]| [signature, body].concat();

    let tiff = Tiff::gray(1, 1, &[0])
        .text(COPYRIGHT, b"\xA9 Ann\0")
        .text(tag::XMP, &packet)
        .text(tag::IPTC, IPTC)
        .resources(&path());
    let jpeg = with_segments(&[
        (0xE1, &exif(copyright.clone())),
        (0xE1, &signed(b"http://ns.adobe.com/xap/1.0/\0", &packet)),
        (0xED, &signed(b"Photoshop 3.0\0", &blocks[..30])),
        (0xED, &signed(b"Photoshop 3.0\0", &blocks[30..])),
    ]);
    let png = with_chunks(&[
        (
            b"iTXt",
            &signed(b"XML:com.adobe.xmp\0\x01\0\0\0", &deflate(&packet)),
        ),
        (b"tEXt", b"Copyright\0\xA9 Ann"),
        (b"tEXt", &hexadecimal("8bim", &blocks)),
    ]);
    resources.push(Resource::new(id::XMP, packet));
    resources.push(Resource::new(id::EXIF, copyright.bytes()));
    let psd = Psd::new(1, 8, &[&[0]]).resources(resources);

    for file in [tiff.bytes(), jpeg, png, psd.bytes()] {
        let info = read(&file).info;
        assert!(info.notices.is_empty(), "{:?}", info.notices);
        let metadata = info.metadata;
        assert_eq!(metadata.xmp, Some(xmp(r#" p:Credit="Ann""#)));
        assert_eq!(metadata.artist().as_deref(), Some("Ann"));
        assert_eq!(metadata.copyright().as_deref(), Some("© Ann"));
        assert_eq!(metadata.resources, path());
        let stripping = ReadOptions {
            strip_metadata: true,
            ..ReadOptions::default()
        };
        let stripped = read_with(&file, &stripping).unwrap().info.metadata;
        assert_eq!(stripped, Metadata::default());
    }
}

#[test]
fn webp_s_xmp_and_exif_are_read() {
    let mut file = fixture("lossy.webp");
    // The flags of the VP8X chunk.
    file[20] |= 0x0C;
    let copyright = Tiff::default().text(COPYRIGHT, b"Ann\0").bytes();
    for (name, mut data) in [(b"EXIF", copyright), (b"XMP ", xmp(""))] {
        file.extend(name);
        file.extend((data.len() as u32).to_le_bytes());
        data.resize(data.len().next_multiple_of(2), 0);
        file.extend(data);
    }
    let length = file.len() as u32 - 8;
    file[4..8].copy_from_slice(&length.to_le_bytes());
    let metadata = read(&file).info.metadata;
    assert_eq!(metadata.copyright().as_deref(), Some("Ann"));
    assert_eq!(metadata.xmp, Some(xmp("")));
}

#[test]
fn a_path_stays_on_its_pixel_in_every_orientation() {
    // The knot is at the centre of the one black pixel.
    let mut pixels = [255; 6];
    pixels[2] = 0;
    for orientation in 1..=8 {
        let image = Tiff::gray(2, 3, &pixels).resources(&path());
        let picture = read(&image.tag(tag::ORIENTATION, &[orientation]).bytes());
        let info = picture.info;
        let [x, y] = info.metadata.clipping_path().unwrap().subpaths[0][0].anchor;
        let at =
            (y * f64::from(info.height)) as u32 * info.width + (x * f64::from(info.width)) as u32;
        assert_eq!(picture.bytes[at as usize], 0, "orientation {orientation}");
    }
}

#[test]
fn the_camera_s_data_survives_without_its_untrue_fields() {
    const ISO_SPEED: u16 = 34855;
    let camera = Tiff::default()
        .tag(ISO_SPEED, &[400])
        .tag(tag::COLOR_SPACE, &[1]);
    let image = Tiff::gray(1, 1, &[0])
        .text(tag::MAKE, b"A maker\0")
        .tag(tag::ORIENTATION, &[6])
        .child(tag::EXIF_IFD, camera);
    let exif = read(&image.bytes()).info.metadata.exif;
    assert!(exif.main.iter().map(|field| field.tag).eq([tag::MAKE]));
    let speed = exif.camera.iter().find(|field| field.tag == ISO_SPEED);
    assert_eq!(speed.unwrap().bytes, 400_u32.to_ne_bytes());
    assert!(exif.camera.iter().all(|f| f.tag != tag::COLOR_SPACE));
    assert_eq!(Tags::of_exif(&exif.block().unwrap()).unwrap().fields, exif);
}

#[test]
fn what_has_no_place_is_named() {
    let texts = with_chunks(&[(b"tEXt", b"Disclaimer\0None"), (b"tEXt", b"Software\0A")]);
    let notices = read(&texts).info.notices;
    assert_eq!(
        notices,
        ["this metadata is left out: the text \"Disclaimer\""]
    );
    assert!(read(&with_segments(&[(0xEB, b"JP..")])).has_notice("Content Credentials"));
    let cut = &photoshop::encode(&path())[..40];
    let image = Tiff::gray(1, 1, &[0]).text(tag::PHOTOSHOP, cut);
    assert!(read(&image.bytes()).has_notice("clipping path"));
}

//! Images of every depth and filter, and their masks.

use hayro_syntax::object::{Array, Dict, Name, Object, Stream};
use icas_pdf::{Concern, Cure};
use icas_profile::Cmyk;

use crate::support::*;

const BROWN: [u8; 3] = [170, 119, 85];

fn image(entries: &str, data: impl AsRef<[u8]>) -> Page {
    page("/XObject<</I 5 0 R>>", "/I Do").with(stream(
        &format!("/Subtype/Image/Width 2/Height 1{entries}"),
        data,
    ))
}

fn samples(converted: &Converted) -> Vec<u8> {
    converted.painted()[0].decoded().unwrap().into()
}

#[test]
fn every_depth_and_filter_gives_the_same_inks() {
    let pixels = [BROWN, [255; 3]].concat();
    let differences = [&[1][..], &BROWN, &BROWN.map(|code| 255 - code)].concat();
    let lzw = weezl::encode::Encoder::with_tiff_size_switch(weezl::BitOrder::Msb, 8)
        .encode(&pixels)
        .unwrap();
    let cases: [(&str, Vec<u8>); 10] = [
        ("8", pixels.clone()),
        ("4", vec![0xA7, 0x5F, 0xFF]),
        (
            "8/Decode[1 0 1 0 1 0]",
            pixels.iter().map(|code| !code).collect(),
        ),
        ("8/Filter/FlateDecode", deflated(&pixels)),
        (
            "8/Filter/FlateDecode/DecodeParms<</Predictor 15/Colors 3/Columns 2>>",
            deflated(&differences),
        ),
        (
            "8/Filter/FlateDecode/DecodeParms<</Predictor 2/Colors 3/Columns 2>>",
            deflated(&differences[1..]),
        ),
        ("8/Filter/LZWDecode", lzw),
        (
            "8/Filter[/ASCIIHexDecode/RunLengthDecode]",
            "02 AA7755 FE FF 80>".into(),
        ),
        ("8/Filter/ASCII85Decode", "WcqJCs8N~>".into()),
        ("16", pixels.iter().flat_map(|&code| [code; 2]).collect()),
    ];
    let expected = [photo_cmyk_of(BROWN), vec![0.0; 4]].concat();
    for (entries, data) in cases {
        let converted = image(
            &format!("/ColorSpace/DeviceRGB/BitsPerComponent {entries}"),
            data,
        )
        .convert(cmyk());
        let codes: Vec<u8> = samples(&converted)
            .into_iter()
            .step_by(if entries == "16" { 2 } else { 1 })
            .collect();
        assert!(is_near(&codes, &expected), "{entries}: {codes:?}");
        assert_eq!(
            plates(converted.painted()[0].dict().get("ColorSpace").unwrap()),
            "CMYK"
        );
    }
}

#[test]
fn a_tall_image_is_the_same_on_any_number_of_threads() {
    let mut random = fastrand::Rng::with_seed(4);
    let rows: Vec<[u8; 3]> = (0..700)
        .map(|_| if random.bool() { BROWN } else { [255; 3] })
        .collect();
    let data: Vec<u8> = rows.iter().flat_map(|row| row.repeat(200)).collect();
    let tall = page("/XObject<</I 5 0 R>>", "/I Do").with(stream(
        "/Subtype/Image/Width 200/Height 700/ColorSpace/DeviceRGB/BitsPerComponent 8",
        data,
    ));
    let on = |threads| {
        rayon::ThreadPoolBuilder::new()
            .num_threads(threads)
            .build()
            .unwrap()
            .install(|| tall.convert(cmyk()).bytes)
    };
    let converted = tall.convert(cmyk());
    assert!(on(1) == converted.bytes && on(3) == converted.bytes);
    let brown = photo_cmyk_of(BROWN);
    for (row, rgb) in samples(&converted).chunks(800).zip(rows) {
        assert!(is_near(
            &row[796..],
            if rgb == BROWN { &brown } else { &[0.0; 4] }
        ));
    }
}

#[test]
fn a_photographs_black_is_deeper_than_black_ink() {
    let pixels = [[0; 3], BROWN].concat();
    let codes = samples(&image("/ColorSpace/DeviceRGB/BitsPerComponent 8", pixels).convert(cmyk()));
    let total: u32 = codes[..4].iter().map(|&code| u32::from(code)).sum();
    assert!((400..=765).contains(&total), "{codes:?}");
}

#[test]
fn an_indexed_image_gets_a_new_palette_and_keeps_its_data() {
    let converted = image(
        "/ColorSpace[/Indexed/DeviceRGB 1<AA7755FFFFFF>]/BitsPerComponent 1/Mask[1 1]",
        [0x40],
    )
    .convert(cmyk());
    assert_eq!(samples(&converted), [0x40]);
    let space: Array<'_> = converted.painted()[0].dict().get("ColorSpace").unwrap();
    let palette = space
        .iter::<Object<'_>>()
        .nth(3)
        .unwrap()
        .into_string()
        .unwrap();
    assert!(is_near(
        &palette,
        &[photo_cmyk_of(BROWN), vec![0.0; 4]].concat()
    ));
    assert!(converted.contains("/Mask [1 1]"));
}

#[test]
fn a_fax_coded_image_is_converted_by_its_palette() {
    let entries = "/ColorSpace[/CalGray<</WhitePoint[1 1 1]>>]/BitsPerComponent 1/Decode[1 0]/Filter/CCITTFaxDecode\
                   /DecodeParms<</K -1/Columns 2>>";
    let converted = image(entries, [0x80]).convert(cmyk());
    assert!(
        converted.contains("[/Indexed /DeviceCMYK 1 <00000000000000FF>]")
            && converted.contains("CCITTFaxDecode")
    );
    assert!(!converted.contains("/Decode "));
}

#[test]
fn a_colour_key_becomes_a_stencil() {
    let converted = image(
        "/ColorSpace/DeviceRGB/BitsPerComponent 8/Mask[250 255 250 255 250 255]",
        [BROWN, [255; 3]].concat(),
    )
    .convert(cmyk());
    let mask: Stream<'_> = converted.painted()[0].dict().get("Mask").unwrap();
    assert_eq!(*mask.decoded().unwrap(), [0x40]);
}

#[test]
fn a_matte_is_undone_and_its_mask_is_not_converted() {
    let converted = image(
        "/ColorSpace/DeviceRGB/BitsPerComponent 8/SMask 6 0 R",
        [[102, 71, 51], BROWN].concat(),
    )
    .with(stream(
        "/Subtype/Image/Width 2/Height 1/ColorSpace/DeviceGray/BitsPerComponent 8/Matte[0 0 0]",
        [153, 255],
    ))
    .convert(cmyk());
    assert!(is_near(
        &samples(&converted),
        &photo_cmyk_of(BROWN).repeat(2)
    ));
    let mask: Stream<'_> = converted.painted()[0].dict().get("SMask").unwrap();
    assert_eq!(*mask.decoded().unwrap(), [153, 255]);
    assert!(!converted.contains("Matte"));
}

#[test]
fn inline_images_are_converted_though_their_data_spells_an_end() {
    let content = [
        &b"BI/W 2/H 1/BPC 8/CS/RGB ID "[..],
        &BROWN,
        b" EI\nEI BI/W 8/H 1/IM true ID \xAA EI",
    ]
    .concat();
    let converted = page("", content).convert(cmyk());
    assert!(is_near(&samples(&converted)[..4], &photo_cmyk_of(BROWN)));
    assert!(
        converted.content().contains("0 0 0 1 k\nBI/W 8"),
        "{}",
        converted.content()
    );
}

#[test]
fn the_matte_of_an_indexed_image_is_undone() {
    let mask = "/Subtype/Image/Width 2/Height 1/ColorSpace/DeviceGray/BitsPerComponent 8";
    // The matte as a colour, and as an index.
    for matte in ["0 0 0", "2"] {
        let entries = "/ColorSpace[/Indexed/DeviceRGB 2<664733AA7755000000>]/BitsPerComponent 2";
        let converted = image(&format!("{entries}/SMask 6 0 R"), [0x10])
            .with(stream(&format!("{mask}/Matte[{matte}]"), [153, 255]))
            .convert(cmyk());
        assert!(is_near(
            &samples(&converted),
            &photo_cmyk_of(BROWN).repeat(2)
        ));
        assert!(!converted.contains("/Matte"));
    }
}

#[test]
fn indexed_jpeg_2000_takes_the_pdfs_palette_and_not_its_own() {
    let entries = "/Filter/JPXDecode/ColorSpace[/Indexed/DeviceCMYK 1<FF00000000FF0000>]";
    let converted = image(entries, include_bytes!("data/palette.jp2")).convert(cmyk());
    assert_eq!(samples(&converted), [0, 1]);
    assert!(converted.contains("<FF00000000FF0000>") && !converted.contains("pclr"));
    let own = image("/Filter/JPXDecode", include_bytes!("data/palette.jp2")).convert(cmyk());
    assert!(is_near(
        &samples(&own),
        &[photo_cmyk_of(BROWN), vec![0.0; 4]].concat()
    ));
}

#[test]
fn the_colour_transform_outranks_jfif_and_gives_way_to_adobes_marker() {
    let jfif = include_bytes!("data/brown.jpg");
    let adobe = [
        &jfif[..2],
        b"\xFF\xEE\0\x0EAdobe\0\x64\0\0\0\0\x01",
        &jfif[2..],
    ]
    .concat();
    let entries = "/Filter/DCTDecode/DecodeParms<</ColorTransform 0>>/ColorSpace/DeviceRGB";
    // The brown's Y, Cb and Cr, taken as they stand.
    for (data, color) in [(&jfif[..], [130, 102, 156]), (&adobe, [169, 119, 84])] {
        let codes = samples(&image(entries, data).convert(cmyk()));
        assert!(
            is_near(&codes, &photo_cmyk_of(color).repeat(2)),
            "{codes:?}"
        );
    }
}

#[test]
fn jpeg_and_jpeg_2000_are_decoded() {
    let cases: [(&str, &[u8]); 3] = [
        (
            "/DCTDecode/ColorSpace/DeviceRGB/BitsPerComponent 8",
            include_bytes!("data/brown.jpg"),
        ),
        (
            "/JPXDecode/ColorSpace/DeviceRGB",
            include_bytes!("data/brown.jp2"),
        ),
        ("/JPXDecode", include_bytes!("data/brown.jp2")),
    ];
    for (entries, data) in cases {
        // As libjpeg reads it.
        let color = if entries.contains("DCT") {
            [169, 119, 84]
        } else {
            BROWN
        };
        let codes = samples(&image(&format!("/Filter{entries}"), data).convert(cmyk()));
        assert!(
            is_near(&codes, &photo_cmyk_of(color).repeat(2)),
            "{entries}: {codes:?}"
        );
        let refusal = image(&format!("/Filter{entries}"), &data[..data.len() - 6]).refusal();
        assert!(
            refusal.starts_with("page 1: an image cannot be decoded"),
            "{refusal}"
        );
    }
}

#[test]
fn a_picture_of_greys_prints_in_black_alone() {
    let converted = image(
        "/ColorSpace/DeviceRGB/BitsPerComponent 8",
        [0, 0, 1, 255, 255, 255],
    )
    .convert(cmyk());
    assert_eq!(
        plates(converted.painted()[0].dict().get("ColorSpace").unwrap()),
        "Black"
    );
    assert_eq!(samples(&converted), [255, 0]);
}

/// An RGB picture of `side` pixels each way, an inch wide on the page, within a form of half scale.
fn inch_picture(side: usize, color: impl Fn(usize, usize) -> [u8; 3]) -> Page {
    let pixels = Vec::from_iter((0..side * side).flat_map(|at| color(at % side, at / side)));
    let entries = format!(
        "/Subtype/Image/Width {side}/Height {side}/ColorSpace/DeviceRGB/BitsPerComponent 8/Filter/FlateDecode"
    );
    page("/XObject<</F 5 0 R>>", "/F Do")
        .with(form(
            "/Matrix[.5 0 0 .5 0 0]/Resources<</XObject<</I 6 0 R>>>>",
            "144 0 0 144 0 0 cm /I Do",
        ))
        .with(stream(&entries, deflated(&pixels)))
}

/// The width and the filter of the picture in the page's form.
fn stored(converted: &Converted) -> (usize, String) {
    let resources: Dict<'_> = converted.painted()[0].dict().get("Resources").unwrap();
    let image: Stream<'_> = resources
        .get::<Dict<'_>>("XObject")
        .unwrap()
        .get("I")
        .unwrap();
    let filter: Name<'_> = image.dict().get("Filter").unwrap();
    (image.dict().get("Width").unwrap(), filter.as_str().into())
}

#[test]
fn photographs_are_resampled_and_compressed_and_line_art_is_not() {
    let photograph = inch_picture(120, |x, y| {
        [2 * x + y % 3, 2 * y + x % 5, x + y].map(|code| code as u8)
    });
    let drawing = inch_picture(120, |x, y| {
        if (x / 3 + y / 7) % 2 == 0 {
            BROWN
        } else {
            [0, 0, 90]
        }
    });
    let cases = [
        (&photograph, Some(85), None, (120, "DCTDecode")),
        (&photograph, None, Some(50.0), (50, "FlateDecode")),
        (&photograph, None, Some(120.0), (120, "FlateDecode")),
        (&drawing, Some(85), Some(50.0), (120, "FlateDecode")),
    ];
    for (pdf, quality, resample, (width, filter)) in cases {
        let converted = pdf.convert_with(cmyk(), |s| (s.quality, s.resample) = (quality, resample));
        assert_eq!(stored(&converted.unwrap()), (width, filter.into()));
    }
    assert!(
        drawing
            .convert_with(cmyk(), |s| s.quality = Some(0))
            .is_err()
    );
}

#[test]
fn an_image_that_needs_no_change_is_copied() {
    for (pixels, is_copied) in [("40404040 00FF0000>", true), ("40404040 FFFFFFFF>", false)] {
        let pdf = image(
            "/ColorSpace/DeviceCMYK/BitsPerComponent 8/Filter/ASCIIHexDecode",
            pixels,
        );
        let converted = pdf.convert_with(cmyk(), |s| {
            (s.options.cmyk, s.quality) = (Cmyk::Limit, Some(85))
        });
        assert_eq!(converted.unwrap().contains(pixels), is_copied);
    }
}

#[test]
fn a_file_that_more_than_doubles_says_what_would_help() {
    // Its rows repeat exactly, which the original's compression makes more of.
    let pdf = inch_picture(700, |x, y| {
        let mut random = fastrand::Rng::with_seed((x + 700 * (y % 13)) as u64);
        [(); 3].map(|()| random.u8(..))
    });
    let [Concern::Grown { cures, .. }] = &pdf.convert(cmyk()).concerns()[..] else {
        panic!("it did not grow");
    };
    assert_eq!(cures, &[Cure::Quality, Cure::Resample]);
}

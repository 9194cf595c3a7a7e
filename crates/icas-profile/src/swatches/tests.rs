use super::*;
use crate::Press;

const RED: Lab = Lab::new(48.0, 70.0, -45.0);

fn utf16(text: &str) -> Vec<u8> {
    text.encode_utf16().flat_map(u16::to_be_bytes).collect()
}

fn exchange() -> Vec<u8> {
    let values = [0.48f32, 70.0, -45.0].map(f32::to_be_bytes).concat();
    let block = [
        &[0, 10][..],
        &utf16("Ink 185 C\0"),
        b"LAB ",
        &values,
        &[0, 1],
    ]
    .concat();
    let group = [0xC0, 1, 0, 0, 0, 0];
    [
        &b"ASEF\0\x01\0\0\0\0\0\x02"[..],
        &group,
        &[0, 1, 0, 0, 0, block.len() as u8],
        &block,
    ]
    .concat()
}

fn book() -> Vec<u8> {
    let text = |text: &str| [(text.len() as u32).to_be_bytes().to_vec(), utf16(text)].concat();
    let head = ["Inks", "$$$/book/prefix=Ink ", "$$$/book/postfix= C", ""]
        .map(text)
        .concat();
    let colors = [
        text(""),
        vec![0; 9],
        text("185"),
        vec![b' '; 6],
        vec![122, 198, 83],
    ]
    .concat();
    [
        &b"8BCB\0\x01\0\x07"[..],
        &head,
        &[0, 2, 0, 7, 0, 0, 0, 7],
        &colors,
    ]
    .concat()
}

fn profile() -> Vec<u8> {
    let field = |text: &str| format!("{text:\0<32}").into_bytes();
    let mut head = vec![0; 128];
    head[20..24].copy_from_slice(b"Lab ");
    head[36..40].copy_from_slice(b"acsp");
    let directory = b"\0\0\0\x01ncl2\0\0\0\x90\0\0\0\x7A".to_vec();
    let start = b"ncl2\0\0\0\0\0\0\0\0\0\0\0\x01\0\0\0\0".to_vec();
    let codes = [31334u16, 198 << 8, 83 << 8].map(u16::to_be_bytes).concat();
    [
        head,
        directory,
        start,
        field("Ink "),
        field(" C"),
        field("185"),
        codes,
    ]
    .concat()
}

fn cxf(resources: &str) -> Vec<u8> {
    format!("<CxF xmlns='http://colorexchangeformat.com/CxF3-core'>{resources}</CxF>").into()
}

fn object(id: &str, [l, a, b]: [i32; 3]) -> String {
    let lab =
        format!("<ColorCIELab ColorSpecification='s'><L>{l}</L><A>{a}</A><B>{b}</B></ColorCIELab>");
    format!("<Object Id='{id}' Name='{id}'>{lab}</Object>")
}

fn samples() -> Vec<Vec<u8>> {
    let cgats = "CGATS.17\nBEGIN_DATA_FORMAT\nSAMPLE_ID SAMPLE_NAME LAB_L LAB_A LAB_B\n\
                 END_DATA_FORMAT\nBEGIN_DATA\n1 \"Ink 185 C\" 48 70 -45\nEND_DATA\n";
    vec![
        exchange(),
        book(),
        profile(),
        cxf(&object("Ink 185 C", [48, 70, -45])),
        cgats.into(),
        "Name,R,G,B,L*,a*,b*\nInk 185 C,1,2,3,48,70,-45\n".into(),
        "\u{FEFF}sep=;\r\nName;L;a;b;\r\n\"Ink 185 C\";48,0;70,0;\u{2212}45,0;\r\n;;;\r\n".into(),
    ]
}

#[test]
fn every_format_gives_the_same_colour() {
    for (index, file) in samples().iter().enumerate() {
        let library = Library::parse(file).unwrap_or_else(|error| panic!("{index}: {error}"));
        assert_eq!(library.swatches().len(), 1, "{index}");
        let Color::Lab(color) = library.find("INK® 185CVC").unwrap().color else {
            panic!("{index} is not Lab");
        };
        assert!(color.delta_e(RED) < 0.2, "{index}: {color:?}");
        assert!(library.find("Ink 185 U").is_none());
    }
}

#[test]
fn measured_tints_shape_the_ramp() {
    let objects = [
        object("p", [100, 0, 0]),
        object("h", [60, 50, -30]),
        object("s", [48, 70, -45]),
    ];
    let tints = [(0, 'p'), (50, 'h'), (100, 's')]
        .map(|(level, id)| format!("<Measurement TintLevel='{level}' ObjectRef='{id}'/>"));
    let ink = format!(
        "<SpotInkCharacterisation SpotInkName='Red'><MeasurementSet Background='Substrate'>{}\
         </MeasurementSet></SpotInkCharacterisation>",
        tints.concat()
    );
    let library = Library::parse(&cxf(&(objects.concat() + &ink))).unwrap();
    let [red] = library.swatches() else {
        panic!("the tints are no colours of their own");
    };
    let cmyk = Source::cmyk_of(&Press::built_in("fogra51").unwrap()).unwrap();
    for (area, lightness) in [(0.0, 100.0), (0.25, 80.0), (0.5, 60.0), (1.0, 48.0)] {
        let tint = red.tint(area, &Source::srgb(), &cmyk).unwrap();
        assert!((tint.l - lightness).abs() < 0.01, "{area}: {tint:?}");
    }
}

#[test]
fn a_flat_spectrum_is_grey() {
    let bands: Vec<String> = (38..=73).map(|band| format!("nm{band}0")).collect();
    let table = format!(
        "name,{}\nGrey{}\n",
        bands.join(","),
        ",18.42".repeat(bands.len())
    );
    let color = Library::parse(table.as_bytes()).unwrap().swatches()[0].color;
    assert!(matches!(color, Color::Lab(lab) if lab.delta_e(Lab::new(50.0, 0.0, 0.0)) < 0.05));
}

#[test]
fn what_would_be_misread_is_refused() {
    let d65 = "<ColorSpecification Id='s'><Illuminant>D65</Illuminant></ColorSpecification>";
    let cases: [(&[u8], &str); 6] = [
        (b"Red,48,70,45\n", "name the columns"),
        (b"Name,L,a,b\nRed,480,70,45\n", "not a real colour"),
        (b"Name,L,a,b\nRed,48,5,70,2,45,1\n", "7 cells"),
        (b"Name,L,a,b\nRed,48,70\n", "line 2"),
        (b"Name,L,a,b\n", "no named colours"),
        (&cxf(&(object("Red", [48, 70, 45]) + d65)), "D65"),
    ];
    for (file, expected) in cases {
        let message = Library::parse(file).unwrap_err().to_string();
        assert!(message.contains(expected), "{message}");
    }
}

#[test]
fn a_cut_binary_file_is_refused_and_a_damaged_one_never_panics() {
    let mut random = fastrand::Rng::with_seed(5);
    for (index, file) in samples().iter().enumerate() {
        for length in 0..file.len() {
            assert!(
                Library::parse(&file[..length]).is_err() || index > 3,
                "{index}: {length}"
            );
            let mut damaged = file.clone();
            damaged[length] = random.u8(..);
            let _ = Library::parse(&damaged);
        }
    }
}

#[test]
fn zeros_in_place_of_the_rest_of_a_file_are_damage() {
    // Each is zeroed from the start of its last colour.
    for (mut file, last) in [(exchange(), 46), (book(), 19), (profile(), 38)] {
        let start = file.len() - last;
        file[start..].fill(0);
        assert_eq!(Library::parse(&file).unwrap_err(), SwatchError::CutOff);
    }
    let mut miscounted = exchange();
    miscounted[11] = 1;
    assert_eq!(Library::parse(&miscounted).unwrap().swatches().len(), 1);
}

#[test]
fn a_name_is_found_however_it_is_composed_and_two_colours_are_told() {
    let text = "Name,L,a,b\nGru\u{308}n,60,-50,30\nGrün 2,50,-50,30\nGRÜN 2,30,-20,-40\n\
                Red,48,70,45\nRed,48.1,70,45\n";
    let library = Library::parse(text.as_bytes()).unwrap();
    assert_eq!(library.find("Grün"), library.swatches().first());
    for clear in ["Grün", "Grün 2", "Red"] {
        assert_eq!(library.notices(clear), [""; 0]);
    }
    assert!(library.notices("grün2")[0].contains("Lab 50.00 -50.00 30.00 is used"));
}

#[test]
fn cxf_with_inks_from_0_to_1_is_refused() {
    let inks = "<Cyan>0</Cyan><Magenta>0.62</Magenta><Yellow>1</Yellow><Black>0</Black>";
    let file = cxf(&format!(
        "<Object Name='Sun'><ColorCMYK>{inks}</ColorCMYK></Object>"
    ));
    assert!(
        Library::parse(&file)
            .unwrap_err()
            .to_string()
            .contains("from 0 to 1")
    );
}

#[test]
fn a_column_fixes_recipes() {
    let recipe = |text: &str| {
        let library =
            Library::parse(format!("Name,L,a,b,Recipe\nRed,48,70,45,{text}\n").as_bytes());
        library
            .map(|library| library.swatches()[0].recipe.clone())
            .ok()
    };
    assert_eq!(recipe(""), Some(Vec::new()));
    assert_eq!(
        recipe("M90 Y100"),
        Some(vec![("M".into(), 0.9), ("Y".into(), 1.0)])
    );
    assert_eq!(
        recipe("Warm Red 5% + K=50"),
        Some(vec![("Warm Red".into(), 0.05), ("K".into(), 0.5)])
    );
    assert_eq!(
        ["0/90/100/0", "M190", "M90 Y"].map(recipe),
        [None, None, None]
    );
}

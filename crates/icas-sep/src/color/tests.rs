use icas_profile::swatches::Library;

use super::*;

fn read(bytes: impl AsRef<[u8]>) -> Result<Vec<String>, String> {
    let mut list = ColorList::default();
    list.read(bytes.as_ref(), &Notation::default())
        .map_err(|error| error.to_string())?;
    let row = |entry: Entry| format!("{}={}", entry.name, entry.given);
    Ok(list.iter().map(row).collect())
}

#[test]
fn every_spelling_of_a_colour_is_the_same_colour() {
    for text in [
        "#ff6600",
        "FF6600",
        "#f60",
        "0xFF6600",
        "255,102,0",
        "255, 102, 0",
        "255 102 0",
        "rgb(255,102,0)",
    ] {
        assert_eq!(
            Notation::default().color(text).unwrap().given,
            "#ff6600",
            "{text}"
        );
    }
    for text in [
        "lab(62.5,-20,7)",
        "Lab 62,5 −20 7",
        "lab:62.5,-20,7",
        "LAB(62,5; -20; 7)",
    ] {
        assert_eq!(
            Notation::default().color(text).unwrap().given,
            "Lab 62.5 -20 7",
            "{text}"
        );
    }
    for text in [
        "",
        "#ff660",
        "#ff660080",
        "123",
        "256,0,0",
        "1,0.4,0",
        "50,-20,7",
        "lab(120,0,0)",
        "lab(50,nan,0)",
        "1,2,3,4",
        "orange",
    ] {
        assert!(Notation::default().color(text).is_err(), "{text}");
    }
}

#[test]
fn lists_read_the_same_however_they_were_saved() {
    let expected = ["Café=#ff6600", "Sea=#003366"];
    let plain = "name,hex\nCafé,#ff6600\nSea,#003366\n";
    for text in [
        plain,
        "\u{FEFF}Name;HEX\r\nCafé;FF6600\r\n;\r\nSea;=\"003366\"\r\n",
        "sep=;\nBrand colours, 2024\n\nNo.;Colour name;R;G;B;Notes\n1;Café;255;102;0;a, b\n2;Sea;0;51,0;102\n",
        "Colour\tRGB\rCafé\t255, 102, 0\rSea\t0, 51, 102",
        "Name,Color\nCafé,#f60\nSea,\"rgb(0,51,102)\"\n",
        "Café,#ff6600\nSea,#003366",
        "#ff6600;Café\n#003366;Sea",
        "Farbe;Wert\nCafé;#ff6600\nSea;#003366",
        "Café,255,102,0\nSea,0,51,102\n",
        "hex,name,r,g,b\n#ff6600,Café,255,102,0\n,Sea,0,51,102\n",
    ] {
        assert_eq!(read(text).unwrap(), expected, "{text}");
    }
    let windows_1252: Vec<u8> = plain.chars().map(|c| c as u8).collect();
    let marked = format!("\u{FEFF}{plain}");
    let little = marked.encode_utf16().flat_map(u16::to_le_bytes).collect();
    let big_unmarked = plain.encode_utf16().flat_map(u16::to_be_bytes).collect();
    for bytes in [windows_1252, little, big_unmarked] {
        assert_eq!(read(bytes).unwrap(), expected);
    }
}

const CGATS: &str = "CGATS.17\r\nORIGINATOR \"a # b\"\r\nBEGIN_DATA_FORMAT\r\nSAMPLE_ID SAMPLE_NAME RGB_R\r\n\
LAB_L LAB_A LAB_B\r\nEND_DATA_FORMAT\r\nNUMBER_OF_SETS 2\r\nBEGIN_DATA\r\n\
1\t\"Old brick\"\t9\t45\t50,5\t30\r\n# measured again\r\n2 Sea 9 60 -30 -20\r\nEND_DATA\r\n";

#[test]
fn cgats_gives_its_named_lab_colours_or_says_why_not() {
    assert_eq!(
        read(CGATS).unwrap(),
        ["Old brick=Lab 45 50.5 30", "Sea=Lab 60 -30 -20"]
    );
    assert_eq!(read(CGATS.repeat(2)).unwrap().len(), 4);
    for (from, to, expected) in [
        ("END_DATA\r", "\r", "the file is cut short"),
        ("Sea", "Deep sea", "line 11: the row has 7 value"),
        ("LAB_", "D_", "line 4: the colours have no LAB_L"),
        (
            "ORIGINATOR",
            "ILLUMINATION_NAME D65\nORIGINATOR",
            "line 10: the colour is stated for illuminant D65",
        ),
    ] {
        let error = read(CGATS.replace(from, to)).unwrap_err();
        assert!(error.starts_with(expected), "{error}");
    }
    let miscounted = CGATS.replace("SETS 2", "SETS 3");
    let notices = ColorList::default()
        .read(miscounted.as_bytes(), &Notation::default())
        .unwrap();
    assert!(notices[0].contains("says that it has 3 colours"));
}

#[test]
fn b_is_blue_or_lab_by_its_neighbours() {
    for text in [
        "Name;L*;a*;b*\nSea;20,5;2;-35,25",
        "Name,R,G,B,L,a,b\nSea,0,51,102,20.5,2,-35.25",
        "Name,L,A,B,R,G,B\nSea,20.5,2,-35.25,0,51,102",
        "LAB_B,LAB_A,LAB_L,SAMPLE_NAME\n-35.25,2,\"20,5\",Sea",
        "Sea;20,5;2;-35,25",
    ] {
        assert_eq!(read(text).unwrap(), ["Sea=Lab 20.5 2 -35.25"], "{text}");
    }
}

#[test]
fn an_ambiguous_row_is_an_error_with_its_line() {
    for (text, expected) in [
        ("Brick,50,40,30", "line 1: 50 40 30 could be RGB or Lab"),
        ("name,H,S,V\nSky,200,40,90", "line 2: 200 40 90 could be"),
        (
            "name,hex\r\n\r\n\r\nSea,3366",
            "line 4: \"3366\" is not a hex",
        ),
        ("name,hex\nSea,123", "line 2: \"123\" is not a hex"),
        ("name,L,a,b\nSea,20,5,2,-35", "line 2: the row has 5 cells"),
        ("name,L,a,b\nSea,20,,-35", "line 2: one of the colour's"),
        (
            "name,r,g,b\nSun,1,0.4,0",
            "line 2: 1 0.4 0 could be RGB from 0 to 1",
        ),
        (
            "name,hex,r,g,b\nSun,#ff6600,255,0,0",
            "line 2: the hex value is",
        ),
        ("name,hex,hex\nSun,#ff6600,#000000", "line 1: two columns"),
        (
            "name,hex\nSun,#ff6600\nSea,",
            "line 3: the row has no colour",
        ),
        (
            "hex,name\n#ff6600,\"Sun\n#003366,Sea\n",
            "line 2: a quotation mark",
        ),
        (
            "0,100,100,0",
            "line 1: the row is not a name and one colour",
        ),
        (&"a,".repeat(20_000), "line 1: the row is far too long"),
        ("name,hex\n", "the list holds no colours"),
        ("PK\x03\x04\0\0x", "this is not a text file"),
    ] {
        let error = read(text).unwrap_err();
        assert!(error.starts_with(expected), "{text:?}: {error}");
    }
}

#[test]
fn damaged_lists_give_real_colours_or_a_one_line_error() {
    let samples = [
        "Name;Hex;R;G;B;L*;a*;b*\n\"Café; noir\";#ff6600;255;102;0;63,1;58;72\nSea;003366;;;;;;\n",
        "Sun,255,102,0\nSea,lab(20 2 -35)\n#f60,Sun\n",
        CGATS,
    ];
    let mut random = fastrand::Rng::with_seed(7);
    let mut readable = 0;
    for round in 0..4000 {
        let mut bytes = samples[round % samples.len()].as_bytes().to_vec();
        for _ in 0..random.usize(1..4) {
            let at = random.usize(..bytes.len());
            let marks = b",;\t\n\r\"#-.e9( \0\xFF\xC3";
            match random.u8(..8) {
                0 => bytes.truncate(at + 1),
                1 | 2 => bytes[at] = random.u8(..),
                3 if bytes.len() > 1 => drop(bytes.remove(at)),
                _ => bytes.insert(at, marks[random.usize(..marks.len())]),
            }
        }
        let mut list = ColorList::default();
        match list.read(&bytes, &Notation::default()) {
            Ok(_) => {
                readable += 1;
                let real = |entry: Entry| {
                    (-0.5..=115.0).contains(&entry.lab.l) && entry.lab.chroma() < 300.0
                };
                assert!(list.iter().all(real));
            }
            Err(error) => assert!(!error.to_string().contains('\n')),
        }
    }
    assert!((100..3900).contains(&readable), "{readable}");
}

#[test]
fn a_list_and_a_library_read_a_file_alike() {
    for (text, expected) in [
        ("Name,C,M,Y,K\nSun,0,62,100,0", "CMYK 0 62 100 0"),
        (
            "Ink;Description;CMYK\nSun;warm;0/62/100/0",
            "CMYK 0 62 100 0",
        ),
        ("Name,C %,M %,Y %,K %\nSun,0,0,0,1", "CMYK 0 0 0 1"),
        ("Name,L,a,b,Hex\nSun,,,,#ff6600", "#ff6600"),
        ("Name,R,G,B\nSun,100%,40%,0%", "#ff6600"),
        ("Name,R,G,B\nSun,1,1,1\nSea,0,51,102", "#010101"),
        ("Sun,#ff6600", "#ff6600"),
        (
            "Name,L,a,b,C,h,C,M,Y,K\nSun,,,,,,0,62,100,0",
            "CMYK 0 62 100 0",
        ),
        (
            "Name,L (D65),a (D65),b (D65),L (D50),a (D50),b (D50)\nSun,1,2,3,64.25,56.25,72.25",
            "Lab 64.25 56.25 72.25",
        ),
    ] {
        assert_eq!(read(text).unwrap()[0], format!("Sun={expected}"), "{text}");
        let library = Library::parse(text.as_bytes()).unwrap();
        let mut list = ColorList::default();
        list.push_swatches(library.swatches(), &Notation::default())
            .unwrap();
        let first = list.iter().next().unwrap();
        assert_eq!((first.name, first.given), ("Sun", expected));
    }
    assert_eq!(
        read("name,hex\n\"Rule 5\"\"\",#ff6600").unwrap(),
        ["Rule 5\"=#ff6600"]
    );
}

#[test]
fn a_list_and_a_library_refuse_what_would_be_misread() {
    for (text, expected) in [
        ("Name,C,M,Y,K\nSun,0,0.62,1,0", "CMYK from 0 to 1"),
        (
            "Name,C,M,Y,K\nPaper,0,0,0,0\nRed,0,1,1,0",
            "line 3: CMYK 0 1 1 0 could be",
        ),
        (
            "Name,C,M,Y,K\nSea,100,50,0,0\nSun,0,0.62,1,0",
            "CMYK from 0 to 1",
        ),
        ("Name,C,M,Y,K\nSun,0,158,255,0", "not CMYK in percent"),
        ("Name,C,M,Y,K,O\nSun,0,10,40,0,80", "\"O\" beside CMYK"),
        ("Name,R,G,B\nRed,1,0,0", "RGB from 0 to 1"),
        ("Name,X,Y,Z\nSun,0.48,0.33,0.03", "XYZ from 0 to 1"),
        ("Name,L,a,b\nSun,0.64,56,72", "L* from 0 to 1"),
        (
            "Name,L* (D65/10),a* (D65/10),b* (D65/10)\nSun,64,56,72",
            "D65 and the 10°",
        ),
        ("Name,L*_D65,a*_D65,b*_D65\nSun,64,56,72", "D65"),
        ("Name,L [C/2],a [C/2],b [C/2]\nSun,64,56,72", "illuminant C"),
        ("Illuminant: F11\nName,L,a,b\nSun,64,56,72", "F11"),
        ("Measured under D65\nName,X,Y,Z\nSun,48,33,3", "D65"),
        (
            "Name,Illuminant,L,a,b\nSun,D50,64,56,72\nSun,A,67,57,79",
            "illuminant A",
        ),
        (
            "Name,L,a,b\nSun,64,56,7\0\0\0\0\0\0",
            "copy or export it again",
        ),
    ] {
        let as_library = Library::parse(text.as_bytes()).unwrap_err().to_string();
        for error in [read(text).unwrap_err(), as_library] {
            assert!(error.contains(expected), "{text:?}: {error}");
        }
    }
}

//! No damaged file makes a reader panic, or return patches that break its promises.

use fastrand::Rng;
use icas_profile::{MeasurementError, Measurements};

const CXF: &str = include_str!("../../../../../testdata/measurements/six_inks.mxf");
const CGATS: &str = "ISO28178\nDESCRIPTOR \"Prüfung\"\nPROCESSCOLOR_ID \"5 1 Cyan\"\n\
    LGOMCCHANNEL05 \"InkName = 'Orange'\"\nWEIGHTING_FUNCTION \"OBSERVER, 2 degree\"\n\
    NUMBER_OF_SETS 2\nBEGIN_DATA_FORMAT\n\
    SAMPLE_ID\tPC5_1\tPC5_2\tPC5_3\tPC5_4\tPC5_5\tLAB_L\tLAB_A\tLAB_B\nEND_DATA_FORMAT\nBEGIN_DATA\n\
    1\t0\t0\t0\t0\t0\t95\t1.5\t-6\n\"2 b\"\t100\t90\t80\t70\t60\t12,5\t1\t2\nEND_DATA";
const CSV: &str = "A title\nID;Name;C;M;Y;K;Spot;X;Y;Z\n1;\"a\nb\";0;0;0;0;100;84;87;74\n\
    2;é;100%;90;80;70;0;2,1;2,2;2\nTotal;;100;90;80;70;100;86;89;76\n";
const REFERENCE: &str = "ID,Name,CMYK_C,CMYK_M,CMYK_Y,CMYK_K\n1,A1,0,0,0,0\n2,A2,100,90,80,70\n";
const SPECTRA: &str = "ID,Name,400,420,440,460,480,500,520,540,560,580,600,620,640,660,680,700\n\
    1,A1,80,81,82,83,84,85,86,87,88,89,88,87,86,85,84,83\n2,A2,2,3,4,5,6,7,8,9,8,7,6,5,4,3,2,1\n";

const PIECES: [&str; 24] = [
    "\"",
    "\"\"",
    "\n",
    "\r",
    "\t",
    " ",
    ",",
    ";",
    "#",
    "-",
    "%",
    "é",
    "\u{A0}",
    "\u{FEFF}",
    "<",
    ">",
    "'",
    "0",
    "1e308",
    "-1e308",
    "NaN",
    "99999999999999999999",
    "\nBEGIN_DATA\n",
    "\nEND_DATA\n",
];

fn mutate(rng: &mut Rng, original: &[u8]) -> Vec<u8> {
    let mut bytes = original.to_vec();
    for _ in 0..rng.usize(1..4) {
        let at = rng.usize(..=bytes.len());
        let end = bytes.len().min(at + rng.usize(..12));
        match rng.u8(..10) {
            0 => bytes.truncate(at),
            1 | 2 => drop(bytes.drain(at..end)),
            3 => bytes.insert(at, rng.u8(..)),
            4 => {
                let from = rng.usize(..original.len());
                bytes.splice(
                    at..at,
                    original[from..].iter().take(rng.usize(..200)).copied(),
                );
            }
            choice => {
                let end = if choice == 5 { end } else { at };
                bytes.splice(at..end, PIECES[rng.usize(..PIECES.len())].bytes());
            }
        }
    }
    bytes
}

/// Whether the file was read.
fn check(result: Result<Measurements, MeasurementError>) -> bool {
    let messages = match &result {
        Ok(data) => {
            Measurements::new(data.ink_names().to_vec(), data.patches().to_vec()).unwrap();
            data.warnings().to_vec()
        }
        Err(error) => vec![error.to_string()],
    };
    for message in messages {
        assert!(!message.contains(char::is_control), "{message:?}");
    }
    result.is_ok()
}

#[test]
fn mutated_files_are_read_or_refused() {
    let utf16: Vec<_> = CGATS.encode_utf16().flat_map(u16::to_le_bytes).collect();
    for (seed, original) in (1..).zip([CGATS.as_bytes(), CSV.as_bytes(), CXF.as_bytes(), &utf16]) {
        assert!(check(Measurements::parse(original)));
        let mut rng = Rng::with_seed(seed);
        let read = (0..4000).filter(|_| check(Measurements::parse(&mutate(&mut rng, original))));
        assert!((1..4000).contains(&read.count()));
    }
}

#[test]
fn mutated_pairs_are_joined_or_refused() {
    let (reference, measured) = (REFERENCE.as_bytes(), SPECTRA.as_bytes());
    assert!(check(Measurements::parse_pair(reference, measured)));
    let mut rng = Rng::with_seed(5);
    for _ in 0..2000 {
        check(Measurements::parse_pair(
            &mutate(&mut rng, reference),
            measured,
        ));
        check(Measurements::parse_pair(
            &mutate(&mut rng, measured),
            reference,
        ));
    }
}

#[test]
fn a_file_with_an_end_mark_is_never_read_without_it() {
    for file in [CGATS, CXF.trim_end()] {
        for length in 10..file.len() {
            let error = Measurements::parse(&file.as_bytes()[..length]).unwrap_err();
            assert!(
                matches!(error, MeasurementError::CutOff { .. }),
                "{length}: {error}"
            );
        }
    }
    for length in 0..CSV.len() {
        check(Measurements::parse(&CSV.as_bytes()[..length]));
    }
}

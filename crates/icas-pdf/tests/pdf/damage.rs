//! Damaged and hostile files. Every allocation here is counted, so that a limit that fails shows.

use std::alloc::{GlobalAlloc, Layout, System};
use std::sync::atomic::{AtomicUsize, Ordering};

use icas_pdf::Error;

use crate::support::*;

/// All the tests together may hold this much, in bytes: two of the largest streams, and tables.
const MEMORY_CAP: usize = 768 << 20;

static IN_USE: AtomicUsize = AtomicUsize::new(0);

/// Fails an allocation that would pass [`MEMORY_CAP`], which ends the test program.
struct Capped;

#[global_allocator]
static ALLOCATOR: Capped = Capped;

impl Capped {
    fn admits(bytes: usize) -> bool {
        let add = |used: usize| used.checked_add(bytes).filter(|&sum| sum <= MEMORY_CAP);
        IN_USE
            .fetch_update(Ordering::Relaxed, Ordering::Relaxed, add)
            .is_ok()
    }
}

// SAFETY: every call is passed on to the system's allocator unchanged, or fails with null.
unsafe impl GlobalAlloc for Capped {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        if !Self::admits(layout.size()) {
            return std::ptr::null_mut();
        }
        // SAFETY: the caller's promises are the system allocator's.
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        IN_USE.fetch_sub(layout.size(), Ordering::Relaxed);
        // SAFETY: as above.
        unsafe { System.dealloc(pointer, layout) }
    }
}

fn assert_refused(pdf: &Page, expected: &str) {
    let message = pdf.refusal();
    assert!(
        message.starts_with("page 1: ") && message.contains(expected),
        "{message}"
    );
}

fn with_content(entries: &str, data: impl AsRef<[u8]>) -> Page {
    Page {
        entries: "/Contents 5 0 R".into(),
        ..page("", "")
    }
    .with(stream(entries, data))
}

/// A page with something of every kind.
fn sampler() -> Page {
    let resources = format!(
        "/XObject<</I 5 0 R/F 6 0 R>>/Shading<</S 7 0 R>>/ColorSpace<</B{}>>/ExtGState<</G<</OP true/BM/Screen>>>>",
        spot("Brand", "66 50 70")
    );
    page(&resources, "q 0 0 1 0 k 0 0 9 9 re B /I Do /G gs /F Do /S sh Q /B cs .5 scn 1 1 m 2 2 l f BI/W 1/H 1/BPC 8/CS/G ID a EI")
        .with(stream("/Subtype/Image/Width 2/Height 1/ColorSpace[/Indexed/DeviceCMYK 1<00000000000000FF>]/BitsPerComponent 4", [1]))
        .with(form("/Matrix[1 0 0 1 2 2]", "0 0 9 9 re f"))
        .with("<</ShadingType 2/Coords[0 0 9 0]/ColorSpace/DeviceGray/Function<</FunctionType 3/Domain[0 1]/Bounds[.5]/Encode[0 1 1 0]/Functions[8 0 R 9 0 R]>>>>")
        .with(stream("/FunctionType 0/Domain[0 1]/Range[0 1]/Size[2]/BitsPerSample 8", [0, 255]))
        .with("<</FunctionType 2/Domain[0 1]/N 2>>")
}

#[test]
fn damaged_cross_references_are_repaired() {
    let file = sampler().bytes();
    let expected = convert(file.clone(), cmyk(), |_| {}).unwrap().bytes;
    let shifted = [&file[..9], b"% seven\n", &file[9..]].concat();
    let without_table = file[..memchr::memmem::find(&file, b"xref").unwrap()].to_vec();
    for damaged in [shifted, without_table] {
        assert!(convert(damaged, cmyk(), |_| {}).unwrap().bytes == expected);
    }
}

#[test]
fn an_empty_password_opens_and_a_real_one_is_an_error() {
    let open = convert(
        include_bytes!("data/empty-password.pdf").into(),
        cmyk(),
        |_| {},
    )
    .unwrap();
    assert_eq!(open.colors(), [inks("CMYK", [0.0, 0.0, 0.0, 1.0])]);
    assert!(open.contains("/Title (Secret)") && !open.contains("/Encrypt"));
    let locked = convert(include_bytes!("data/password.pdf").into(), cmyk(), |_| {});
    assert!(matches!(locked, Err(Error::Password)));
    assert!(matches!(
        convert(b"%PDF-1.4\nnothing".into(), cmyk(), |_| {}),
        Err(Error::NotPdf)
    ));
}

#[test]
fn every_kind_of_encryption_is_read() {
    let files: [&[u8]; 6] = [
        include_bytes!("data/aes-256-empty-owner.pdf"),
        include_bytes!("data/rc4-40.pdf"),
        include_bytes!("data/rc4-128.pdf"),
        include_bytes!("data/aes-128-open-metadata.pdf"),
        include_bytes!("data/aes-256-r5.pdf"),
        include_bytes!("data/aes-256.pdf"),
    ];
    for file in files {
        for file in [file.to_vec(), replaced(file, "startxref", "")] {
            let open = convert(file, cmyk(), |_| {}).unwrap();
            assert_eq!(open.colors(), [inks("CMYK", [0.0, 0.0, 0.0, 1.0])]);
            assert!(open.contains("/Title (Secret)"));
        }
    }
}

#[test]
fn pages_that_share_their_resources_cost_what_each_uses() {
    const PAGES: usize = 4000;
    let each = |text: &dyn Fn(usize) -> String| String::from_iter((0..PAGES).map(text));
    let shared = format!(
        "<</XObject<<{}>>/ExtGState<<{}>>>>",
        each(&|page| format!("/I{page} 6 0 R")),
        each(&|page| format!("/G{page}<</LW {page}>>")),
    );
    let kids = each(&|page| format!("{} 0 R ", 8 + 2 * page));
    let mut pdf = page("", "")
        .with(shared)
        .with(stream(
            "/Subtype/Image/Width 1/Height 1/ImageMask true",
            [0],
        ))
        .with(format!("<</Type/Pages/Kids[{kids}]/MediaBox[0 0 9 9]>>"));
    for page in 0..PAGES {
        let contents = 9 + 2 * page;
        pdf = pdf
            .with(format!(
                "<</Type/Page/Resources 5 0 R/Contents {contents} 0 R>>"
            ))
            .with(stream("", format!("/G{page} gs /I{page} Do")));
    }
    let file = replaced(&pdf.bytes(), "/Pages 2 0 R", "/Pages 7 0 R");
    let converted = convert(file.clone(), cmyk(), |_| {}).unwrap();
    assert_eq!(converted.report.pages, PAGES);
    assert!(converted.bytes.len() < 3 * file.len());
}

#[test]
fn what_cannot_be_read_is_an_error_that_names_the_page() {
    let packed = deflated(&b"0 0 9 9 re f ".repeat(99));
    let mut wrong_sum = packed.clone();
    *wrong_sum.last_mut().unwrap() ^= 1;
    let image = "/Subtype/Image/Width 9/Height 9/ColorSpace/DeviceGray/BitsPerComponent 8";
    let cases = [
        (page("", "(never closed"), "a string is not closed"),
        (page("", "1 0 rg"), "lacks a component"),
        (page("", "1 0 0 rgb"), "unknown operator"),
        (page("", "0 0 9"), "middle of an instruction"),
        (page("", "BI/W 9/H 9/IM true ID a"), "has no end"),
        (page("", "/Lost Do"), "\"Lost\", which is missing"),
        (page("", "/Lost cs"), "colour space \"Lost\""),
        (page("/Font<</F 9 0 R>>", "/F 1 Tf"), "font \"F\""),
        (
            page("/XObject<</I 5 0 R>>", "/I Do").with(stream(image, [0; 80])),
            "ends before its last row",
        ),
        (
            with_content("/Filter/FlateDecode", &packed[..packed.len() / 2]),
            "cut short",
        ),
        (with_content("/Filter/FlateDecode", wrong_sum), "checksum"),
        (with_content("/Filter/Unknown", "q"), "unknown filter"),
        (
            Page {
                entries: "/Contents 9 0 R".into(),
                ..page("", "")
            },
            "its content is damaged",
        ),
    ];
    for (pdf, expected) in cases {
        assert_refused(&pdf, expected);
    }
    assert!(
        page("", "BX 1 0 0 rgb EX")
            .convert(cmyk())
            .content()
            .contains("1 0 0 rgb")
    );
}

#[test]
fn whatever_bears_on_the_print_and_is_lost_is_an_error() {
    let graphics = |entries: &str| page(&format!("/ExtGState<</G<<{entries}>>>>"), "/G gs");
    let masked = |mask| graphics("/SMask<</S/Luminosity/G 5 0 R>>").with(mask);
    let shading = |entries: &str| {
        let function = "/Function<</FunctionType 2/Domain[0 1]/N 1>>";
        let resources = format!("/Shading<</S<</ColorSpace/DeviceGray{function}{entries}>>>>");
        page(&resources, "/S sh")
    };
    let with_form = |entries| page("/XObject<</F 5 0 R>>", "/F Do").with(form(entries, ""));
    let layered = |catalog: &str| Page {
        catalog: catalog.into(),
        ..page("/Properties<</L 5 0 R>>", "/OC/L BDC EMC").with("<</Type/OCG>>")
    };
    let cases = [
        (page("", "/G gs"), "graphics state \"G\""),
        (page("/ExtGState<</G 9 0 R>>", "/G gs"), "graphics state"),
        (graphics("/ca 9 0 R"), "a graphics state"),
        (graphics("/OP/Yes"), "a graphics state"),
        (graphics("/SMask 9 0 R"), "a graphics state"),
        (graphics("/Font[9 0 R 1]"), "a graphics state"),
        (graphics("/SMask<</S/Alpha>>"), "a soft mask"),
        (masked(form("", "/Lost Do")), "\"Lost\""),
        (masked(form("/Group 9 0 R", "")), "transparency group"),
        (shading("/ShadingType 2"), "a shading"),
        (shading("/ShadingType 3/Coords[0 0 9 9]"), "a shading"),
        (with_form("/OC 9 0 R"), "a layer"),
        (with_form("/Matrix 9 0 R"), "a form"),
        (page("", "/OC/L BDC EMC"), "layer \"L\""),
        (layered("/OCProperties 9 0 R"), "its layers"),
        (layered("/OCProperties<</D 9 0 R>>"), "its layers"),
        (layered("/OutputIntents[9 0 R]"), "output intent"),
    ];
    for (pdf, expected) in cases {
        assert_refused(&pdf, expected);
    }
}

#[test]
fn cycles_and_deep_nesting_are_refused() {
    let calling =
        |next: usize, content| form(&format!("/Resources<</XObject<</F {next} 0 R>>>>"), content);
    let start = || page("/XObject<</F 5 0 R>>", "/F Do");
    let chain = (6..60).fold(start(), |pdf, next| pdf.with(calling(next, "/F Do")));
    let function =
        "<</FunctionType 3/Domain[0 1]/Bounds[.5]/Encode[0 1 0 1]/Functions[5 0 R 5 0 R]>>";
    let cases = [
        (start().with(calling(5, "/F Do")), "contains itself"),
        (chain, "nesting of forms"),
        (page("", "q ".repeat(5000)), "saved states"),
        (
            page("", format!("BI/D{}", "[".repeat(5000))),
            "nesting of arrays",
        ),
        (
            page("/ColorSpace<</A 5 0 R>>", "/A cs").with("[/Indexed 5 0 R 0<00>]"),
            "nesting of colour spaces",
        ),
        (
            page("/ColorSpace<</A[/Separation/S/DeviceGray 5 0 R]>>", "/A cs").with(function),
            "nesting of functions",
        ),
    ];
    for (pdf, expected) in cases {
        assert_refused(&pdf, expected);
    }
    // Each form paints the next ten times: 10³⁰ objects, of which 31 differ.
    let tower = (6..36).fold(start(), |pdf, next| {
        pdf.with(calling(
            next,
            "/F Do /F Do /F Do /F Do /F Do /F Do /F Do /F Do /F Do /F Do",
        ))
    });
    assert!(
        tower
            .with(form("", "0 0 9 9 re f"))
            .convert(cmyk())
            .bytes
            .len()
            < 20_000
    );
}

#[test]
fn streams_that_expand_without_end_are_refused() {
    // The same compressed megabyte of spaces, 4,096 times over.
    let mut compressor = flate2::Compress::new(flate2::Compression::fast(), false);
    let mut piece = Vec::with_capacity(1 << 16);
    compressor
        .compress_vec(
            &vec![b' '; 1 << 20],
            &mut piece,
            flate2::FlushCompress::Full,
        )
        .unwrap();
    let bomb = deflated(&[&[0x78, 0x01][..], &piece.repeat(4096)].concat());
    let twice = "/Filter[/FlateDecode/FlateDecode]";
    assert_refused(
        &with_content(twice, &bomb),
        "decoded size in MiB is past the limit of 256",
    );
    let hidden = page("", "").with(stream(&format!("/Type/ObjStm/N 1/First 4{twice}"), &bomb));
    let without_index = replaced(&hidden.bytes(), "startxref", "");
    let refusal = convert(without_index, cmyk(), |_| {}).err().unwrap();
    assert!(refusal.to_string().contains("past the limit of 256"));
    let encrypted = convert(
        include_bytes!("data/encrypted-bomb.pdf").into(),
        cmyk(),
        |_| {},
    );
    assert!(
        encrypted
            .err()
            .unwrap()
            .to_string()
            .contains("past the limit of 256")
    );
    // Each is within the limit for one stream. A comment is the quickest thing to read.
    let large = |next: usize| {
        let start = "/F Do %";
        let mut block = vec![
            0x78,
            0x01,
            0,
            start.len() as u8,
            0,
            !(start.len() as u8),
            0xFF,
        ];
        block.extend([start.as_bytes(), &piece.repeat(130)].concat());
        let entries =
            format!("/Subtype/Form/Filter/FlateDecode/Resources<</XObject<</F {next} 0 R>>>>");
        stream(&entries, block)
    };
    let nested = (6..18).fold(page("/XObject<</F 5 0 R>>", "/F Do"), |pdf, next| {
        pdf.with(large(next))
    });
    assert_refused(&nested, "forms inside one another");
    let vast =
        "/Subtype/Image/Width 1000000/Height 1000000/ColorSpace/DeviceRGB/BitsPerComponent 8";
    assert_refused(
        &page("/XObject<</I 5 0 R>>", "/I Do").with(stream(vast, "")),
        "megapixels",
    );
}

/// `ICAS_FUZZ_ROUNDS` sets how many mutants are tried, for a longer run.
#[test]
fn a_mutated_file_is_refused_or_gives_a_file_that_converts_again() {
    let rounds = std::env::var("ICAS_FUZZ_ROUNDS").map_or(600, |rounds| rounds.parse().unwrap());
    let words = [
        "0",
        "-1",
        "99999999999",
        ".5",
        "[",
        "]",
        "<<",
        ">>",
        "(",
        "/",
        " 5 0 R",
        " 8 0 R",
        " null ",
        " q ",
        " Q ",
        " f ",
    ];
    let file = sampler().bytes();
    let keep = |settings: &mut icas_pdf::Settings| settings.options.cmyk = icas_profile::Cmyk::Keep;
    let mut converted = 0;
    for seed in 0..rounds {
        let mut random = fastrand::Rng::with_seed(seed);
        let mut mutant = file.clone();
        for _ in 0..random.usize(1..3) {
            let at = random.usize(9..mutant.len() - 300);
            match random.u8(..3) {
                0 => mutant[at] = random.u8(..),
                1 if mutant[at].is_ascii_digit() => mutant[at] = random.u8(b'0'..=b'9'),
                _ => drop(mutant.splice(
                    at..at + random.usize(..2),
                    words[random.usize(..words.len())].bytes(),
                )),
            }
        }
        if let Ok(first) = convert(mutant, cmyk(), keep) {
            let again = convert(first.bytes, cmyk(), keep);
            assert!(again.is_ok(), "seed {seed}: {:?}", again.err());
            converted += 1;
        }
    }
    assert!(converted > rounds / 10, "{converted}");
}

//! PDF/X, and spots, alpha, clipping paths and metadata in a PDF.

use super::carried::*;
use super::pdf::{ghostscript, has};
use super::*;
use crate::metadata::Polarity;
use crate::output::pdf::NotPdfX;
use crate::output::{Claim, PdfX};

/// The start of a profile's header, which gives its version.
const VERSION_2: &[u8] = b"\0\0\0\0none\x02\x40";
const VERSION_4: &[u8] = b"\0\0\0\0none\x04\x20";

fn claiming(standard: PdfX) -> Extras {
    Extras {
        pdfx: Some(Claim {
            standard,
            title: "a <b> (c".to_owned(),
            source_date_epoch: None,
        }),
        ..Extras::default()
    }
}

fn with_profile(inks: &[InkSpec]) -> Spec<'_> {
    Spec {
        profile: Some(VERSION_2),
        height: 64,
        ..spec(Format::Pdf, inks)
    }
}

fn identifier(file: &[u8]) -> &str {
    str::from_utf8(&file[find(file, b"/ID [<").unwrap() + 6..][..32]).unwrap()
}

#[test]
fn a_registered_condition_is_named_with_its_registry() {
    let extras = Extras {
        registered_name: Some("FOGRA51".to_owned()),
        ..Extras::default()
    };
    let (file, _) = written_with(&with_profile(&inks(4)), &extras);
    assert!(has(
        &file,
        "/OutputConditionIdentifier (FOGRA51) /RegistryName (http://www.color.org)"
    ));
    let (file, _) = written_with(&with_profile(&inks(4)), &Extras::default());
    assert!(!has(&file, "/RegistryName") && !has(&file, "GTS_PDFXVersion"));
}

#[test]
fn x4_states_its_facts_and_is_reproducible() {
    let inks = inks(4);
    let spec = with_profile(&inks);
    let (file, _) = written_with(&spec, &claiming(PdfX::X4));
    for fact in [
        "%PDF-1.6",
        "/GTS_PDFXVersion (PDF/X-4)",
        "<pdfxid:GTS_PDFXVersion>PDF/X-4<",
        "/DestOutputProfile",
        ">a &lt;b&gt; (c<",
        "/ModDate (D:19800101000000Z)",
        &format!("xmp.did:{}<", identifier(&file)),
    ] {
        assert!(has(&file, fact), "{fact}");
    }
    assert!(file == written_with(&spec, &claiming(PdfX::X4)).0);
    let (other, _) = written_with(&Spec { height: 63, ..spec }, &claiming(PdfX::X4));
    assert_ne!(identifier(&file), identifier(&other));
}

#[test]
fn the_date_is_that_of_the_environment_or_else_of_the_picture() {
    let inks = inks(4);
    let dated = |epoch: Option<&str>| {
        let mut extras = Extras {
            metadata: metadata(),
            ..claiming(PdfX::X4)
        };
        extras.pdfx.as_mut().unwrap().source_date_epoch = epoch.map(str::to_owned);
        extras
    };
    for (epoch, date) in [
        (None, "2020-02-29T12:30:59Z"),
        (Some("0"), "1970-01-01T00:00:00Z"),
        (Some("1709251199"), "2024-02-29T23:59:59Z"),
        (Some("4107542400"), "2100-03-01T00:00:00Z"),
    ] {
        assert!(
            has(&written_with(&with_profile(&inks), &dated(epoch)).0, date),
            "{date}"
        );
    }
    for epoch in ["today", "-1", "999999999999999"] {
        assert_eq!(
            refusal(&with_profile(&inks), &dated(Some(epoch))),
            Unsuitable::NotPdfX(PdfX::X4, NotPdfX::Date(epoch.to_owned()))
        );
    }
}

#[test]
fn x1a_has_only_cmyk_and_spots() {
    let (file, _) = written_with(&with_profile(&inks(5)), &claiming(PdfX::X1a));
    assert!(has(&file, "%PDF-1.3") && has(&file, "/GTS_PDFXConformance (PDF/X-1a:2001)"));
    assert!(has(&file, "/Separation /Orange /DeviceCMYK") && !has(&file, "/Lab"));
}

#[test]
fn what_cannot_be_pdfx_is_refused_with_the_reason() {
    let four = inks(4);
    let nine = inks(9);
    let good = with_profile(&four);
    let coarse = Some(Resolution { x: 1.0, y: 1.0 });
    for (standard, spec, reason) in [
        (
            PdfX::X4,
            Spec {
                profile: None,
                ..good
            },
            NotPdfX::NoProfile,
        ),
        (
            PdfX::X1a,
            Spec {
                profile: None,
                ..good
            },
            NotPdfX::NoProfile,
        ),
        (
            PdfX::X1a,
            Spec {
                profile: Some(VERSION_4),
                ..good
            },
            NotPdfX::ProfileVersion,
        ),
        (
            PdfX::X1a,
            Spec {
                depth: Depth::Sixteen,
                ..good
            },
            NotPdfX::Depth,
        ),
        (
            PdfX::X1a,
            Spec {
                resolution: coarse,
                ..good
            },
            NotPdfX::PageSize,
        ),
        (PdfX::X1a, with_profile(&nine), NotPdfX::Inks(9)),
    ] {
        assert_eq!(
            refusal(&spec, &claiming(standard)),
            Unsuitable::NotPdfX(standard, reason)
        );
    }
    let transparent = Extras {
        alpha: true,
        ..claiming(PdfX::X1a)
    };
    assert_eq!(
        refusal(&good, &transparent),
        Unsuitable::NotPdfX(PdfX::X1a, NotPdfX::Transparency)
    );
    assert_eq!(
        refusal(&spec(Format::Tiff, &four), &claiming(PdfX::X4)),
        Unsuitable::NotPdf(PdfX::X4)
    );
}

#[test]
fn a_pdf_holds_xmp_and_copyright_and_names_what_it_leaves_out() {
    let extras = Extras {
        metadata: metadata(),
        ..claiming(PdfX::X4)
    };
    let (file, notices) = written_with(&with_profile(&inks(4)), &extras);
    for part in [
        XMP,
        "© 2020 &lt;Studio&gt; &amp; (Co)",
        "/Copyright <FEFF00A9",
        "h\nW* n\n",
    ] {
        assert!(has(&file, part), "{part}");
    }
    assert!(notices.contains("IPTC") && notices.contains("EXIF") && !notices.contains("Cut"));
}

#[test]
#[ignore = "needs gs and qpdf"]
fn a_rip_gets_the_spots_within_the_clipping_path_and_through_the_alpha() {
    for (standard, alpha) in [(PdfX::X1a, false), (PdfX::X4, false), (PdfX::X4, true)] {
        let folder = tempfile::tempdir().unwrap();
        let [pdf, plates] = ["job.pdf", "job.tif"].map(|name| folder.path().join(name));
        let inks = inks(5);
        let spec = Spec {
            width: 100,
            ..with_profile(&inks)
        };
        let extras = Extras {
            spots: spots(&["White"], Polarity::Known),
            alpha,
            metadata: metadata(),
            ..claiming(standard)
        };
        write_with(&pdf, &spec, &extras).unwrap();
        run(Command::new("qpdf").arg("--check").arg(&pdf));
        ghostscript("tiffsep", 300, &plates, &pdf);
        let paths = Output::paths_with_spots(&plates, Format::Plates, &inks, &extras.spots);
        for (channel, path) in paths.iter().enumerate() {
            let plate = tiff::decode(path, Depth::Eight);
            let printed = |x: u32, y: u32| 255.0 - f64::from(plate[(y * 100 + x) as usize]);
            for (x, y) in (1..49).flat_map(|x| (1..31).map(move |y| (x, y))) {
                let share = |channel| f64::from(pattern(x, y, channel) >> 8) / 255.0;
                let wanted = 255.0 * share(channel) * if alpha { share(6) } else { 1.0 };
                assert!(
                    (printed(x, y) - wanted).abs() <= 2.0,
                    "{path:?} {x} {y} {alpha}"
                );
                assert_eq!([printed(x + 51, y), printed(x, y + 33)], [0.0; 2]);
            }
        }
    }
}

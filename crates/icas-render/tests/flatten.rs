//! Flattens small pages, and draws them before and after.

use std::sync::OnceLock;

use icas_pdf::flatten::{Canvas, Excerpt, Flattening, Pixels};
use icas_pdf::scene::{Body, Drawing, Item, Role, Scene};
use icas_pdf::{Concern, Conversion, Document, Error, Rasterize, Report, Settings};
use icas_profile::{Cache, Cmyk, Percent, Press};
use icas_render::Flattener;

const LIMIT: f64 = 240.0;
/// Object 5 is a font whose `a` is a disc with a colour of its own, and object 6 a layer that is off.
const RESOURCES: &str = "/ExtGState<</Half<</ca .5/CA .5>>/Clear<</ca 0>>/Multiply<</BM/Multiply>>\
    /Over<</OP true/OPM 1>>/Invert<</TR<</FunctionType 2/Domain[0 1]/C0[1]/C1[0]/N 1>>>>>>\
    /ColorSpace<</Gold[/Separation/Gold[/Lab<</WhitePoint[.96 1 .82]>>]\
    <</FunctionType 2/Domain[0 1]/N 1/C0[100 0 0]/C1[70 5 50]>>]>>\
    /Font<</T 5 0 R/H<</Type/Font/Subtype/Type1/BaseFont/Helvetica>>>>/Properties<</Off 6 0 R>>\
    /XObject<</F 8 0 R/I 9 0 R>>";
const PANEL: &str = ".9 .2 .2 rg 10 10 50 50 re f";
const RICH_PANEL: &str = ".9 .8 .7 0 k 10 10 50 50 re f";

#[derive(Default)]
struct Page<'a> {
    content: &'a str,
    /// Further entries of the page, and the entries and the content of the form `F`.
    entries: &'a str,
    form: (&'a str, &'a str),
}

fn page(content: &str) -> Page<'_> {
    Page {
        content,
        ..Page::default()
    }
}

fn press() -> &'static Press {
    static PRESS: OnceLock<Press> = OnceLock::new();
    PRESS.get_or_init(|| Press::built_in("fogra51").unwrap())
}

fn settings() -> Settings {
    let mut settings = Settings::default();
    settings.options.cache = Cache::in_folder(concat!(env!("CARGO_TARGET_TMPDIR"), "/pdf-cache"));
    settings.options.ink_limit = Some(Percent(LIMIT));
    settings.omit_profile = true;
    settings
}

#[derive(Clone, Copy, PartialEq)]
enum Mode {
    Plain,
    Needed,
    All,
    X1a,
}

impl Page<'_> {
    fn document(&self) -> Document {
        let stream = |entries: &str, data: &str| {
            format!(
                "<<{entries}/Length {}>>stream\n{data}\nendstream",
                data.len()
            )
        };
        let objects = [
            "<</Type/Catalog/Pages 2 0 R/OCProperties<</OCGs[6 0 R]/D<</OFF[6 0 R]>>>>>>".into(),
            "<</Type/Pages/Kids[3 0 R]/Count 1>>".into(),
            format!("<</Type/Page/Parent 2 0 R/MediaBox[0 0 72 72]/Contents 4 0 R/Resources<<{RESOURCES}>>{}>>", self.entries),
            stream("", self.content),
            "<</Type/Font/Subtype/Type3/FontBBox[0 0 9 9]/FontMatrix[.1 0 0 .1 0 0]/CharProcs<</a 7 0 R>>\
             /Encoding<</Differences[97/a]>>/FirstChar 97/LastChar 97/Widths[10]/Resources<<>>>>".into(),
            "<</Type/OCG/Name(Off)>>".into(),
            stream("", "10 0 d0 0 0 .6 rg 0 4 m 0 9 8 9 8 4 c 8 -1 0 -1 0 4 c f"),
            stream(&format!("/Subtype/Form/BBox[0 0 72 72]{}", self.form.0), self.form.1),
            stream("/Subtype/Image/Width 2/Height 2/ColorSpace/DeviceRGB/BitsPerComponent 16/Filter/ASCIIHexDecode",
                "FFFF80800000 0000FFFF8080 80800000FFFF 404040402020>"),
        ];
        let objects = objects
            .iter()
            .zip(1..)
            .map(|(body, number): (&String, u8)| format!("{number} 0 obj\n{body}\nendobj\n"));
        Document::from_bytes(
            format!(
                "%PDF-1.6\n{}trailer<</Root 1 0 R>>",
                String::from_iter(objects)
            )
            .into(),
        )
        .unwrap()
    }

    fn convert(&self, mode: Mode) -> Result<Converted, Error> {
        let mut settings = settings();
        settings.pdfx = mode == Mode::X1a;
        let flattening = Flattening {
            canvas: &Flattener(press()),
            pages: match mode {
                Mode::Needed => Some(Rasterize::Needed),
                Mode::All => Some(Rasterize::All),
                _ => None,
            },
            dpi: 144.0,
            pdfx_1a: true,
        };
        let mut bytes = Vec::new();
        let report = Conversion::new(&self.document(), press(), &settings)
            .flatten(flattening)
            .write(&mut bytes)?;
        settings.options.cmyk = Cmyk::Keep;
        let scene = read(&Document::from_bytes(bytes.clone())?, &settings);
        Ok(Converted {
            text: String::from_utf8_lossy(&bytes).into(),
            report,
            scene,
        })
    }

    /// Converts it, and checks that the plates are the original's at `dpi`, but for the pixels of edges.
    fn flattened(&self, mode: Mode, dpi: f64) -> Converted {
        let converted = self.convert(mode).unwrap();
        let before = draw(&read(&self.document(), &settings()), dpi);
        let after = draw(&converted.scene, dpi);
        assert_eq!(before.channels, after.channels, "{}", self.content);
        let [width, height] = before.size;
        let at = |pixels: &'_ Pixels, x: usize, y: usize| {
            pixels.codes[(y * width + x) * pixels.channels..][..pixels.channels].to_vec()
        };
        for (x, y) in (2..height - 2).flat_map(|y| (2..width - 2).map(move |x| (x, y))) {
            let own = at(&after, x, y);
            let is_like = |[x, y]: [usize; 2]| {
                at(&before, x, y)
                    .iter()
                    .zip(&own)
                    .all(|(a, b)| a.abs_diff(*b) <= 2)
            };
            let mut near = (0..25).map(|place| [x + place % 5 - 2, y + place / 5 - 2]);
            assert!(
                is_like([x, y]) || near.any(is_like),
                "{}: {x} {y} {own:?} {:?}",
                self.content,
                at(&before, x, y)
            );
            let total: f64 = own[..4].iter().map(|&code| f64::from(code) / 2.55).sum();
            assert!(
                total < LIMIT + 0.5 || own[..4] == [255; 4],
                "{}: {total}",
                self.content
            );
        }
        converted
    }
}

struct Converted {
    text: String,
    report: Report,
    scene: Scene,
}

impl Converted {
    fn concerns(&self) -> Vec<Concern> {
        self.report
            .warnings
            .iter()
            .map(|warning| warning.concern.clone())
            .collect()
    }

    /// How many objects are painted as text.
    fn texts(&self) -> usize {
        let is_text = |item: &&Item| {
            matches!(
                item.body,
                Body::Mark {
                    role: Role::Text { .. },
                    ..
                }
            )
        };
        self.scene.page.items.iter().filter(is_text).count()
    }
}

fn read(document: &Document, settings: &Settings) -> Scene {
    Drawing::new(document, press(), settings)
        .unwrap()
        .page(1)
        .unwrap()
}

fn draw(scene: &Scene, dpi: f64) -> Pixels {
    Flattener(press())
        .draw(Excerpt {
            scene,
            area: scene.media,
            dpi,
            omitted: &[],
        })
        .unwrap()
}

#[test]
fn a_flattened_page_has_the_plates_of_the_original() {
    let tops = [
        "/Half gs 0 0 1 rg 30 30 m 70 35 l 40 70 l B",
        "/Multiply gs 40 0 0 40 30 30 cm /I Do",
        "/Half gs BT /T 20 Tf 5 30 Td (aa) Tj ET",
        "/Gold cs .8 scn 0 20 72 9 re f /Half gs 0 .5 0 rg 30 0 9 72 re f",
        "/Invert gs 0 g 30 30 40 9 re f",
        "q /Multiply gs 0 1 0 rg 20 20 30 30 re W* f 0 0 1 rg 0 0 72 25 re f Q Q 1 1 0 rg 40 40 20 20 re f q",
    ];
    for top in tops {
        for mode in [Mode::Needed, Mode::X1a] {
            let converted = page(&format!("{PANEL} {top}")).flattened(mode, 144.0);
            assert_eq!(
                (converted.concerns(), converted.report.rasterized),
                (vec![], vec![1]),
                "{top}"
            );
        }
    }
}

#[test]
fn forms_and_groups_are_flattened_in_part_or_whole() {
    let inner = "0 0 1 rg 5 5 30 30 re f q /Multiply gs 0 1 1 rg 20 20 30 30 re f Q /Over gs 0 0 0 1 k 0 8 72 5 re f";
    for entries in [
        "",
        "/Group<</S/Transparency/I true>>",
        "/Group<</S/Transparency/K true>>",
    ] {
        let content = &format!("{PANEL} /F Do .5 0 0 .5 30 30 cm /Half gs /F Do");
        let page = Page {
            content,
            form: (entries, inner),
            ..Page::default()
        };
        page.flattened(Mode::Needed, 144.0);
        page.flattened(Mode::X1a, 144.0);
    }
}

#[test]
fn type_under_a_veil_is_as_sharp_as_a_plate() {
    let veiled = "BT /T 5 Tf 2 2 Td (a) Tj ET /Multiply gs 9 0 0 9 0 0 cm /I Do";
    Page {
        entries: "/MediaBox[0 0 9 9]",
        ..page(veiled)
    }
    .flattened(Mode::X1a, 2400.0);
}

#[test]
fn text_stays_text_and_what_is_flattened_can_still_be_found() {
    let content = format!(
        "{PANEL} BT /H 9 Tf 5 62 Td (beside) Tj ET q /Half gs 0 0 1 rg 10 10 50 30 re f BT /H 9 Tf 12 45 Td (faint) Tj ET Q \
         BT /H 9 Tf 12 20 Td (on) Tj ( top) Tj ET"
    );
    let converted = page(&content).flattened(Mode::Needed, 144.0);
    assert_eq!(converted.texts(), 3);
    assert!(converted.text.contains("/OCProperties"));
    let all = page("BT /H 9 Tf 5 62 Td (word) Tj ET").flattened(Mode::All, 144.0);
    assert!(all.texts() == 0 && all.text.contains("3 Tr\n(word) Tj"));
}

#[test]
fn what_mixes_rightly_is_left_alone_and_gets_no_warning() {
    for content in [
        "0 .5 0 0 k 0 0 40 40 re f /Multiply gs .5 0 0 0 k 9 9 40 40 re f",
        "0 1 0 0 k 0 0 40 40 re f /Over gs 0 0 0 1 k 9 9 9 9 re f",
    ] {
        for mode in [Mode::Plain, Mode::Needed] {
            let converted = page(content).flattened(mode, 72.0);
            assert_eq!(
                (converted.concerns(), converted.report.rasterized),
                (vec![], vec![]),
                "{content}"
            );
        }
    }
}

#[test]
fn warnings_are_measured_and_flattening_settles_them() {
    let black = "1 1 0 0 k 10 10 50 50 re f /Over gs 0 0 0 1 k 28 14 1 1 re f".to_owned();
    let near = [10, 20];
    assert_eq!(
        page(&black).convert(Mode::Plain).unwrap().concerns(),
        [Concern::InkOver { percent: 300, near }]
    );
    let veil = format!("{RICH_PANEL} /Half gs 1 1 1 rg 28 14 1 1 re f");
    let faded = format!("{PANEL} /Half gs 0 g 28 14 1 1 re f");
    let concerns = page(&faded).convert(Mode::Plain).unwrap().concerns();
    assert!(
        matches!(
            concerns[..],
            [Concern::ColorChange {
                tenths: 20..,
                near: [10, 20]
            }]
        ),
        "{concerns:?}"
    );
    for content in [black, veil, faded] {
        assert_eq!(page(&content).flattened(Mode::Needed, 144.0).concerns(), []);
    }
}

#[test]
fn marks_of_four_solids_print_on_every_plate() {
    let marks = Page {
        entries: "/TrimBox[20 20 52 52]",
        ..page("2 w 1 1 1 1 K 20 0 m 20 9 l 52 0 m 52 9 l S 1 1 1 1 k 30 30 5 5 re f")
    };
    for mode in [Mode::Plain, Mode::All, Mode::X1a] {
        let converted = marks.flattened(mode, 144.0);
        let pixels = draw(&converted.scene, 72.0);
        assert_eq!(pixels.codes[4 * (72 * 68 + 20)..][..4], [255; 4]);
    }
}

#[test]
fn pdfx_1a_is_complete_and_holds_nothing_later_than_pdf_1_3() {
    let page = Page {
        content: "/OC/Off BDC 0 0 72 72 re f EMC q /Clear gs 0 0 72 72 re f Q /Gold cs 1 scn 0 0 9 9 re f q 9 0 0 9 50 50 cm /I Do Q /F Do",
        entries: "/TrimBox[9 9 63 63]/BleedBox[4 4 68 68]/Group<</S/Transparency/CS/DeviceRGB>>\
                  /Annots[<</Subtype/Link/Rect[9 9 20 20]/A<</S/URI/URI(a)>>>>]",
        form: (
            "/Group<</S/Transparency/I true>>",
            "0 0 1 rg 20 20 9 9 re f",
        ),
    };
    let converted = page.flattened(Mode::X1a, 144.0);
    assert_eq!(converted.concerns(), [Concern::LinksRemoved]);
    let needed = [
        "%PDF-1.3",
        "/ID [",
        "/GTS_PDFXVersion (PDF/X-1:2001)",
        "/GTS_PDFXConformance (PDF/X-1a:2001)",
        "/Trapped /False",
        "/Title",
        "/CreationDate",
        "/ModDate",
        "/OutputConditionIdentifier (FOGRA51)",
        "/TrimBox [9 9 63 63]",
        "/BleedBox [4 4 68 68]",
        "/Separation /Gold /DeviceCMYK",
    ];
    for text in needed {
        assert!(converted.text.contains(text), "{text}");
    }
    for text in ["/OC", "/Group", "/ca", "/Lab", "RGB", "/Annots", "/URI"] {
        assert!(!converted.text.contains(text), "{text}");
    }
}

#[test]
fn what_cannot_be_pdfx_1a_is_refused_with_every_reason() {
    let page = Page {
        entries: "/UserUnit 2/TrimBox[0 0 80 80]/Annots[<</Subtype/Square/F 4/Rect[9 9 20 20]>>]/AA<<>>",
        ..page("BT /H 9 Tf (a) Tj ET")
    };
    let message = page.convert(Mode::X1a).err().unwrap().to_string();
    for reason in [
        "PDF/X-1a",
        "Helvetica",
        "a unit of its own",
        "do not nest",
        "annotation",
        "actions",
    ] {
        assert!(message.contains(reason), "{message}");
    }
}

#[test]
fn a_line_of_text_is_never_parted() {
    // Ghostscript 10.00 moves on wrongly after invisible text, so none may lead up to a visible word.
    let content = format!(
        "{PANEL} BT /H 9 Tf 2 62 Td (under) Tj ( and beside) Tj ET /Half gs 0 0 1 rg 0 40 12 30 re f"
    );
    let converted = page(&content).flattened(Mode::Needed, 144.0);
    let [_, under, beside, ..] = &converted.scene.page.items[..] else {
        panic!("objects are missing");
    };
    assert!(converted.texts() == 2 && under.origin == beside.origin);
}

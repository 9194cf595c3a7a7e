//! PDF jobs on the command line and through the library. icas-pdf tests the conversion itself.

#![cfg(feature = "pdf")]

use icas_sep::{Job, Press};

use crate::support::{Run, Shop, testdata};

/// A shop with the sample flyer as `job.pdf`.
fn shop() -> Shop {
    let shop = Shop::new();
    shop.copy("flyer.pdf", "job.pdf");
    shop
}

/// A PDF without a cross-reference table, whose pages are 72 by 36 points.
fn pages(entries: &str, contents: &[&str]) -> String {
    let kids: String = (0..contents.len())
        .map(|page| format!("{} 0 R ", 3 + 2 * page))
        .collect();
    let mut file = format!(
        "%PDF-1.6\n1 0 obj<</Type/Catalog/Pages 2 0 R>>endobj\n2 0 obj<</Type/Pages/Kids[{kids}]/Count {}>>endobj\n",
        contents.len()
    );
    for (page, content) in contents.iter().enumerate() {
        let number = 3 + 2 * page;
        let stream = number + 1;
        file += &format!(
            "{number} 0 obj<</Type/Page/Parent 2 0 R/MediaBox[0 0 72 36]/Contents {stream} 0 R{entries}>>endobj\n\
             {stream} 0 obj<</Length {}>>stream\n{content}\nendstream endobj\n",
            content.len()
        );
    }
    file + "trailer<</Root 1 0 R>>\n%%EOF\n"
}

const BLENDING: &str = "/Resources<</ExtGState<</M<</BM/Multiply>>>>>>";
/// 400% ink on the left half, and none on the right.
const FOUR_SOLIDS: &str = "1 1 0 0 k 0 0 36 36 re f /M gs 0 0 1 1 k 0 0 36 36 re f";

#[test]
fn a_pdf_becomes_a_pdf_or_pixels_without_any_other_program() {
    let shop = shop();
    let run = |arguments: &str| Run::of(shop.command(arguments).env("PATH", ""));
    let converted = run("separate job.pdf -o out.pdf --pdfx 4 --spots convert --json");
    let pdf = &converted.succeeds().says(&[]).json()["files"][0]["pdf"];
    assert_eq!(pdf["pages"], 1);
    assert_eq!(
        [0, 1].map(|spot| pdf["spots"][spot]["fate"].clone()),
        ["converted", "technical"]
    );
    assert!(String::from_utf8_lossy(&shop.read("out.pdf")).contains(">PDF/X-4<"));
    run("separate job.pdf -o a.tif --dpi 20 --proof a.png").succeeds();
    assert_eq!(
        shop.list(""),
        [
            "a.png",
            "a.tif",
            "job.pdf",
            "out.pdf",
            "photo.png",
            "small.png"
        ]
    );
}

#[test]
fn in_a_batch_a_pdf_gives_a_pdf_and_a_bad_one_fails_alone() {
    let shop = shop();
    shop.copy("flyer.pdf", "in/a.pdf");
    shop.copy("formats/palette.png", "in/b.png");
    shop.write("in/c.pdf", pages("", &["", "1 0 rg"]));
    shop.quick("in -o out")
        .ends_with(3)
        .says(&["c.pdf: page 2: its content cannot be parsed"]);
    assert_eq!(shop.list("out"), ["a.pdf", "b.tif"]);
    shop.quick("job.pdf -o job.pdf --force")
        .fails(1, &["input"]);
}

#[test]
fn a_self_publishers_job_is_one_command() {
    let shop = shop();
    shop.write("blend.pdf", pages(BLENDING, &[FOUR_SOLIDS]));
    let flags = "--pdfx 1a --ink-limit 240 --quality 90 --resample 300 --json";
    let run = shop.run(&format!("separate blend.pdf -o x.pdf {flags}"));
    let record = run.succeeds().json()["files"][0].clone();
    assert_eq!(record["pdf"]["rasterized"].to_string(), "[1]");
    assert_eq!(record["warnings"].to_string(), "[]");
    assert!(shop.read("x.pdf").starts_with(b"%PDF-1.3"));
    shop.quick("blend.pdf -o y.pdf --resample 0")
        .ends_with(2)
        .says(&["resample"]);
}

#[test]
fn a_library_gives_spots_their_colours_here_and_in_the_color_command() {
    let shop = shop();
    shop.write("inks.csv", "Name,L,a,b\nRoast Orange,60,-55,10\n");
    shop.write(
        "shop.toml",
        "spots = 'roast orange'\nspot-library = 'inks.csv'\n",
    );
    let run = shop.run("separate job.pdf -o out.pdf --settings shop.toml");
    assert!(
        run.succeeds().stdout.contains("Roast Orange: Cyan "),
        "{run:#?}"
    );
    let named = Run::of(
        shop.command("color --spot-library inks.csv --to lab")
            .arg("roast orange"),
    );
    assert!(named.succeeds().stdout.contains("-55"), "{named:#?}");
    let lab = "<ColorCIELab><L>60</L><A>-55</A><B>10</B></ColorCIELab>";
    shop.write(
        "inks.cxf",
        format!("<CxF><Object Name='Sea'>{lab}</Object></CxF>"),
    );
    assert!(shop.run("color inks.cxf").succeeds().stdout.contains("Sea"));
    shop.quick("job.pdf -o x.pdf --spot-library photo.png")
        .fails(1, &["photo.png", "no colour library"]);
}

#[test]
fn the_library_takes_a_pdf_as_it_takes_a_picture() {
    let shop = Shop::new();
    let mut options = icas_sep::Options::default();
    options.model = icas_sep::icas_profile::Model::Analytic;
    let job = Job::new(Press::built_in("fogra55").unwrap(), options).embed_profile(false);
    let summary = job
        .separate_pdf(testdata("flyer.pdf"), shop.path("a.pdf"))
        .unwrap();
    assert_eq!(summary.report.spots.len(), 2);
    job.separate_file(testdata("flyer.pdf"), shop.path("b.pdf"))
        .unwrap();
    assert!(shop.read("a.pdf") == shop.read("b.pdf"));
}

#[test]
fn every_page_gives_plates_and_names_stay_text() {
    let shop = shop();
    let name = "#25d#29#20#2F..#2F#28quit";
    let spot = format!(
        "/Resources<</ColorSpace<</S[/Separation/{name}/DeviceGray<</FunctionType 2/Domain[0 1]/N 1>>]>>>>"
    );
    shop.write(
        "-d%s @(x).pdf",
        pages(
            &spot,
            &["0 .6 0 0 k 0 0 72 36 re f", "/S cs 0 0 72 36 re f"],
        ),
    );
    let run = Run::of(
        shop.command("separate --plates --dpi 20 --json -o out/")
            .arg("./-d%s @(x).pdf"),
    );
    let record = &run.succeeds().json()["files"][0];
    assert_eq!(record["pages"][0]["coverage"][1]["mean"], 60.0);
    assert_eq!(record["pages"][1]["width"], 20);
    assert_eq!(shop.list("out").len(), 9);
    assert!(
        shop.list("out")
            .contains(&"-d%s @(x)-1(Magenta).tif".to_owned())
    );

    shop.quick("job.pdf -o one.tif --page 1 --dpi 20")
        .succeeds();
    shop.quick("job.pdf -o two.tif --page 2")
        .fails(1, &["no page 2"]);
}

#[test]
fn pages_are_chosen_by_lists_and_ranges() {
    let shop = Shop::new();
    shop.write("job.pdf", pages("", &["0 0 9 9 re f"; 5]));
    shop.write("shop.toml", "page = '2-3'");
    for (choice, made) in [
        ("--page 1,4-", &["p-1.tif", "p-4.tif", "p-5.tif"][..]),
        ("--settings shop.toml", &["p-2.tif", "p-3.tif"]),
        ("--settings shop.toml --page 4", &["p.tif"]),
    ] {
        std::fs::create_dir(shop.path("out")).unwrap();
        shop.quick(&format!("job.pdf -o out/p.tif --dpi 20 {choice}"))
            .succeeds();
        assert_eq!(shop.list("out"), made);
        std::fs::remove_dir_all(shop.path("out")).unwrap();
    }
    shop.quick("job.pdf -o p.tif --page 4-6")
        .fails(1, &["no page 6"]);
    shop.quick("job.pdf -o p.tif --page 3-2")
        .ends_with(2)
        .says(&["1-4,9,12-"]);
}

#[test]
fn rich_black_is_for_fills_of_the_given_size() {
    let shop = Shop::new();
    shop.write("job.pdf", pages("", &["0 0 30 30 re f"]));
    let highest = |size: &str| {
        let run = shop.run(&format!(
            "separate job.pdf -o {size}.tif --dpi 20 --json --rich-black {size}"
        ));
        run.succeeds().json()["files"][0]["highest_total_ink"].as_f64()
    };
    assert!(highest("10mm") > Some(200.0));
    assert_eq!(highest("11mm"), Some(100.0));
}

#[test]
fn blended_pages_come_under_the_limit_drawn_or_rasterised() {
    let shop = shop();
    shop.write(
        "blend.pdf",
        pages(
            &format!("{BLENDING}/Rotate 90"),
            // Flattened edges move by up to a plate's pixel, so none lies on the border of a coarse one.
            &["0 0 9 9 re f", &FOUR_SOLIDS.replace("36 36", "35 36")],
        ),
    );
    let render = |arguments: &str| {
        let run = shop.run(&format!(
            "separate blend.pdf --page 2 --dpi 36 --json {arguments}"
        ));
        run.succeeds().json()["files"][0].clone()
    };
    let held = render("-o held.tif");
    assert!(
        held["highest_total_ink"].as_f64().unwrap() <= 300.5,
        "{held}"
    );
    let flat = render("-o flat.pdf --rasterize needed");
    assert_eq!(flat["pdf"]["rasterized"].to_string(), "[2]");
    let drawn = shop.run("separate flat.pdf -o flat.tif --page 2 --dpi 36 --cmyk keep --json");
    assert!(
        drawn.json()["files"][0]["highest_total_ink"]
            .as_f64()
            .unwrap()
            <= 300.5
    );

    // The ink is still on the same half of the turned page.
    let inked = |name| {
        let samples = shop.read(name);
        Vec::from_iter(
            samples[samples.len() - 18 * 36 * 4..]
                .chunks(4)
                .map(|pixel| pixel[3] > 0),
        )
    };
    assert!(inked("held.tif") == inked("flat.tif") && inked("flat.tif")[0]);
}

#[test]
fn the_report_shows_each_page_its_spots_and_what_was_left_alone() {
    let shop = shop();
    shop.run("separate job.pdf -o out.pdf --spots convert --dpi 30 --proof p.png --report r.html --report r.json").succeeds();
    let figures: serde_json::Value = serde_json::from_slice(&shop.read("r.json")).unwrap();
    assert!(
        figures["pages"][0]["highest_total_ink"].as_f64().unwrap() <= 300.5,
        "{figures}"
    );
    assert!(figures["spots"][0]["delta_e"].as_f64().unwrap() > 1.0);
    let page = String::from_utf8(shop.read("r.html")).unwrap();
    assert!(figures["ink_saved"].as_f64().unwrap() > 4.0, "{figures}");
    assert!(page.contains("id=\"page-data-1\""));
    assert!(
        page.contains("Roast Orange") && page.contains("CutContour") && page.contains("Ink saved")
    );
    assert!(shop.read("p.png").starts_with(b"\x89PNG"));
}

#[test]
#[ignore = "needs ICAS_REFERENCE_DATA"]
fn the_probes_give_their_plate_values() {
    let shop = Shop::new();
    let data = std::path::PathBuf::from(
        std::env::var_os("ICAS_REFERENCE_DATA").expect("ICAS_REFERENCE_DATA"),
    );
    for probe in ["opaque", "cmykgroup"] {
        let path = data.join("pdf/probes").join(probe);
        let cells: Vec<(String, Vec<f64>)> =
            serde_json::from_slice(&std::fs::read(path.with_extension("json")).unwrap()).unwrap();
        for mode in ["keep", "reseparate"] {
            // Drawing separates a mixture anew. Conversion must keep each object on its own plates.
            let mut job = path.with_extension("pdf");
            if mode == "reseparate" {
                let convert = "separate --press fogra55 --force -o out.pdf";
                Run::of(shop.command(convert).arg(&job)).succeeds();
                job = shop.path("out.pdf");
            }
            let draw = "separate --press fogra55 --cmyk keep --dpi 72 --force -o out.tif";
            Run::of(shop.command(draw).arg(job)).succeeds();
            let file = shop.read("out.tif");
            let row = 20 * cells.len() * 7;
            let middle = &file[file.len() - 10 * row..][..row];
            for ((name, expected), cell) in cells.iter().zip(middle.chunks(20 * 7)) {
                let found = &cell[10 * 7..][..7];
                let agrees = |(&code, percent): (&u8, &f64)| match mode {
                    "keep" => (f64::from(code) / 2.55 - percent).abs() < 1.0,
                    _ => (code > 0) == (*percent > 0.0) || name == "None",
                };
                assert!(
                    found.iter().zip(expected).all(agrees),
                    "{probe}, {mode}, {name}: {found:?}"
                );
            }
        }
    }
}

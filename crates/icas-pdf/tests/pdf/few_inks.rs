//! Presses of one to three inks, and a white plate under a page.

use icas_pdf::{Conversion, Document, Rendered, Renderer, Request, Settings};
use icas_profile::{Lab, NamedInk, Press};

use crate::support::*;

fn painted(resources: &str, colors: &[&str]) -> Page {
    let fill = |color: &&str| format!("{color} 0 0 9 9 re f ");
    page(resources, String::from_iter(colors.iter().map(fill)))
}

#[test]
fn black_alone_is_device_gray_and_keeps_the_tones_of_black() {
    let press = cmyk().with_inks("K").unwrap();
    let colors = ["0 0 0 .4 k", ".25 g", "0 0 0 rg", "1 0 0 rg", "1 0 0 0 k"];
    let converted = painted("", &colors).convert(&press);
    let content = converted.content();
    let words = Vec::from_iter(content.split_whitespace());
    let grays = words.windows(2).filter(|pair| pair[1] == "g");
    let grays = Vec::from_iter(grays.map(|pair| pair[0].parse::<f64>().unwrap()));
    assert_eq!(grays.len(), colors.len(), "{content}");
    for (found, kept) in grays.iter().zip([0.6, 0.25, 0.0]) {
        assert!((found - kept).abs() < 0.001, "{content}");
    }
    assert!(grays[3..].iter().all(|gray| (0.15..0.6).contains(gray)));
    assert!(!converted.contains("CMYK"));
}

#[test]
fn pdf_x_in_black_alone_has_a_grey_output_intent() {
    let press = cmyk().with_inks("K").unwrap();
    let converted = painted("", &["1 0 0 rg"]).convert_with(&press, |settings| {
        settings.pdfx = true;
        settings.omit_profile = false;
    });
    let converted = converted.unwrap();
    assert!(converted.contains("GTS_PDFX") && converted.contains("/N 1"));
    assert!(!converted.contains("DeviceCMYK"));
}

#[test]
fn two_spot_inks_take_all_colour_and_a_spot_of_their_name_stays_on_its_plate() {
    let named = [
        NamedInk::new("Pink", Lab::new(66.0, 72.0, -12.0)),
        NamedInk::new("Blue", Lab::new(47.0, -10.0, -46.0)),
    ];
    let press = Press::estimated(&named, Lab::new(95.0, 0.0, 0.0)).unwrap();
    let resources = format!("/ColorSpace<</P{}>>", spot("PINK", "50 50 50"));
    let colors = ["/P cs .3 scn", "0 g", "1 0 0 0 k", "1 .2 .6 rg"];
    let found = painted(&resources, &colors).convert(&press).colors();
    let area = |color: &Inks, ink: &str| {
        let place = color.space.split(' ').position(|name| name == ink);
        place.map_or(0.0, |place| color.values[place])
    };
    let is_ours = |name: &str| ["Pink", "Blue"].contains(&name);
    assert!(
        found
            .iter()
            .all(|color| color.space.split(' ').all(is_ours)),
        "{found:?}"
    );
    let areas = found
        .iter()
        .map(|color| [area(color, "Pink"), area(color, "Blue")]);
    let [.., tint, black, cyan, rose] = Vec::from_iter(areas)[..] else {
        panic!("{found:?}");
    };
    assert_eq!(tint, [0.3, 0.0]);
    assert!(black[0] > 0.9 && black[1] > 0.9, "{black:?}");
    assert!(cyan[0] < 0.1 && cyan[1] > 0.5, "{cyan:?}");
    assert!(rose[0] > 0.7 && rose[1] < 0.3, "{rose:?}");
}

/// A plate of two pixels, which is given these tones.
struct White(&'static [u8]);

impl Renderer for White {
    fn render(
        &self,
        _: &Request<'_>,
    ) -> Result<Rendered, Box<dyn std::error::Error + Send + Sync>> {
        Ok(Rendered {
            width: 2,
            height: 1,
            plates: vec![b"Under (base)".to_vec()],
            rows: Box::new(self.0),
        })
    }
}

#[test]
fn an_underbase_must_be_a_whole_plate() {
    let document = Document::from_bytes(painted("", &["0 g"]).bytes()).unwrap();
    let mut settings = Settings::default();
    settings.omit_profile = true;
    let write = |white: &White| {
        let conversion = Conversion::new(&document, cmyk(), &settings).underbase(white);
        conversion.write(&mut Vec::new()).map(drop)
    };
    write(&White(&[0, 255])).unwrap();
    assert!(write(&White(&[0])).is_err());
}

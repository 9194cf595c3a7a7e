//! The pages in headless Chromium, used as a person uses them.

use icas_profile::{Press, Source};
use serde_json::json;

use super::chromium::Chromium;
use super::shop::{HOSTILE, SMALL, Shop};

const DESKTOP: [u32; 2] = [1280, 1000];
const PHONE: [u32; 2] = [390, 800];

/// Pixels of `small.png` in many hues.
const PIXELS: [[usize; 2]; 5] = [[0, 0], [60, 39], [5, 30], [50, 4], [31, 22]];

fn point_at(browser: &mut Chromium, pixel: [usize; 2]) -> [f64; 2] {
    browser.place(
        "#picture",
        [0, 1].map(|axis| (pixel[axis] as f64 + 0.5) / SMALL[axis] as f64),
    )
}

/// What the viewer should read at a pixel of a separation.
fn readings(inks: &[u8], count: usize, [x, y]: [usize; 2]) -> Vec<f64> {
    let tones = inks[(y * SMALL[0] + x) * count..][..count]
        .iter()
        .map(|&tone| f64::from(tone));
    tones
        .clone()
        .chain([tones.sum()])
        .map(|tone| (tone / 2.55).round())
        .collect()
}

/// It has fetched nothing, nothing has gone wrong, no name has become markup, and it fits the window.
#[track_caller]
fn assert_sound(browser: &mut Chromium, width: u32) {
    let seen = browser.get(
        "[performance.getEntriesByType('resource').length,
          $$('b').filter((bold) => bold.textContent.startsWith('x')).length,
          document.documentElement.scrollWidth]",
    );
    assert!(
        seen[0] == 0 && seen[1] == 0 && seen[2].as_u64() <= Some(width.into()),
        "{seen}"
    );
    assert_eq!(json!(browser.complaints), json!([]));
}

#[test]
#[ignore = "needs chromium"]
fn the_viewer_reads_and_shows_the_written_plates() {
    let shop = Shop::with_hues();
    shop.hostile_press();
    let name = format!("{HOSTILE}.png");
    shop.write(&name, shop.read("small.png"));
    shop.ok(&format!(
        "separate {name} -o a.tif --press hostile.press --report job.html"
    ));
    let inks = shop.inks("a.tif", SMALL[0] * SMALL[1] * 7);
    let browser = &mut Chromium::open(&shop, "job.html", DESKTOP);
    assert_eq!(browser.text("h1"), name);
    assert!(browser.text("#plates").contains(HOSTILE));

    let press = Press::built_in("fogra55").unwrap();
    let assert_proof = |browser: &mut Chromium, off: Option<usize>| {
        for pixel in PIXELS {
            let mut areas = Vec::from_iter(
                readings(&inks, 7, pixel)[..7]
                    .iter()
                    .map(|percent| percent / 100.0),
            );
            off.iter().for_each(|&plate| areas[plate] = 0.0);
            let rgb = icas_core::spaces::RgbSpace::SRGB.lab_to_rgb(press.predict(&areas));
            let shown = browser
                .pixel("#picture", pixel)
                .map(|code| f64::from(code) / 255.0);
            let colors = Source::srgb()
                .to_lab(&[&rgb.map(|x| x.clamp(0.0, 1.0)), &shown[..3]].concat())
                .unwrap();
            assert!(
                colors[0].delta_e(colors[1]) < 1.0,
                "{pixel:?} without {off:?}: {colors:?}"
            );
        }
    };
    assert_proof(browser, None);
    browser.click(".plate:nth-of-type(2) label");
    assert_proof(browser, Some(1));
    for pixel in PIXELS {
        let place = point_at(browser, pixel);
        browser.hover(place);
        assert_eq!(browser.readings(), readings(&inks, 7, pixel), "{pixel:?}");
    }

    browser.click(".plate:nth-of-type(1) button");
    for [x, y] in PIXELS {
        assert_eq!(
            browser.pixel("#picture", [x, y])[0],
            255 - inks[(y * SMALL[0] + x) * 7]
        );
    }
    browser.click("[data-view=original]");
    assert_eq!(
        browser.get("[$('#original').checkVisibility(), $('#original').naturalWidth]"),
        json!([true, SMALL[0]])
    );

    let [from, to] = [0.7, 0.25].map(|share| browser.place("#limit", [share, 0.5]));
    browser.drag(from, to);
    let limit: f64 = browser
        .text("#limit-value")
        .trim_end_matches('%')
        .parse()
        .unwrap();
    let is_over = PIXELS.map(|pixel| readings(&inks, 7, pixel)[7] > limit);
    assert_eq!(
        PIXELS.map(|pixel| browser.pixel("#excess", pixel)[3] > 0),
        is_over
    );
    assert!(
        is_over.contains(&true) && is_over.contains(&false),
        "{limit}"
    );
    assert_sound(browser, DESKTOP[0]);
}

#[test]
#[ignore = "needs chromium"]
fn the_viewer_works_by_keyboard_and_by_touch() {
    let shop = Shop::with_hues();
    shop.ok("separate small.png -o a.tif --report job.html");
    let inks = shop.inks("a.tif", SMALL[0] * SMALL[1] * 4);
    let browser = &mut Chromium::open(&shop, "job.html", PHONE);
    let width = |browser: &mut Chromium| browser.get("$('#picture').clientWidth").as_f64().unwrap();
    let fitted = width(browser);

    let place = point_at(browser, PIXELS[2]);
    browser.touch(&[place], &[place]);
    assert_eq!(browser.readings(), readings(&inks, 4, PIXELS[2]));
    let [x, y] = browser.place("#stage", [0.5; 2]);
    browser.touch(
        &[[x - 30.0, y], [x + 30.0, y]],
        &[[x - 60.0, y], [x + 60.0, y]],
    );
    assert!((width(browser) / fitted - 2.0).abs() < 0.1);

    browser.get("$('#zoom-fit').focus()");
    browser.press("Tab");
    browser.press("0");
    assert_eq!(width(browser), fitted);
    let place = point_at(browser, [5, 30]);
    browser.hover(place);
    (0..3).for_each(|_| browser.press("+"));
    browser.press("ArrowRight");
    browser.press("ArrowUp");
    assert_eq!(browser.readings(), readings(&inks, 4, [6, 29]));
    browser.press("Tab");
    browser.press(" ");
    assert!(browser.text("#showing").contains("1 of 4 plates off"));
    assert_sound(browser, PHONE[0]);
}

#[test]
#[cfg(feature = "pdf")]
#[ignore = "needs chromium"]
fn a_finding_leads_to_its_place_and_spots_overprint_as_in_the_proof() {
    let shop = Shop::new();
    shop.plant_faults();
    shop.ok("separate planted.pdf -o a.pdf --cmyk keep --dpi 72 --proof p.png --report job.html");
    let browser = &mut Chromium::open(&shop, "job.html", DESKTOP);
    assert!(browser.text("#showing").starts_with("Page 1"));
    browser.click("#findings li:nth-child(2) button");
    assert!(browser.text("#showing").starts_with("Page 2"));
    let marked = browser.place("#marker", [0.5; 2]);
    let middle = browser.place("#stage", [0.5; 2]);
    assert!((marked[0] - middle[0]).abs() < 400.0 && (marked[1] - middle[1]).abs() < 300.0);
    browser.hover(marked);
    assert_eq!(browser.readings(), [100.0, 95.0, 96.0, 100.0, 0.0, 391.0]);

    // At 150, 50 in points, and 200 pixels an inch.
    let overprint = [417, 417];
    let proof = shop.pixels("p-2.png");
    let assert_like_proof = |shown: [u8; 4], x: usize| {
        let codes = proof[3 * (150 * 200 + x)..][..3].iter().chain(&shown[..3]);
        let colors = Source::srgb()
            .to_lab(&Vec::from_iter(codes.map(|&code| f64::from(code) / 255.0)))
            .unwrap();
        assert!(colors[0].delta_e(colors[1]) < 1.5, "{colors:?}");
    };
    assert_like_proof(browser.pixel("#picture", overprint), 150);
    browser.click(".plate:nth-of-type(5) label");
    assert_like_proof(browser.pixel("#picture", overprint), 100);
    browser.click("#pages button");
    assert_eq!(browser.get("$('#marker').hidden"), true);
    assert_sound(browser, DESKTOP[0]);
}

#[test]
#[ignore = "needs chromium"]
fn the_press_page_draws_both_diagrams_and_every_curve() {
    let shop = Shop::with_hues();
    shop.hostile_press();
    shop.ok("inspect hostile.press -o press.html");
    let browser = &mut Chromium::open(&shop, "press.html", DESKTOP);
    assert_eq!(browser.text("h1"), HOSTILE);
    assert_eq!(
        browser.get("$$('svg').filter((it) => it.getBBox().width > 100).length"),
        2 + 7
    );
    assert_sound(browser, DESKTOP[0]);
}

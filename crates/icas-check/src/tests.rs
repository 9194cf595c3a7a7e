use icas_plates::{Band, Colorant, ColorantKind, Object, Sheet, Watcher};
use icas_profile::{Lab, Press};

use super::*;
use crate::view::Packed;

/// Two pixels to the point.
const DPI: f64 = 144.0;
const SIDE: u32 = 400;
const TRIM: [f64; 4] = [20.0, 20.0, 180.0, 180.0];
const RED: [f32; 4] = [0.0, 1.0, 1.0, 0.0];
const BLACK: [f32; 4] = [0.0, 0.0, 0.0, 1.0];
const WHITE: [f32; 4] = [0.0; 4];

/// A page of 200 points square, on which boxes are painted.
struct Job {
    press: Press,
    sheet: Sheet,
    objects: Vec<Painted>,
    thresholds: Thresholds,
    original: [u8; 3],
}

impl Job {
    fn new() -> Self {
        let press = Press::built_in("fogra51").unwrap();
        let mut sheet = Sheet::new([SIDE; 2], Some([DPI; 2]), Colorant::of_press(&press));
        sheet.trim = Some(TRIM.map(|side| 2.0 * side));
        sheet.has_objects = true;
        Self {
            press,
            sheet,
            objects: Vec::new(),
            thresholds: Thresholds::default(),
            original: [255; 3],
        }
    }

    fn paint(mut self, area: [f64; 4], mark: Mark, inks: &[f32]) -> Self {
        self.objects.push(Painted {
            area: Area::new(area),
            mark,
            inks: inks.into(),
            is_registration: false,
            vanishes: false,
        });
        self
    }

    fn fill(self, area: [f64; 4], inks: &[f32]) -> Self {
        self.paint(area, Mark::Fill, inks)
    }

    fn line(self, y: f64, width: f64, inks: &[f32]) -> Self {
        self.paint([50.0, y, 150.0, y + width], Mark::Line { width }, inks)
    }

    /// A thin bar stands for the glyphs.
    fn text(self, size: f64, inks: &[f32]) -> Self {
        self.paint(
            [60.0, 100.0, 140.0, 101.0],
            Mark::Text {
                size,
                missing_font: None,
            },
            inks,
        )
    }

    fn with(mut self, change: impl FnOnce(&mut Self)) -> Self {
        change(&mut self);
        self
    }

    fn raster(&self) -> Raster {
        let mut band = Band::new(&self.sheet);
        band.start(0..SIDE);
        for object in self.objects.iter().filter(|object| !object.vanishes) {
            let Area {
                left,
                bottom,
                right,
                top,
            } = object.area;
            let columns = (2.0 * left) as usize..(2.0 * right).ceil() as usize;
            for y in SIDE - (2.0 * top).ceil() as u32..SIDE - (2.0 * bottom) as u32 {
                let row = band.row_mut(y);
                for (plane, area) in object.inks.iter().enumerate() {
                    row.fill(plane, columns.clone(), (65535.0 * area) as u16);
                }
                let kind = if object.is_registration {
                    Object::Registration
                } else {
                    Object::Fill
                };
                row.cover(columns.clone(), kind);
            }
        }
        let reducer = Reducer::of_sheet(&self.sheet);
        reducer.see(&band, 0..SIDE).unwrap();
        Raster::new(&self.sheet, reducer)
    }

    fn findings(&self) -> Vec<Finding> {
        let raster = &self.raster();
        let planes = self
            .original
            .map(|value| vec![value; (SIDE * SIDE) as usize])
            .into();
        let original = &Planes {
            size: raster.plates.size,
            planes,
        };
        let mut checker = Checker::new(&self.press, self.thresholds.clone());
        checker.add(Page {
            number: 1,
            raster,
            original,
            objects: &self.objects,
        });
        checker.findings().to_vec()
    }

    #[track_caller]
    fn finds(&self, expected: &[&str]) {
        let findings = self.findings();
        let kinds = Vec::from_iter(findings.iter().map(|finding| finding.kind.word()));
        assert_eq!(kinds, expected, "{findings:#?}");
    }
}

#[test]
fn heavy_ink_is_found_where_it_is_but_not_in_specks_or_marks() {
    let heavy = Job::new().fill([40.0, 120.0, 70.0, 160.0], &[1.0, 0.95, 0.96, 1.0]);
    let [finding] = &heavy.findings()[..] else {
        panic!()
    };
    assert!(finding.message.contains("391%"), "{finding:?}");
    let mut sides = finding.area.into_iter().zip([40.0, 120.0, 70.0, 160.0]);
    assert!(
        sides.all(|(found, wanted)| (found - wanted).abs() <= 1.5),
        "{finding:?}"
    );

    Job::new()
        .fill([40.0, 40.0, 160.0, 160.0], &[0.75; 4])
        .finds(&[]);
    Job::new()
        .fill([40.0, 40.0, 44.0, 44.0], &[1.0; 4])
        .finds(&[]);
    Job::new()
        .fill([0.0, 0.0, 10.0, 200.0], &[1.0; 4])
        .finds(&[]);
    let in_all = |job: &mut Job| job.objects[0].is_registration = true;
    Job::new()
        .fill([5.0, 90.0, 20.0, 110.0], &[1.0; 4])
        .with(in_all)
        .finds(&[]);
    heavy.with(in_all).finds(&["registration-color"]);
}

#[test]
fn ink_at_the_trim_needs_bleed() {
    Job::new().fill([11.4, 11.4, 188.6, 188.6], &RED).finds(&[]);
    Job::new().fill([25.0, 25.0, 175.0, 175.0], &RED).finds(&[]);
    let short = Job::new().fill([50.0, 15.5, 150.0, 100.0], &RED);
    assert!(
        short.findings()[0]
            .message
            .contains("(bottom) but bleeds by only about 1.5 mm")
    );
    short
        .with(|job| job.thresholds.bleed = Some(1.5))
        .finds(&[]);
    Job::new().fill(TRIM, &RED).finds(&["no-bleed"]);

    let uncut = Job::new()
        .fill([0.0, 0.0, 200.0, 200.0], &RED)
        .with(|job| job.sheet.trim = None);
    uncut.finds(&[]);
    uncut
        .with(|job| job.thresholds.bleed = Some(3.0))
        .finds(&["no-bleed"]);
}

#[test]
fn only_thin_lines_that_show_are_hairlines() {
    Job::new().line(100.0, 0.1, &BLACK).finds(&["hairline"]);
    Job::new()
        .fill([50.0, 100.0, 150.0, 100.1], &BLACK)
        .finds(&["hairline"]);
    Job::new().line(100.0, 0.25, &BLACK).finds(&[]);
    Job::new().line(10.0, 0.1, &BLACK).finds(&[]);
    Job::new()
        .line(100.0, 0.1, &BLACK)
        .fill([40.0, 90.0, 160.0, 110.0], &WHITE)
        .finds(&[]);
    let sliver = |job: Job, step: u16| {
        let y = 50.0 + 0.2 * f64::from(step);
        job.fill(
            [50.0, y, 150.0, y + 0.2],
            &[f32::from(step) / 300.0, 0.0, 0.0, 0.0],
        )
    };
    (0..300)
        .fold(Job::new(), sliver)
        .fill([50.0, 110.0, 150.0, 120.0], &[1.0, 0.0, 0.0, 0.0])
        .finds(&[]);
    let die = Colorant::new("Die", ColorantKind::Guide, Lab::new(50.0, 70.0, 0.0));
    Job::new()
        .line(100.0, 0.1, &[0.0, 0.0, 0.0, 0.0, 1.0])
        .with(|job| job.sheet.colorants.push(die))
        .finds(&[]);
}

#[test]
fn alike_findings_close_together_are_one() {
    let ruled = |job: Job, y: &f64| job.line(*y, 0.1, &BLACK);
    [40.0, 45.0, 50.0, 150.0]
        .iter()
        .fold(Job::new(), ruled)
        .finds(&["hairline"; 2]);
}

#[test]
fn small_type_and_thin_lines_must_be_in_one_ink_and_on_one() {
    let on = |inks: &[f32]| Job::new().fill([40.0, 80.0, 160.0, 120.0], inks);
    Job::new().text(6.0, &RED).finds(&["small-text-inks"]);
    Job::new()
        .line(100.0, 0.3, &RED)
        .finds(&["small-text-inks"]);
    assert!(
        on(&RED).text(6.0, &WHITE).findings()[0]
            .message
            .contains("reversed")
    );
    Job::new().text(8.0, &RED).finds(&[]);
    Job::new().text(4.0, &BLACK).finds(&[]);
    on(&BLACK).text(6.0, &WHITE).finds(&[]);
    on(&RED).text(6.0, &BLACK).finds(&[]);
}

#[test]
fn pictures_fonts_and_white_are_judged_by_what_they_are() {
    let placed = |mark| Job::new().paint([50.0, 50.0, 150.0, 150.0], mark, &[]);
    placed(Mark::Picture {
        pixels: [50, 50],
        ppi: 36.0,
    })
    .finds(&["low-resolution"]);
    placed(Mark::Picture {
        pixels: [208, 208],
        ppi: 149.8,
    })
    .finds(&[]);
    placed(Mark::Picture {
        pixels: [256, 1],
        ppi: 0.7,
    })
    .finds(&[]);
    placed(Mark::Text {
        size: 12.0,
        missing_font: Some("Futura".into()),
    })
    .finds(&["font-not-embedded"]);
    placed(Mark::Fill)
        .with(|job| job.objects[0].vanishes = true)
        .finds(&["white-overprint"]);
}

#[test]
fn colour_is_judged_against_the_original_and_against_a_black_job() {
    let panel = |inks: &[f32], original| {
        Job::new()
            .fill([0.0, 0.0, 200.0, 200.0], inks)
            .with(|job| job.original = original)
    };
    panel(&[0.6, 0.0, 1.0, 0.0], [0, 255, 0]).finds(&["out-of-gamut"]);
    panel(&RED, [255, 0, 0]).finds(&[]);
    let black_only = |job: &mut Job| job.thresholds.black_only = true;
    panel(&BLACK, [0; 3]).with(black_only).finds(&[]);
    panel(&RED, [255, 0, 0])
        .with(black_only)
        .finds(&["unexpected-color"]);
}

#[test]
fn two_plates_for_one_ink_are_found() {
    for (names, second_lightness, expected) in [
        (["PANTONE 185 C", "PMS 185U"], 60.0, &["similar-spots"][..]),
        (["Gold", "gold copy"], 60.0, &["similar-spots"]),
        (["Brand", "Logo"], 50.5, &["similar-spots"]),
        (["PANTONE 185 C", "PANTONE 186 C"], 45.0, &[]),
    ] {
        let spot = |(name, l): (&str, f64)| {
            Colorant::new(name, ColorantKind::Spot, Lab::new(l, 60.0, 30.0))
        };
        let spots = names.into_iter().zip([50.0, second_lightness]).map(spot);
        let job = Job::new().fill([50.0, 50.0, 90.0, 90.0], &[0.0, 0.0, 0.0, 0.0, 1.0, 1.0]);
        job.with(|job| job.sheet.colorants.extend(spots))
            .finds(expected);
    }
}

#[test]
fn a_large_picture_is_averaged_whatever_the_order_of_its_bands() {
    let width = 20_000;
    let reducer = Reducer::new([width as u32, 7], None, 1);
    for rows in [5..7, 0..1, 1..5] {
        let tone = |y: u32| vec![257 * 30 * y as u16; width];
        reducer.add_chunky(rows.clone(), &Vec::from_iter(rows.flat_map(tone)), &[]);
    }
    let planes = reducer.finish();
    assert_eq!(planes.size, [6667, 3]);
    assert_eq!(
        planes.planes[0],
        [30, 120, 180].map(|mean| vec![mean; 6667]).concat()
    );
}

#[test]
fn precision_gives_way_before_resolution() {
    let mut raster = Job::new().raster();
    let mut random = fastrand::Rng::with_seed(1);
    raster.plates.planes[0].fill_with(|| random.u8(100..132));
    let packed = |room| Packed::new(&raster, 300.0, room);
    let exact = packed(usize::MAX / 2);
    assert_eq!((exact.error, exact.size), (0, [400; 2]));
    let rounded = packed(exact.bytes() * 3 / 4);
    assert!(rounded.error > 0 && rounded.size == [400; 2]);
    let small = packed(exact.bytes() / 4);
    assert!(small.size[0] < 400 && small.bytes() < exact.bytes() / 3);
}

//! Seeded pages of everything at once.

use fastrand::Rng;
use icas_profile::Backend;

use crate::support::{Job, SPOTS, form, image, job, stream};

const RESOURCES: &str = "/XObject<</I 5 0 R/G 7 0 R>>/Pattern<</T 8 0 R>>\
    /ExtGState<</A<</ca .6/CA .4>>/B<</BM/Multiply>>/C<</BM/Hue>>/O<</OP true/OPM 1>>\
    /M<</SMask<</S/Luminosity/G 7 0 R>>>>/N<<>>>>\
    /Font<</F<</Subtype/Type1/BaseFont/Times-Roman>>>>\
    /Shading<</S<</ShadingType 3/ColorSpace/DeviceRGB/Coords[0 0 2 9 4 30]\
    /Function<</FunctionType 2/Domain[0 1]/C0[1 0 0]/C1[0 .5 1]/N 1>>>>>>";

fn page(seed: u64) -> Job {
    let mut dice = Rng::with_seed(seed);
    let mut content = String::new();
    for _ in 0..12 {
        let [a, b, c, d] = [(); 4].map(|()| dice.f32());
        let [x, y] = [(); 2].map(|()| dice.i32(0..100));
        let state = dice.choice(["A", "B", "C", "O", "M", "N", "N"]).unwrap();
        let colors = [
            format!("{a} {b} {c} rg"),
            format!("{a} 0 {c} {d} k"),
            "/Gold cs .5 scn".into(),
            "/Pattern cs /T scn".into(),
        ];
        let objects = [
            "-20 -9 m 30 40 9 -30 20 9 c 0 30 l B*",
            "[3 2] 0 d 2 w -30 -30 60 40 re B",
            "BT /F 25 Tf (Wag) Tj ET",
            "40 0 0 30 0 0 cm /I Do",
            "0 0 m 30 0 l 0 40 l W n /S sh",
            "/G Do",
        ];
        let turn = if dice.bool() {
            "1 0 0 1".into()
        } else {
            format!("1 {a} -{b} 1")
        };
        let color = dice.choice(&colors).unwrap();
        content += &format!(
            "q {turn} {x} {y} cm /{state} gs {color} {} Q\n",
            dice.choice(objects).unwrap()
        );
    }
    let mut samples = |count| String::from_iter((0..count).map(|_| format!("{:02X}", dice.u8(..))));
    let cell = "/PatternType 1/PaintType 1/BBox[0 0 9 9]/XStep 7.3/YStep 8.1/Matrix[1 .2 0 1 0 0]";
    job(content)
        .resources(RESOURCES)
        .resources(SPOTS)
        .object(image("/DeviceRGB", [5, 4], "/SMask 6 0 R", &samples(60)))
        .object(image("/DeviceGray", [3, 3], "", &samples(9)))
        .object(form(
            "/K true",
            "/A gs .9 .9 0 rg 0 0 30 20 re f 20 0 0 20 9 9 cm /I Do",
        ))
        .object(stream(cell, "0 0 3 3 re f 6 0 0 6 3 3 cm /I Do"))
}

#[test]
fn bands_threads_and_instruction_sets_never_change_a_pixel() {
    for seed in 0..6 {
        let mut page = page(seed);
        let dpi = if seed % 2 == 0 { 100.0 } else { 610.0 };
        let whole = page.draw_at(dpi);
        assert!(whole.highest_total(4) <= 300.0);
        let mut dice = Rng::with_seed(seed);
        let shuffled = |height: u32| {
            let step = dice.u32(1..50);
            let mut bands = Vec::from_iter(
                (0..height)
                    .step_by(step as usize)
                    .map(|top| top..height.min(top + step)),
            );
            dice.shuffle(&mut bands);
            bands
        };
        let backends = Vec::from_iter(Backend::available());
        page.settings.options.backend = backends[seed as usize % backends.len()];
        let pool = rayon::ThreadPoolBuilder::new()
            .num_threads(1)
            .build()
            .unwrap();
        let banded = pool
            .install(|| page.try_draw(page.bytes(), dpi, shuffled))
            .unwrap();
        let gaps = whole
            .tones
            .concat()
            .into_iter()
            .zip(banded.tones.concat())
            .map(|(a, b)| a.abs_diff(b));
        // Instruction sets agree within one 8-bit code.
        let slack = if page.settings.options.backend == Backend::widest() {
            0
        } else {
            257
        };
        assert!(gaps.max().unwrap() <= slack, "seed {seed}");
    }
}

#[test]
fn damaged_pages_are_drawn_or_refused_and_never_panic() {
    let numbers = ["0", "-1", "1e30", "-1e30", ".00000001", "65536", "3"];
    let mut drawn = 0;
    for seed in 0..150 {
        let mut dice = Rng::with_seed(seed);
        let page = page(seed);
        let file = String::from_utf8(page.bytes()).unwrap();
        let mut words = Vec::from_iter(file.split(' '));
        for _ in 0..dice.usize(1..12) {
            let place = dice.usize(..words.len());
            if words[place].parse::<f64>().is_ok() {
                words[place] = dice.choice(numbers).unwrap();
            }
        }
        let first_rows = |height: u32| Vec::from_iter(std::iter::once(0..height.min(40)));
        drawn += usize::from(
            page.try_draw(words.join(" ").into(), 30.0, first_rows)
                .is_ok(),
        );
    }
    assert!(drawn > 40, "only {drawn} were drawn");
}

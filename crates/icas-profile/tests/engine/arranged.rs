//! Bands as RIPs hold them give the inks of the same pixels in a plain band.

use std::ops::ControlFlow;

use icas_profile::{
    Band, Black, Error, Extra, Layout, Model, Options, Plates, Press, Separator, Source,
};

/// Wider than a run, and tall enough to be split between threads.
const WIDTH: usize = 301;
const HEIGHT: usize = 230;
const PIXELS: usize = WIDTH * HEIGHT;

fn separator(change: impl FnOnce(&mut Options)) -> Separator {
    let mut options = Options::default();
    options.model = Model::Analytic;
    options.black = Black::MinInk;
    change(&mut options);
    let press = Press::built_in("fogra51").unwrap();
    Separator::new(&press, &Source::srgb(), &options).unwrap()
}

fn noise(seed: u64) -> Vec<u8> {
    let mut bytes = vec![0; PIXELS];
    fastrand::Rng::with_seed(seed).fill(&mut bytes);
    bytes
}

fn woven(planes: &[&[u8]]) -> Vec<u8> {
    let pixel = |pixel| planes.iter().map(move |plane| plane[pixel]);
    (0..PIXELS).flat_map(pixel).collect()
}

fn band(pixels: &[u8], layout: Layout) -> Band<'_> {
    Band::new(pixels, layout, WIDTH, HEIGHT)
}

/// The plates, which are the same from one thread and from several.
fn inks(separator: &Separator, band: Band, plates: usize) -> Vec<u8> {
    let [mut alone, mut shared] = [0, 1].map(|fill| vec![fill; PIXELS * plates]);
    separator
        .separate(band, Plates::chunky(&mut alone))
        .unwrap();
    let go_on = |_| ControlFlow::Continue(());
    separator
        .separate_parallel(band, Plates::chunky(&mut shared), go_on)
        .unwrap();
    assert!(alone == shared);
    alone
}

#[test]
fn planes_padding_inversion_and_the_order_of_rows_change_no_ink() {
    let separator = separator(|_| {});
    let [r, g, b, x] = [1, 2, 3, 4].map(noise);
    let rgb = woven(&[&r, &g, &b]);
    let expected = inks(&separator, band(&rgb, Layout::Rgb), 4);
    let inverted = |bytes: &[u8]| Vec::from_iter(bytes.iter().map(|byte| !byte));
    let flipped = |bytes: &[u8]| Vec::from_iter(bytes.rchunks(bytes.len() / HEIGHT)).concat();
    let same = |band| assert!(inks(&separator, band, 4) == expected);
    let others = [
        woven(&[&x, &r, &g, &b]),
        woven(&[&b, &g, &r, &x]),
        inverted(&rgb),
        flipped(&rgb),
    ];
    same(Band::planar([&r[..], &g, &b], Layout::Rgb, WIDTH, HEIGHT));
    same(band(&others[0], Layout::Rgb).with_extra(Extra::PaddingFirst));
    same(band(&others[1], Layout::Bgr).with_extra(Extra::PaddingLast));
    same(band(&others[2], Layout::Rgb).inverted());
    same(band(&others[3], Layout::Rgb).bottom_up());

    let mut found = vec![0_u8; 4 * PIXELS];
    let plates = Plates::chunky(&mut found).inverted().bottom_up();
    separator.separate(band(&rgb, Layout::Rgb), plates).unwrap();
    assert!(found == flipped(&inverted(&expected)));
}

#[test]
fn alpha_composites_onto_paper_wherever_it_stands() {
    let separator = separator(|_| {});
    let [r, g, b, a] = [1, 2, 3, 4].map(noise);
    let straight = inks(&separator, band(&woven(&[&r, &g, &b, &a]), Layout::Rgba), 4);
    let argb = woven(&[&a, &r, &g, &b]);
    assert!(
        inks(
            &separator,
            band(&argb, Layout::Rgb).with_extra(Extra::AlphaFirst),
            4
        ) == straight
    );

    let each = |plane: &[u8], rule: fn(u8, u8) -> u8| {
        Vec::from_iter(
            plane
                .iter()
                .zip(&a)
                .map(|(&value, &alpha)| rule(value, alpha)),
        )
    };
    let [r, g, b] = [r, g, b].map(|plane| each(&plane, u8::min));
    let on_white = [&r, &g, &b].map(|plane| each(plane, |value, alpha| value + !alpha));
    let on_white = woven(&[&on_white[0], &on_white[1], &on_white[2]]);
    let premultiplied = woven(&[&r, &g, &b, &a]);
    assert!(
        inks(
            &separator,
            band(&premultiplied, Layout::Rgba).premultiplied(),
            4
        ) == inks(&separator, band(&on_white, Layout::Rgb), 4)
    );
}

#[test]
fn spots_pass_through_at_any_depth_and_fade_with_alpha() {
    let separator = separator(|_| {});
    // Grey, two spots and alpha: opaque, a fifth opaque, and clear.
    let pixels = [255_u8, 255, 10, 255, 255, 255, 10, 51, 0, 255, 10, 0];
    let band = Band::new(&pixels, Layout::Gray, 3, 1)
        .with_spots(2)
        .with_extra(Extra::AlphaLast);
    let mut planes = [[7_u16; 3]; 6];
    let plates = Plates::planar(planes.iter_mut().map(|plane| &mut plane[..]));
    separator.separate(band, plates).unwrap();
    assert_eq!(planes[..4], [[0; 3]; 4]);
    assert_eq!(planes[4..], [[65535, 13107, 0], [2570, 514, 0]]);
}

#[test]
fn each_kind_of_object_gets_the_inks_of_its_own_separator() {
    let each = [0.0, 20.0, 40.0].map(|dot| separator(|options| options.min_dot.0 = dot));
    let all = each[0].clone().with_kind(1, each[1].clone()).unwrap();
    let all = all.with_kind(2, each[2].clone()).unwrap();
    let rgb = woven(&[&noise(1), &noise(2), &noise(3)]);
    let kinds = Vec::from_iter(noise(4).iter().map(|byte| byte % 4));
    let expected = each
        .each_ref()
        .map(|own| inks(own, band(&rgb, Layout::Rgb), 4));
    assert!(expected[0] != expected[1] && expected[1] != expected[2]);
    let found = inks(&all, band(&rgb, Layout::Rgb).with_kinds(&kinds, WIDTH), 4);
    for (pixel, &kind) in kinds.iter().enumerate() {
        let at = 4 * pixel..4 * pixel + 4;
        assert_eq!(found[at.clone()], expected[usize::from(kind % 3)][at]);
    }
}

#[test]
fn buffers_that_do_not_fit_are_refused() {
    let separator = separator(|_| {});
    let fault = |band: Band| {
        separator
            .separate(band, Plates::chunky(&mut [0_u8; 8]))
            .unwrap_err()
    };
    let plane = [0_u8; 2];
    let rgb = Band::planar([&plane[..]; 3], Layout::Rgb, 2, 1);
    assert!(matches!(
        fault(rgb.with_spots(1)),
        Error::Planes {
            needed: 4,
            found: 3,
            ..
        }
    ));
    assert!(matches!(
        fault(rgb.with_kinds(&[0], 2)),
        Error::BufferSize { .. }
    ));
    let many = Band::planar([&plane[..]; 40], Layout::Rgb, 2, 1).with_spots(37);
    assert!(matches!(fault(many), Error::Planes { .. }));
    let endless = Band::new(&plane, Layout::Gray, 2, 1).with_spots(usize::MAX);
    assert!(matches!(fault(endless), Error::BufferSize { .. }));
}

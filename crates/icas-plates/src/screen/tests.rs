use fax::encoder::Encoder;
use fax::{Color, VecWriter};
use icas_core::Backend;

use super::group4::Group4;

/// Rows in which each differs a little from the one above, with runs of up to `longest` pixels.
fn rows(random: &mut fastrand::Rng, width: usize, longest: usize) -> Vec<Vec<bool>> {
    let mut row = vec![random.bool(); width];
    let next = |_| {
        for _ in 0..random.usize(..=2 + width / longest) {
            let start = random.usize(..width);
            let end = width.min(start + random.usize(1..=longest));
            row[start..end].fill(random.bool());
        }
        row.rotate_left(random.usize(..5) % width);
        row.clone()
    };
    (0..12).map(next).collect()
}

#[test]
fn group_4_is_byte_for_byte_that_of_a_plain_coder() {
    let mut random = fastrand::Rng::with_seed(6);
    let cases = (1..=70).map(|width| (width, 1 + width % 9));
    for (width, longest) in cases.chain([(500, 1), (1000, 20), (3000, 300), (9000, 6000)]) {
        let mut ours = Group4::new(Backend::widest(), width as u32);
        // The second strip shows that nothing is left over from the first.
        for _ in 0..2 {
            let mut theirs = Encoder::new(VecWriter::new());
            for row in rows(&mut random, width, longest) {
                let byte = |pixels: &[bool]| {
                    let bits = pixels.iter().enumerate();
                    bits.map(|(x, &ink)| u8::from(ink) << (7 - x)).sum::<u8>()
                };
                ours.push(&row.chunks(8).map(byte).collect::<Vec<u8>>());
                let colors = row
                    .iter()
                    .map(|&ink| if ink { Color::Black } else { Color::White });
                theirs.encode_line(colors, width as _).unwrap();
            }
            assert!(
                ours.finish() == theirs.finish().unwrap().finish(),
                "width {width}"
            );
        }
    }
}

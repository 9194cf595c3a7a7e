//! BMP and GIF, and pictures that no memory can hold.

use super::*;

#[test]
fn bmp_and_gif_agree_with_png() {
    let palette = read(&fixture("palette.png"));
    assert!(read(&fixture("palette.gif")).bytes == palette.bytes);
    let mut file = fixture("palette.bmp");
    file[38..46].copy_from_slice([11811_u32; 2].map(u32::to_le_bytes).as_flattened());
    let bmp = read(&file);
    assert!(bmp.bytes == palette.bytes);
    assert_eq!((bmp.ppi(), bmp.info.profile), (Some((300.0, 300.0)), None));
    assert!(read(&fixture("alpha.bmp")).bytes == read(&fixture("alpha.png")).bytes);
}

#[test]
fn a_bmp_s_profile_is_believed_or_refused() {
    let mut file = fixture("alpha.bmp");
    let place = [file.len() as u32 - 14, 99].map(u32::to_le_bytes);
    file[70..74].copy_from_slice(b"DEBM");
    file[126..134].copy_from_slice(place.as_flattened());
    assert_refused(&file, "profile cannot be read");
    file.extend(noise(99));
    assert_eq!(read(&file).info.profile, Some(noise(99)));
}

#[test]
fn a_gif_s_frames_are_pages() {
    let animation = fixture("frames.gif");
    assert_refused(&animation, "2 pages");
    let second = read_with(&animation, &page(2)).unwrap();
    assert_eq!(second.bytes[..3], [0, 0, 255]);
}

#[test]
fn a_decoder_does_not_start_without_the_memory_that_it_needs() {
    let result = limits::with_memory::<()>(1 << 60, || unreachable!());
    assert!(matches!(
        result,
        Err(InputError::TooLarge(Excess::Memory { .. }))
    ));
}

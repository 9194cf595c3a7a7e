//! Pages as a RIP would send them: the PostScript in `pages/`, rendered by Ghostscript.

use std::io::Write;
use std::process::{Command, Stdio};

use image::RgbImage;

/// A4 at 20 pixels to the millimetre, which is 25 megapixels.
pub(crate) const SIZE: [usize; 2] = [4200, 5940];
const DPI: u32 = 508;

/// Whether pages can be rendered here.
pub fn can_render_pages() -> bool {
    let version = Command::new("gs").arg("--version").output();
    version.is_ok_and(|output| output.status.success())
}

/// The 8-bit RGB pixels of the page with this name, with smoothed type and `photo` in its frames.
pub(crate) fn render(name: &str, photo: &RgbImage) -> Vec<u8> {
    let [width, height] = SIZE;
    let mut ghostscript = Command::new("gs")
        .current_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/pages"))
        .args(["-q", "-dBATCH", "-dNOPAUSE", "-sDEVICE=ppmraw", "-o-"])
        .args(["-dTextAlphaBits=4", "-dGraphicsAlphaBits=4", "-dFIXEDMEDIA"])
        .arg(format!("-g{width}x{height}"))
        .arg(format!("-r{DPI}"))
        .arg(format!("-dPhotoWidth={}", photo.width()))
        .arg(format!("-dPhotoHeight={}", photo.height()))
        .args(["prose.ps", &format!("{name}.ps")])
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()
        .expect("Ghostscript");
    let mut input = ghostscript.stdin.take().expect("a pipe");
    let output = std::thread::scope(|scope| {
        // A page without pictures does not read the photograph, so writing it may fail.
        scope.spawn(move || input.write_all(photo));
        ghostscript.wait_with_output().expect("a page")
    });
    assert!(output.status.success(), "Ghostscript failed on {name}.ps");
    let mut file = output.stdout;
    file.split_off(file.len() - 3 * width * height)
}

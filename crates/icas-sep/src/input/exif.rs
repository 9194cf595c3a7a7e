//! What EXIF says about orientation, resolution and colour space.

use super::ifd::{Container, Directory, tag};
use super::orient::Orientation;
use super::{Color, ImageInfo, ReadOptions, Result, synthetic};
use crate::resolution::Resolution;

#[derive(Default)]
struct Exif {
    orientation: Orientation,
    resolution: Option<Resolution>,
    adobe_rgb: bool,
}

/// Completes `info` from an EXIF block, if there is one, and returns the orientation.
pub(super) fn apply(
    block: Option<&[u8]>,
    info: &mut ImageInfo,
    options: &ReadOptions,
) -> Result<Orientation> {
    let exif = block
        .map_or(Ok(Exif::default()), parse)
        .unwrap_or_else(|_| {
            let notice = "the EXIF data is damaged, so the image is taken to be upright";
            info.notices.push(notice.into());
            Exif::default()
        });
    merge_resolution(info, exif.resolution);
    if exif.adobe_rgb
        && info.color == Color::Rgb
        && info.profile.is_none()
        && !options.ignore_profile
    {
        info.profile = Some(synthetic::adobe_rgb()?);
        let notice = "no embedded profile; the camera marked the image as Adobe RGB";
        info.notices.push(notice.into());
    }
    Ok(exif.orientation)
}

fn parse(block: &[u8]) -> Result<Exif> {
    let block = block.strip_prefix(b"Exif\0\0").unwrap_or(block);
    let container = Container::open(&block)?;
    let main = container.directory(container.first_directory)?;
    // Editors often leave stale offsets behind, which need not cost the orientation.
    Ok(Exif {
        orientation: Orientation::from_tag(main.integer(tag::ORIENTATION)?.unwrap_or(1)),
        resolution: main.resolution().unwrap_or(None),
        adobe_rgb: is_adobe_rgb(&main).unwrap_or(false),
    })
}

/// Cameras mark Adobe RGB as "uncalibrated" with the index `R03`, and embed no profile.
fn is_adobe_rgb(main: &Directory<'_>) -> Result<bool> {
    let Some(offset) = main.integer(tag::EXIF_IFD)? else {
        return Ok(false);
    };
    let exif = main.container.directory(offset)?;
    let Some(offset) = exif.integer(tag::INTEROPERABILITY_IFD)? else {
        return Ok(false);
    };
    let interoperability = main.container.directory(offset)?;
    Ok(exif.integer(tag::COLOR_SPACE)? == Some(0xFFFF)
        && interoperability.strings(tag::INTEROPERABILITY_INDEX, 1)? == ["R03"])
}

/// Programs update one of the two resolutions and leave the other at a screen default, so the
/// format's own wins unless it alone is such a default.
fn merge_resolution(info: &mut ImageInfo, exif: Option<Resolution>) {
    let (Some(own), Some(exif)) = (info.resolution, exif) else {
        info.resolution = info.resolution.or(exif);
        return;
    };
    let close = |a: f64, b: f64| (a / b - 1.0).abs() < 0.02;
    let is_default = |r: Resolution| [1.0, 72.0, 96.0].iter().any(|&ppi| close(r.x, ppi));
    if close(own.x, exif.x) && close(own.y, exif.y) || is_default(exif) {
        return;
    }
    let used = if is_default(own) { exif } else { own };
    info.resolution = Some(used);
    info.notices.push(format!(
        "the header says {:.0} ppi and EXIF says {:.0}; using {:.0} (--dpi sets another)",
        own.x, exif.x, used.x
    ));
}

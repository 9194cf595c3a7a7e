//! From one source's values to another's, for objects that must blend in a space not their own.

use icas_core::Xyz;

use crate::{
    Band, Black, Cmyk, Error, Intent, Layout, Options, Plates, Press, Separator, Source, Space,
    lcms,
};

/// The RGB or CMYK values of `to` that look like these of `from`, with black mapped to black.
/// `None` if `to` has no way in. Values are as for [`Source::to_lab`].
///
/// # Errors
/// When a profile cannot be applied.
pub fn link_values(
    from: &Source,
    to: &Source,
    options: &Options,
    values: &[f64],
) -> Result<Option<Vec<f64>>, Error> {
    if let Some((press, plates)) = to.press() {
        return separated(from, press, plates, options, values).map(Some);
    }
    let Some(profile) = to.profile()? else {
        return Ok(None);
    };
    let colorimetry = from.colorimetry(false)?;
    let own_black = colorimetry.black_point()?;
    let new_black = to.colorimetry(false)?.black_point()?;
    let scale = (1.0 - new_black) / (1.0 - own_black);
    let white = <[f64; 3]>::from(Xyz::D50);
    let scaled = |color: Xyz| {
        let color = <[f64; 3]>::from(color);
        let scaled = [0, 1, 2].map(|n| white[n] + scale * (color[n] - white[n]));
        <[f64; 3]>::from(Xyz::from(scaled).to_lab())
    };
    let colors = Vec::from_iter(colorimetry.colors(values).into_iter().map(scaled));
    Ok(lcms::to_inks(
        &profile,
        lcms2::Intent::RelativeColorimetric,
        &colors,
    ))
}

/// The values of a press's own CMYK, whose inks are on `plates`.
fn separated(
    from: &Source,
    press: &Press,
    plates: [usize; 4],
    options: &Options,
    values: &[f64],
) -> Result<Vec<f64>, Error> {
    let letters = plates.map(|plate| press.inks()[plate].letter());
    let four_inks = match press.inks().len() {
        4 => press.clone(),
        _ => press.with_inks(&String::from_iter(letters))?,
    };
    // The limits are held after blending. With the usual ones here, pictures' tables serve.
    let usual = Options {
        black: Black::Heavy,
        cmyk: Cmyk::Reseparate,
        intent: Intent::Relative,
        backend: options.backend,
        cache: options.cache.clone(),
        ..Options::default()
    };
    let layout = match from.space() {
        Space::Gray => Layout::Gray,
        Space::Rgb => Layout::Rgb,
        Space::Lab => Layout::Lab,
        Space::Cmyk => Layout::Cmyk,
    };
    let pixels = Vec::from_iter(values.iter().map(|&value| value as f32));
    let count = pixels.len() / layout.channels();
    let mut areas = vec![0.0f32; 4 * count];
    let band = Band::new(&pixels, layout, count, 1);
    Separator::new(&four_inks, from, &usual)?.separate(band, Plates::chunky(&mut areas))?;
    let plates = four_inks.process_plates().unwrap_or([0, 1, 2, 3]);
    let in_order = |inks: &[f32]| plates.map(|plate| f64::from(inks[plate]));
    Ok(areas.chunks_exact(4).flat_map(in_order).collect())
}

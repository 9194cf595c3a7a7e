//! The blend modes (ISO 32000-1, 11.3.5). All values are light: 1 is paper.

use icas_pdf::scene::Blend;

use super::planes::Planes;

/// The weights of red, green and blue in luminosity.
pub(super) const LUMINOSITY: [f32; 3] = [0.3, 0.59, 0.11];
/// A value this near to 0 or 1 counts as that. Dodging and burning jump there, and must not hang on
/// the last digit of a sum.
const EDGE: f32 = 1e-5;

/// The blend of each cell's colours. The first `process` planes are the blending space's, and the
/// rest are spots.
pub(super) fn blend(mode: Blend, back: &Planes, source: &Planes, process: usize) -> Planes {
    let mut result = source.clone();
    // Spots blend as Normal under the modes that do not keep white (11.7.4.2).
    let count = match mode {
        Blend::Difference | Blend::Exclusion => process * back.cells(),
        _ => back.values.len(),
    };
    let values = &mut result.values[..count];
    let under = &back.values;
    match mode {
        Blend::Normal => {}
        Blend::Multiply => each(values, under, |back, top| back * top),
        Blend::Screen => each(values, under, screen),
        Blend::Overlay => each(values, under, |back, top| hard_light(top, back)),
        Blend::Darken => each(values, under, f32::min),
        Blend::Lighten => each(values, under, f32::max),
        Blend::ColorDodge => each(values, under, dodge),
        Blend::ColorBurn => each(values, under, |back, top| {
            1.0 - dodge(1.0 - back, 1.0 - top)
        }),
        Blend::HardLight => each(values, under, hard_light),
        Blend::SoftLight => each(values, under, soft_light),
        Blend::Difference => each(values, under, |back, top| (back - top).abs()),
        Blend::Exclusion => each(values, under, |back, top| back + top - 2.0 * back * top),
        Blend::Hue | Blend::Saturation | Blend::Color | Blend::Luminosity => {
            blend_whole(mode, back, &mut result, process);
        }
    }
    result
}

#[inline]
fn each(tops: &mut [f32], backs: &[f32], blend: impl Fn(f32, f32) -> f32) {
    tops.iter_mut()
        .zip(backs)
        .for_each(|(top, &back)| *top = blend(back, *top));
}

fn screen(back: f32, top: f32) -> f32 {
    back + top - back * top
}

fn hard_light(back: f32, top: f32) -> f32 {
    match top <= 0.5 {
        true => back * 2.0 * top,
        false => screen(back, 2.0 * top - 1.0),
    }
}

/// Black stays black even under white, as ISO 32000-2 has it.
fn dodge(back: f32, top: f32) -> f32 {
    match back < EDGE {
        true => 0.0,
        false => (back / (1.0 - top).max(EDGE)).min(1.0),
    }
}

fn soft_light(back: f32, top: f32) -> f32 {
    let raised = match back <= 0.25 {
        true => ((16.0 * back - 12.0) * back + 4.0) * back,
        false => back.sqrt(),
    };
    match top <= 0.5 {
        true => back - (1.0 - 2.0 * top) * back * (1.0 - back),
        false => back + (2.0 * top - 1.0) * (raised - back),
    }
}

/// The modes that take a colour as a whole. Black, and grey, come from whichever side gives the
/// luminosity.
fn blend_whole(mode: Blend, back: &Planes, result: &mut Planes, process: usize) {
    if process != 3 && mode != Blend::Luminosity {
        (result.get_mut(process - 1)).copy_from_slice(back.get(process - 1));
    }
    if process < 3 {
        return;
    }
    for cell in 0..back.cells() {
        let under = [0, 1, 2].map(|plane| back.get(plane)[cell]);
        let over = [0, 1, 2].map(|plane| result.get(plane)[cell]);
        let color = match mode {
            Blend::Hue => with_luminosity(with_saturation(over, under), under),
            Blend::Saturation => with_luminosity(with_saturation(under, over), under),
            Blend::Color => with_luminosity(over, under),
            _ => with_luminosity(under, over),
        };
        (0..3).for_each(|plane| result.get_mut(plane)[cell] = color[plane]);
    }
}

fn luminosity(color: [f32; 3]) -> f32 {
    (0..3)
        .map(|channel| LUMINOSITY[channel] * color[channel])
        .sum()
}

fn extremes([red, green, blue]: [f32; 3]) -> [f32; 2] {
    [red.min(green).min(blue), red.max(green).max(blue)]
}

fn with_luminosity(color: [f32; 3], model: [f32; 3]) -> [f32; 3] {
    let aim = luminosity(model);
    let own = luminosity(color);
    let [least, most] = extremes(color).map(|value| value - own);
    let scale = (aim / (-least).max(EDGE)).min((1.0 - aim) / most.max(EDGE));
    color.map(|value| aim + (value - own) * scale.clamp(0.0, 1.0))
}

fn with_saturation(color: [f32; 3], model: [f32; 3]) -> [f32; 3] {
    let [least, most] = extremes(color);
    let [low, high] = extremes(model);
    match most - least > EDGE {
        true => color.map(|value| (value - least) * (high - low) / (most - least)),
        false => [0.0; 3],
    }
}

//! Takes a press from an output profile, by reading a chart off its forward table.

use icas_core::spaces::RgbSpace;
use lcms2::{
    ColorSpaceSignature, ColorSpaceSignatureExt, InfoType, Intent, Profile, ProfileClassSignature,
};

use super::{Fit, INK_LIMITS, Ink, Press, conditions, one_line, warnings};
use crate::Percent;
use crate::error::{PressError, ProfileError};
use crate::lcms::{self, ToXyz};
use crate::measurements::{INK_COUNTS, Measurements, Patch};

/// Profiles are built to a round ink limit, and their tables miss it by less than this many points.
const LIMIT_TOLERANCE: f64 = 4.5;
/// The most by which a table may pass its limit, in points, at colours that no picture has.
const OVERSHOOT: f64 = 15.0;

/// The scattered patches that are read for each ink.
const PATCHES_FOR_AN_INK: usize = 1000;

pub(super) fn press_of_profile(bytes: &[u8]) -> Result<Press, ProfileError> {
    let profile = lcms::open(bytes)?;
    let inks = profile.color_space().channels() as usize;
    let is_of_inks = INK_COUNTS.contains(&inks) && lcms::is_of_inks(bytes);
    if profile.device_class() != ProfileClassSignature::OutputClass || !is_of_inks {
        return Err(lcms::wrong_kind(
            bytes,
            "a press needs an output profile for grey, CMYK or up to nine inks",
        ));
    }
    let chart = chart(inks, PATCHES_FOR_AN_INK);
    let mut values = chart.concat();
    if profile.color_space() == ColorSpaceSignature::GrayData {
        // A grey profile counts light, not ink.
        values.iter_mut().for_each(|value| *value = 1.0 - *value);
    }
    let colors = ToXyz::new(&profile, true)?.colors(&values);
    let patches = chart
        .into_iter()
        .zip(colors)
        .enumerate()
        .map(|(index, (areas, color))| Patch::new(index.to_string(), areas, color.to_lab()))
        .collect();
    let fit = || -> Result<Fit, PressError> {
        let measurements = Measurements::new(ink_names(&profile, bytes, inks), patches)?;
        Ok(Fit::of(&measurements, true)?)
    };
    let fit = fit().map_err(|cause| ProfileError::NotAPress(cause.into()))?;

    let name = lcms::description(&profile).unwrap_or_else(|| "Unnamed profile".into());
    let credit = lcms::text(&profile, InfoType::Copyright).unwrap_or_default();
    let mut press = fit.press.named(&name, "").credited(&credit);
    press.registered = registered_name(bytes);
    // With so few inks a table seldom reaches its limit, if it has one.
    let limit = (inks >= 4)
        .then(|| ink_limit(&profile, inks))
        .flatten()
        .or_else(|| conditions::ink_limit(press.registered.as_deref()?))
        .map(Percent);
    press.ink_limit = limit.unwrap_or(press.ink_limit);
    press.warnings.ink_limit = limit.is_none().then(|| {
        let reason = "the profile has no usable inverse table to take an ink limit from";
        warnings::assumed_limit(reason, press.ink_limit)
    });
    Ok(press)
}

/// The `targ` tag either names registered data after the word `ICCHDAT`, or holds the data itself.
fn registered_name(bytes: &[u8]) -> Option<String> {
    // The text follows the tag's type and four reserved bytes.
    let text = lcms::tag(bytes, b"targ")?.get(8..)?;
    match text.strip_prefix(b"ICCHDAT ") {
        Some(name) => {
            let name = one_line(str::from_utf8(name).ok()?);
            (!name.is_empty()).then_some(name)
        }
        None => conditions::registered_name(&Measurements::parse(text).ok()?),
    }
}

/// The limit that the profile was built with, in percent, judged by the most ink that it gives.
fn ink_limit(profile: &Profile, inks: usize) -> Option<f64> {
    let most_ink = |intent: Intent, colors: &[[f64; 3]]| {
        let areas = lcms::to_inks(profile, intent, colors)?;
        let total = |areas: &[f64]| 100.0 * areas.iter().sum::<f64>();
        areas.chunks(inks).map(total).reduce(f64::max)
    };
    // Every dark Lab colour: L* to 50, and a* and b* to 48 either way.
    let opponents = || (-12..=12).map(|step| f64::from(step) * 4.0);
    let shadows: Vec<[f64; 3]> = (0..=25)
        .flat_map(|l| {
            opponents().flat_map(move |a| opponents().map(move |b| [f64::from(l) * 2.0, a, b]))
        })
        .collect();
    let anywhere = [Intent::Perceptual, Intent::RelativeColorimetric]
        .into_iter()
        .filter_map(|intent| most_ink(intent, &shadows))
        .reduce(f64::max)?;
    // The darker half of sRGB, at 17 levels a channel.
    let pictured: Vec<[f64; 3]> = (0..17 * 17 * 17)
        .map(|n| [n / (17 * 17), n / 17 % 17, n % 17].map(|level| f64::from(level) / 32.0))
        .map(|rgb| RgbSpace::SRGB.rgb_to_lab(rgb).into())
        .collect();
    let in_pictures = most_ink(Intent::RelativeColorimetric, &pictured)?;
    Some(round_limit(in_pictures, anywhere)).filter(|limit| INK_LIMITS.contains(limit))
}

/// Where pictures stop at a round figure, that is the limit, though the table may pass it a little
/// elsewhere. But a separation that saves ink reaches its limit only at extreme colours, if at all.
fn round_limit(in_pictures: f64, anywhere: f64) -> f64 {
    let round = |most: f64| {
        Some((most / 10.0).round() * 10.0).filter(|round| (most - round).abs() < LIMIT_TOLERANCE)
    };
    let is_reached = |&limit: &f64| in_pictures > limit - 1.0 && anywhere < limit + OVERSHOOT;
    round(in_pictures)
        .filter(is_reached)
        .or(round(anywhere))
        .unwrap_or(anywhere.round())
}

fn ink_names(profile: &Profile, bytes: &[u8], inks: usize) -> Vec<String> {
    if let ColorSpaceSignature::CmykData | ColorSpaceSignature::CmyData = profile.color_space() {
        return Ink::PROCESS_NAMES.map(String::from)[..inks].into();
    }
    // A colorant table is a count, then 32 bytes of name and 6 of colour for each ink.
    let table = lcms::tag(bytes, b"clrt")
        .and_then(|tag| tag.get(12..))
        .unwrap_or_default();
    let mut names: Vec<String> = Vec::new();
    for ink in 0..inks {
        let entry = table.get(38 * ink..38 * ink + 32).unwrap_or_default();
        let name = one_line(&String::from_utf8_lossy(
            entry.split(|&byte| byte == 0).next().unwrap_or_default(),
        ));
        let usable = name.chars().count() > 1
            && !names.iter().any(|taken| taken.eq_ignore_ascii_case(&name));
        names.push(if usable {
            name
        } else {
            format!("Ink {}", ink + 1)
        });
    }
    names
}

/// Fine ramps, then an even scatter over each ink's range, in which most patches have three or four
/// inks and many lie on the faces where an ink is solid: that is where separations print.
pub(super) fn chart(inks: usize, patches_for_an_ink: usize) -> Vec<Vec<f64>> {
    let mut chart = vec![vec![0.0; inks]];
    for ink in 0..inks {
        chart.extend((1..=32).map(|step| {
            (0..inks)
                .map(|n| {
                    if n == ink {
                        f64::from(step) / 32.0
                    } else {
                        0.0
                    }
                })
                .collect()
        }));
    }
    let solids = (1..1u32 << inks).filter(|solids| (2..=4).contains(&solids.count_ones()));
    chart.extend(solids.map(|solids| (0..inks).map(|ink| f64::from(solids >> ink & 1)).collect()));
    let mut random = fastrand::Rng::with_seed(1);
    for index in 0..patches_for_an_ink * (inks - 1).min(7) {
        let mut areas = vec![0.0; inks];
        for area in areas
            .iter_mut()
            .take([2, 3, 3, 3, 4, 4, 4, 4, 4, 6][index % 10])
        {
            *area = (random.f64() * 1.15).min(1.0);
        }
        random.shuffle(&mut areas);
        chart.push(areas);
    }
    chart
}

#[cfg(test)]
mod tests {
    use super::round_limit;

    #[test]
    fn a_table_that_overshoots_at_unreal_colours_keeps_its_round_limit() {
        for (in_pictures, anywhere, limit) in [
            (300.0, 309.0, 300.0),
            (303.0, 311.0, 300.0),
            (298.0, 300.4, 300.0),
            (308.0, 310.0, 310.0),
            (244.0, 300.0, 300.0),
            (245.0, 245.2, 245.0),
        ] {
            assert_eq!(round_limit(in_pictures, anywhere), limit);
        }
    }
}

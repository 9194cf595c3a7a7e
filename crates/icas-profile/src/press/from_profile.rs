//! Takes a press from an output profile, by reading a chart off its forward table.

use lcms2::{
    ColorSpaceSignature, ColorSpaceSignatureExt, InfoType, Intent, Profile, ProfileClassSignature,
};

use crate::lcms::{self, ToXyz};
use crate::{Error, Fit, Measurements, Patch, Percent, Press};

pub(super) fn press_of_profile(bytes: &[u8]) -> Result<Press, Error> {
    let profile = lcms::open(bytes)?;
    let inks = profile.color_space().channels() as usize;
    if profile.device_class() != ProfileClassSignature::OutputClass || !(4..=9).contains(&inks) {
        return Err(lcms::wrong_kind(
            bytes,
            "a press needs an output profile for CMYK or for up to nine inks",
        ));
    }
    let chart = chart(inks);
    let colors = ToXyz::new(&profile, true)?.colors(&chart.concat());
    let patch = |(index, (areas, color)): (usize, (Vec<f64>, icas_core::Xyz))| {
        Patch::new(index.to_string(), areas, color.to_lab())
    };
    let patches = chart
        .into_iter()
        .zip(colors)
        .enumerate()
        .map(patch)
        .collect();
    let unreal = |cause: &dyn std::fmt::Display| {
        Error::Profile(format!(
            "the ICC profile's forward table does not describe a press: {cause}"
        ))
    };
    let measurements = Measurements::new(ink_names(&profile, bytes, inks), patches)
        .map_err(|cause| unreal(&cause))?;
    let press = Fit::of(&measurements, true)
        .map_err(|cause| unreal(&cause))?
        .press;

    let name = lcms::description(&profile).unwrap_or_else(|| "Unnamed profile".into());
    let press = press
        .named(&name, "")
        .credited(&lcms::text(&profile, InfoType::Copyright).unwrap_or_default());
    match ink_limit(&profile, inks) {
        Some(limit) => press.with_ink_limit(limit),
        None => Ok(press.warned("the profile has no usable inverse table to take an ink limit from, so a usual one is assumed")),
    }
}

/// The most ink that the inverse tables give. That is within a few points of the round figure that
/// the profile was built with.
fn ink_limit(profile: &Profile, inks: usize) -> Option<Percent> {
    let opponents = || (-12..=12).map(|step| f64::from(step) * 4.0);
    let shadows: Vec<[f64; 3]> = (0..=25)
        .flat_map(|l| {
            opponents().flat_map(move |a| opponents().map(move |b| [f64::from(l) * 2.0, a, b]))
        })
        .collect();
    let areas = [Intent::Perceptual, Intent::RelativeColorimetric]
        .into_iter()
        .filter_map(|intent| lcms::to_inks(profile, intent, &shadows));
    let most = areas
        .flat_map(|areas| {
            areas
                .chunks(inks)
                .map(|areas| 100.0 * areas.iter().sum::<f64>())
                .reduce(f64::max)
        })
        .reduce(f64::max)?;
    let round = (most / 10.0).round() * 10.0;
    (100.0..=900.0).contains(&most).then(|| {
        Percent(if (most - round).abs() < 4.5 {
            round
        } else {
            most.round()
        })
    })
}

fn ink_names(profile: &Profile, bytes: &[u8], inks: usize) -> Vec<String> {
    if profile.color_space() == ColorSpaceSignature::CmykData {
        return ["Cyan", "Magenta", "Yellow", "Black"]
            .map(String::from)
            .into();
    }
    // A colorant table is a count, then 32 bytes of name and 6 of colour for each ink.
    let table = lcms::tag(bytes, b"clrt")
        .and_then(|tag| tag.get(12..))
        .unwrap_or_default();
    let mut names: Vec<String> = Vec::new();
    for ink in 0..inks {
        let entry = table.get(38 * ink..38 * ink + 32).unwrap_or_default();
        let name = crate::press::one_line(&String::from_utf8_lossy(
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
fn chart(inks: usize) -> Vec<Vec<f64>> {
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
    for index in 0..1000 * (inks - 1).min(7) {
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

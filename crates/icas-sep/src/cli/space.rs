//! `icas-sep space`.

use icas_core::Matrix3;
use icas_core::spaces::{LinearSpace, RgbSpace};
use serde_json::json;

use super::color::rgb_space;
use super::groups::JsonFlag;
use super::{Context, Failure, Result, console};
use crate::color::{ColorError, Model, lpy, number};
use crate::text::{fixed, rounded};

#[derive(clap::Args)]
pub(super) struct Args {
    /// icas, hsi, ohta, yuv, yiq, ycrcb, photoycc, yes or lpy; or the nine entries of a matrix from
    /// RGB, row by row, the achromatic row first: '1/3 1/3 1/3; 0.5 0 -0.5; -0.25 0.5 -0.25'
    #[arg(
        value_name = "NAME|MATRIX",
        required = true,
        allow_negative_numbers = true
    )]
    words: Vec<String>,

    /// The RGB space that Lpy is derived for: srgb, adobe-rgb, display-p3 or prophoto
    #[arg(long, value_name = "SPACE", default_value = "srgb", value_parser = rgb_space)]
    rgb: RgbSpace,

    #[command(flatten)]
    json: JsonFlag,
}

impl Args {
    fn space(&self) -> Result<LinearSpace> {
        let text = self.words.join(" ");
        let names = || {
            let names: Vec<&str> = LinearSpace::ALL.iter().map(LinearSpace::name).collect();
            format!(
                "name one of {}, Lpy, or give the nine numbers of a matrix",
                names.join(", ")
            )
        };
        let reason = match (Model::named(&text), numbers(&text).as_deref()) {
            (Some(Model::Matrix(space)), _) => return Ok(space),
            (Some(Model::Lpy | Model::Lch), _) => return Ok(lpy(&self.rgb)),
            (_, Ok(&[a, b, c, d, e, f, g, h, i])) => {
                return Ok(LinearSpace::new(Matrix3([
                    [a, b, c],
                    [d, e, f],
                    [g, h, i],
                ]))?);
            }
            (Some(other), _) => format!(
                "{} has no achromatic axis and matrix from RGB; {}",
                other.name(),
                names()
            ),
            (_, Ok(entries)) => format!(
                "a matrix has nine numbers, with decimal points, but this has {}",
                entries.len()
            ),
            (_, Err(_)) => format!("unknown colour space {text:?}; {}", names()),
        };
        Err(Failure::usage(reason))
    }
}

/// The entries of a matrix, each a decimal or a fraction, with any punctuation between them.
fn numbers(text: &str) -> std::result::Result<Vec<f64>, ColorError> {
    let entry = |text: &str| match text.split_once('/') {
        Some((above, below)) => Ok(number(above)? / number(below)?),
        None => number(text),
    };
    let parts = text.split(|c: char| c.is_whitespace() || ",;[]()".contains(c));
    parts.filter(|part| !part.is_empty()).map(entry).collect()
}

pub(super) fn run(args: &Args, context: &mut Context) -> Result<()> {
    let space = args.space()?;
    let form = space.canonical()?;
    let matrices = [
        space.matrix(),
        space.inverse_matrix(),
        form.orthogonal_matrix(),
        form.matrix(),
    ];
    if context.settings(&[&args.json]).json {
        let [matrix, inverse, orthogonal, canonical] =
            matrices.map(|matrix| matrix.0.map(|row| row.map(|x| rounded(x, 10))));
        return console::json(&json!({
            "name": space.name(),
            "channels": space.channels(),
            "matrix": matrix,
            "inverse": inverse,
            "shears": form.shears().map(|shear| rounded(shear, 10)),
            "orthogonal": orthogonal,
            "canonical": canonical,
            "angle_to_icas": rounded(form.angle_degrees(), 8),
            "swaps_c_and_s": form.swaps_c_and_s(),
        }));
    }

    let channels = space.channels();
    let block = |title: &str, matrix: Matrix3, names: [&str; 3]| {
        let row = |(name, row): (&str, [f64; 3])| {
            format!(
                "  {name:<3}{}",
                row.map(|x| format!("{:>9}", fixed(x, 4))).concat()
            )
        };
        Vec::from_iter(
            [String::new(), title.into()]
                .into_iter()
                .chain(names.into_iter().zip(matrix.0).map(row)),
        )
    };
    let [k1, k2, k3] = form.shears().map(|shear| fixed(shear, 4));
    let swap = if form.swaps_c_and_s() {
        ", with C and S swapped"
    } else {
        ""
    };
    let lines = [
        vec![space.name().to_owned()],
        block("From RGB", matrices[0], channels),
        block("To RGB", matrices[1], ["R", "G", "B"]),
        block(
            &format!("Orthogonal, after the shears k1 = {k1}, k2 = {k2}, k3 = {k3}"),
            matrices[2],
            channels,
        ),
        block("Canonical", matrices[3], channels),
        vec![
            String::new(),
            format!("Angle to ICaS: {}°{swap}", fixed(form.angle_degrees(), 1)),
        ],
    ];
    console::lines(lines.concat())
}

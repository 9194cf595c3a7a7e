//! Chooses and builds the front of the pixel loop: formulas where they serve, else a table.

use std::sync::Arc;

use icas_core::kernel::{Curves, Front, PointTable};
use icas_core::{Matrix3, Xyz};
use rayon::prelude::*;

use crate::inverse::{Aim, Inverse};
use crate::options::Inking;
use crate::press::{Areas, XYZ_TO_ADOBE, rescale};
use crate::table::{Grid, bake};
use crate::{Cache, Error, Model, Press, Source, Space};

/// The front, and how much of the grey component each plate carries.
pub(super) fn build(
    press: &Press,
    source: &Source,
    inking: Inking,
    aim: Aim,
    cache: &Cache,
) -> Result<(Front, Areas), Error> {
    if source.space() == Space::Gray {
        return Ok((Front::None, Areas::default()));
    }
    // The formulas print greys in black alone as it is.
    if inking.model == Model::Analytic
        && let Some(curves) = curves(press, source, aim)?
    {
        return Ok((Front::Curves(Box::new(curves)), Areas::default()));
    }
    let grid = Grid::for_source(source)?;
    let choices = format!("{inking:?} {aim:?} {grid:?}");
    let baked = cache.get_or(
        &[
            b"table",
            &press.to_bytes(),
            &source.key(),
            choices.as_bytes(),
        ],
        || {
            let inverse = Arc::new(Inverse::new(press, inking)?);
            let nodes: Vec<[i16; 4]> = bake(&inverse, source, &grid, aim)?
                .into_par_iter()
                .map(|amounts| PointTable::node(inverse.points().point(amounts)))
                .collect();
            let carriers = inverse
                .gcr
                .balance
                .iter()
                .flat_map(|share| share.to_le_bytes());
            Ok::<_, Error>(
                carriers
                    .chain(
                        nodes
                            .as_flattened()
                            .iter()
                            .flat_map(|value| value.to_le_bytes()),
                    )
                    .collect(),
            )
        },
    )?;

    let (carriers, nodes) = baked.split_at(size_of::<Areas>());
    let carriers = std::array::from_fn(|plate| f64::from_le_bytes(carriers.as_chunks().0[plate]));
    let values: Vec<i16> = nodes
        .as_chunks()
        .0
        .iter()
        .map(|&bytes| i16::from_le_bytes(bytes))
        .collect();
    let table = PointTable::new(
        values.as_chunks().0,
        grid.size,
        grid.spacing,
        inking.black.fourth(),
    );
    let table = table.ok_or_else(|| Error::Profile("the source does not fit a table".into()))?;
    Ok((Front::Table(Box::new(table)), carriers))
}

/// The analytic front, for a source that is three curves and a matrix.
fn curves(press: &Press, source: &Source, aim: Aim) -> Result<Option<Curves>, Error> {
    let colorimetry = source.colorimetry(aim == Aim::Absolute)?;
    let Some((to_xyz, from_xyz)) = colorimetry
        .matrix()?
        .and_then(|matrix| Some((matrix, matrix.inverse()?)))
    else {
        return Ok(None);
    };
    let paper = if aim == Aim::Absolute {
        press.paper().to_xyz()
    } else {
        Xyz::D50
    };
    let mut matrix = XYZ_TO_ADOBE
        * Matrix3::diagonal(rescale(Xyz::new(1.0, 1.0, 1.0), paper, Xyz::D50).into())
        * to_xyz;
    if aim != Aim::Absolute {
        matrix.0 = matrix.0.map(|row| row.map(|x| x / row.iter().sum::<f64>()));
    }
    // Greys give all three curves at once. Curves that agree to rounding become one, so that greys
    // stay exactly grey.
    let linear = |x: f64| from_xyz * <[f64; 3]>::from(colorimetry.color(&[x; 3]));
    let shared = [0.02, 0.1, 0.3, 0.5, 0.8]
        .map(linear)
        .iter()
        .all(|[r, g, b]| (r - g).abs().max((b - g).abs()) < 2e-5);
    let white = linear(1.0);
    let curve = |channel: usize, x: f64| {
        let channel = if shared { 1 } else { channel };
        linear(x)[channel] / white[channel]
    };
    Ok(Curves::new(curve, matrix, press.gamma()))
}

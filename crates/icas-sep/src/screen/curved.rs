//! Plate curves on a continuous-tone separation. The inks come in 16 bits, whatever the file's depth,
//! so that a steep curve skips no codes.

use std::ops::Range;

use icas_profile::calibration::{Curve, Curves};

use crate::output::{Band, Output};
use crate::{Depth, Error};

/// An output whose inks go through curves on their way in.
pub(crate) struct Curved {
    pub(super) output: Output,
    depth: Depth,
    /// For each ink and spot that has a curve, its output for every 16-bit code.
    codes: Vec<Option<Vec<u16>>>,
}

impl Curved {
    /// `names` are those of the output's inks and then its spots, and `depth` is its own.
    pub(super) fn new(output: Output, depth: Depth, names: &[&str], curves: &Curves) -> Self {
        let codes = |name: &&str| curves.of_ink(name).map(Curve::codes);
        Self {
            output,
            depth,
            codes: names.iter().map(codes).collect(),
        }
    }

    /// [`Output::write`], but with bands of 16 bits for `fill`.
    pub(super) fn write<S>(
        &mut self,
        init: impl Fn() -> S + Sync,
        fill: impl Fn(&mut S, Range<u32>, Band<'_>) -> Result<(), Error> + Sync,
    ) -> Result<(), Error> {
        let depth = self.depth;
        let codes = &self.codes;
        let init = || (init(), Vec::<u16>::new());
        self.output.write(init, |(state, wide), rows, band| {
            match band {
                Band::Chunky(target) => {
                    wide.resize(target.len() / depth.bytes(), 0);
                    fill(state, rows, Band::Chunky(bytemuck::cast_slice_mut(wide)))?;
                    for (ink, own) in codes.iter().enumerate() {
                        apply(own.as_deref(), wide[ink..].iter_mut().step_by(codes.len()));
                    }
                    store(wide, target, depth);
                }
                Band::Planar(targets) => {
                    let pixels = targets[0].len() / depth.bytes();
                    wide.resize(pixels * targets.len(), 0);
                    let planes = wide.chunks_mut(pixels).map(bytemuck::cast_slice_mut);
                    fill(state, rows, Band::Planar(&mut Vec::from_iter(planes)))?;
                    // A plane after the spots is alpha, which has no curve.
                    for (plane, own) in wide.chunks_mut(pixels).zip(codes) {
                        apply(own.as_deref(), plane.iter_mut());
                    }
                    for (plane, target) in wide.chunks(pixels).zip(targets) {
                        store(plane, target, depth);
                    }
                }
            }
            Ok(())
        })
    }
}

fn apply<'a>(codes: Option<&[u16]>, tones: impl Iterator<Item = &'a mut u16>) {
    if let Some(codes) = codes {
        tones.for_each(|tone| *tone = codes[usize::from(*tone)]);
    }
}

fn store(tones: &[u16], target: &mut [u8], depth: Depth) {
    match depth {
        Depth::Sixteen => target.copy_from_slice(bytemuck::cast_slice(tones)),
        _ => {
            for (byte, &tone) in target.iter_mut().zip(tones) {
                *byte = ((u32::from(tone) + 128) / 257) as u8;
            }
        }
    }
}

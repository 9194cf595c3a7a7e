//! The indexed images for which a new palette is not enough.

use std::io::{self, Read};
use std::sync::Arc;

use super::{Hints, Samples, Tools, masks, recode};
use crate::color::{Manner, Space};
use crate::error::Result;
use crate::syntax::bits::Bits;
use crate::syntax::{Dict, Object, Stream};

/// Converts an image pixel by pixel. With a matte, one index stands for another colour at each
/// opacity.
pub(super) fn expand(
    tools: &mut Tools<'_, '_>,
    stream: &Stream,
    mut dict: Dict,
    space: &Arc<Space>,
    manner: Manner,
) -> Result<Object> {
    let document = tools.document;
    let mut indices = Samples::open(document, stream, 1)?;
    let highest = f64::from((1u32 << indices.bits) - 1);
    let stated = document.pairs(&dict, "Decode").unwrap_or_default();
    let [low, high] = stated.first().copied().unwrap_or([0.0, highest]);
    let index = |code: u32| (low + f64::from(code) / highest * (high - low)) as f32;
    let (base, colors) = space.look_up((0..=highest as u32).map(index).collect());
    let ranges = base.ranges();
    let code = |(&value, [low, high]): (&f32, &[f64; 2])| {
        ((f64::from(value) - low) / (high - low) * 255.0).round() as u8
    };
    // The matte may be given as an index too.
    if let (Some(&[index]), Object::Stream(mut mask)) = (
        masks::matte(document, &dict).as_deref(),
        document.get(&dict, "SMask"),
    ) && base.channels() > 1
    {
        let color = space.look_up(vec![index as f32]).1;
        mask.dict
            .set("Matte", Object::array(color.into_iter().map(f64::from)));
        dict.set("SMask", Object::Stream(mask));
    }
    // A soft mask outranks a colour key, whose indices would now be wrong.
    dict.remove(&["Mask"]);
    let samples = Samples {
        width: indices.width,
        height: indices.height,
        channels: base.channels(),
        bits: 8,
        alpha: indices.alpha.take(),
        rows: Box::new(Expanded {
            indices,
            colors: colors.iter().zip(ranges.iter().cycle()).map(code).collect(),
            channels: base.channels(),
            row: io::Cursor::default(),
        }),
    };
    let mapping = tools.planner.plan(&base, None, manner)?;
    recode(tools, dict, samples, (&ranges, &mapping), Hints::default())
}

/// The rows of an indexed image as 8-bit codes of its base.
struct Expanded<'a> {
    indices: Samples<'a>,
    /// For every code that the indices can hold.
    colors: Vec<u8>,
    channels: usize,
    row: io::Cursor<Vec<u8>>,
}

impl Read for Expanded<'_> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        if self.row.position() == self.row.get_ref().len() as u64 {
            let mut packed = vec![0; self.indices.row_bytes()];
            self.indices.rows.read_exact(&mut packed)?;
            let mut reader = Bits::new(&packed);
            let codes = std::iter::from_fn(|| reader.read(self.indices.bits));
            let color = |code: u32| &self.colors[code as usize * self.channels..][..self.channels];
            let row = codes.take(self.indices.width).flat_map(color);
            self.row = io::Cursor::new(row.copied().collect());
        }
        self.row.read(out)
    }
}

//! What a decoded picture's samples mean. Where a palette or a range will do, they stay as they are.

use std::sync::Arc;

use kurbo::Affine;

use super::Waiting;
use crate::color::{Kind, Reading, Space};
use crate::error::{Result, damaged};
use crate::image::GRAY_CODES;
use crate::scene::read::Reader;
use crate::scene::{Decode, Picture, Raster};
use crate::syntax::{Dict, Document};

/// A picture as it is painted, wherever that is.
pub(super) struct Look {
    pub(super) reading: Reading,
    pub(super) colors: Picture,
    pub(super) opacity: Option<Picture>,
}

impl Reader<'_, '_> {
    /// `own_alpha` is the opacity that its codec held.
    pub(super) fn look(
        &mut self,
        picture: &Waiting,
        own_alpha: Option<Arc<Raster>>,
    ) -> Result<Look> {
        let document = self.document;
        let raster = self.scene.rasters[picture.raster].clone();
        let in_data = document
            .get(&picture.dict, "SMaskInData")
            .as_count()
            .unwrap_or(0);
        let mut matte = None;
        let mut opacity = None;
        if let Some((mask, dict)) = &picture.mask {
            opacity = Some(self.opacity(
                *mask,
                stated_ranges(document, dict, 1).map(|ranges| ranges[0]),
            ));
            matte = document
                .numbers(dict, "Matte")
                .map(|color| color.iter().map(|&value| value as f32).collect());
        } else if let Some(alpha) = own_alpha.filter(|_| in_data > 0) {
            let alpha = self.add_raster(alpha)?;
            opacity = Some(self.opacity(alpha, None));
            // 2 means that the colours were multiplied by the opacity.
            matte = (in_data == 2).then(|| vec![0.0; raster.channels]);
        } else if let Some(key) = document.pairs(&picture.dict, "Mask") {
            let keyed = self.add_raster(Arc::new(keyed(&raster, &key)?))?;
            opacity = Some(self.opacity(keyed, None));
        }
        let opacity = opacity.filter(|opacity| !self.is_opaque(opacity));
        let ranges =
            stated_ranges(document, &picture.dict, raster.channels).unwrap_or_else(
                || match picture.space.kind {
                    Kind::Indexed { .. } => vec![[0.0, raster.highest().into()]],
                    _ => narrow(picture.space.ranges()),
                },
            );
        let (reading, colors) = match matte.zip(opacity.as_ref()) {
            None if raster.channels == 1 && raster.bits <= 8 => {
                self.by_palette(picture, ranges[0])?
            }
            matte => self.by_ranges(picture, ranges, matte)?,
        };
        Ok(Look {
            reading,
            colors,
            opacity,
        })
    }

    fn opacity(&self, raster: usize, range: Option<[f32; 2]>) -> Picture {
        let samples = &self.scene.rasters[raster];
        let range = range
            .unwrap_or([0.0, 1.0])
            .map(|value| value.clamp(0.0, 1.0));
        unplaced(
            raster,
            match samples.bits {
                16 => Decode::Ranges(vec![range]),
                _ => palette(0, levels(samples, range), 1 << samples.bits),
            },
        )
    }

    /// Many programs give every picture a soft mask, whether it has clear parts or not.
    fn is_opaque(&self, opacity: &Picture) -> bool {
        let raster = &self.scene.rasters[opacity.raster];
        let mut first = [0.0];
        opacity.decode.read(raster, [0, 0], &mut first);
        first[0] >= 1.0
            && raster.data.iter().all(|&byte| byte == raster.data[0])
            && matches!(raster.data[0], 0 | 255)
    }

    fn by_palette(&mut self, picture: &Waiting, range: [f32; 2]) -> Result<(Reading, Picture)> {
        let raster = self.scene.rasters[picture.raster].clone();
        let (space, colors) = self.meant(&picture.usage, &picture.space, levels(&raster, range))?;
        // A palette of which only the greys are used is grey.
        let mut is_used = [space.channels() == 1; 256];
        for row in (0..raster.height).filter(|_| space.channels() > 1) {
            (0..raster.width)
                .for_each(|column| is_used[usize::from(raster.code([column, row], 0))] = true);
        }
        let used = colors
            .chunks_exact(space.channels())
            .zip(is_used)
            .filter(|(_, is_used)| *is_used);
        let used = Vec::from_iter(used.flat_map(|(color, _)| color).copied());
        let reading = self.reading(&picture.usage, &space, Some(&used))?;
        let decode = palette(0, reading.apply(&colors), 1 << raster.bits);
        Ok((reading, unplaced(picture.raster, decode)))
    }

    fn by_ranges(
        &mut self,
        picture: &Waiting,
        mut ranges: Vec<[f32; 2]>,
        matte: Option<(Vec<f32>, &Picture)>,
    ) -> Result<(Reading, Picture)> {
        let usage = &picture.usage;
        let mut place = picture.raster;
        let (space, _) = self.meant(usage, &picture.space, Vec::new())?;
        if matte.is_some() || usage.transfer.is_some() || !Arc::ptr_eq(&space, &picture.space) {
            let decode = Decode::Ranges(std::mem::replace(&mut ranges, narrow(space.ranges())));
            let changed = self.as_meant(picture, &decode, &ranges, matte)?;
            place = self.add_raster(Arc::new(changed))?;
        }
        let raster = self.scene.rasters[place].clone();
        let gray = gray_channel(&raster, &space, &ranges);
        let grays = gray.map(|channel| {
            let channels = raster.channels;
            let color = |level| {
                (0..channels).map(move |own| {
                    if own == channel || channels == 3 {
                        level
                    } else {
                        0.0
                    }
                })
            };
            Vec::from_iter(levels(&raster, ranges[channel]).into_iter().flat_map(color))
        });
        let reading = self.reading(usage, &space, grays.as_deref())?;
        let colors = match gray.zip(grays) {
            Some((channel, grays)) => unplaced(
                place,
                palette(channel, reading.apply(&grays), 1 << raster.bits),
            ),
            None if reading.is_direct()
                && ranges
                    .as_flattened()
                    .iter()
                    .all(|value| (0.0..=1.0).contains(value)) =>
            {
                unplaced(place, Decode::Ranges(ranges))
            }
            None => {
                let read =
                    raster.changed(&Decode::Ranges(ranges), &reading.ranges(), |_, row| {
                        Ok(reading.apply(&row))
                    })?;
                unplaced(
                    self.add_raster(Arc::new(read))?,
                    Decode::Ranges(reading.ranges()),
                )
            }
        };
        Ok((reading, colors))
    }

    /// The picture with its matte undone (ISO 32000-1, 11.6.5.3), and then as the document means it.
    fn as_meant(
        &self,
        picture: &Waiting,
        decode: &Decode,
        ranges: &[[f32; 2]],
        matte: Option<(Vec<f32>, &Picture)>,
    ) -> Result<Raster> {
        let raster = &self.scene.rasters[picture.raster];
        let (base, _) = picture.space.look_up(Vec::new());
        let matte = matte.map(|(color, opacity)| {
            let color = if color.len() == base.channels() {
                color
            } else {
                picture.space.look_up(color).1
            };
            (color, &opacity.decode, &self.scene.rasters[opacity.raster])
        });
        if matches!(&matte, Some((color, _, alpha)) if color.len() != base.channels() || alpha.size() != raster.size())
        {
            return Err(damaged("an image's matte"));
        }
        raster.changed(decode, ranges, |row, values| {
            let (_, mut values) = picture.space.look_up(values);
            if let Some((matte, decode, opacity)) = &matte {
                for (column, color) in values.chunks_exact_mut(matte.len()).enumerate() {
                    let mut alpha = [0.0];
                    decode.read(opacity, [column, row], &mut alpha);
                    for (value, matte) in color.iter_mut().zip(matte).filter(|_| alpha[0] > 0.0) {
                        *value = matte + (*value - matte) / alpha[0];
                    }
                }
            }
            Ok(picture.usage.meant(&base, values)?.1)
        })
    }
}

fn unplaced(raster: usize, decode: Decode) -> Picture {
    let matrix = Affine::IDENTITY;
    Picture {
        raster,
        matrix,
        decode,
    }
}

fn palette(channel: usize, values: Vec<f32>, codes: usize) -> Decode {
    Decode::Palette {
        channel,
        channels: values.len() / codes,
        values: values.into(),
    }
}

/// The value of every code.
fn levels(raster: &Raster, [low, high]: [f32; 2]) -> Vec<f32> {
    let highest = raster.highest();
    Vec::from_iter(
        (0..=highest).map(|code| low + f32::from(code) * (high - low) / f32::from(highest)),
    )
}

fn narrow(ranges: Vec<[f64; 2]>) -> Vec<[f32; 2]> {
    ranges
        .into_iter()
        .map(|range| range.map(|value| value as f32))
        .collect()
}

fn stated_ranges(document: &Document, image: &Dict, channels: usize) -> Option<Vec<[f32; 2]>> {
    document
        .pairs(image, "Decode")
        .filter(|ranges| ranges.len() == channels)
        .map(narrow)
}

/// If a picture in RGB holds only greys, or one in CMYK only black, the channel that tells all.
fn gray_channel(raster: &Raster, space: &Space, ranges: &[[f32; 2]]) -> Option<usize> {
    let (Kind::Profiled { .. }, [first, second, third, black @ ..]) = (&space.kind, ranges) else {
        return None;
    };
    let colors = |at| [0, 1, 2].map(|channel| raster.code(at, channel));
    let slack = (u32::from(GRAY_CODES) * u32::from(raster.highest()) / 255) as u16;
    match (black.is_empty(), first) {
        _ if first != second || first != third => None,
        (true, _) => {
            let is_gray = |[red, green, blue]: [u16; 3]| {
                red.abs_diff(green).max(blue.abs_diff(green)) <= slack
            };
            raster.all(|at| is_gray(colors(at))).then_some(1)
        }
        (false, [0.0, _]) => raster.all(|at| colors(at) == [0; 3]).then_some(3),
        (false, [_, 0.0]) => raster
            .all(|at| colors(at) == [raster.highest(); 3])
            .then_some(3),
        _ => None,
    }
}

/// The opacity of a picture whose samples are clear when all lie in their ranges of a colour key.
fn keyed(raster: &Raster, key: &[[f64; 2]]) -> Result<Raster> {
    let key = key
        .get(..raster.channels)
        .ok_or_else(|| damaged("an image's colour key"))?;
    let mut opacity = Raster::new(raster.size(), 1, 8)?;
    for row in 0..raster.height {
        opacity.data.extend((0..raster.width).map(|column| {
            let is_keyed = |(channel, [low, high]): (usize, &[f64; 2])| {
                (*low..=*high).contains(&raster.code([column, row], channel).into())
            };
            if key.iter().enumerate().all(is_keyed) {
                0
            } else {
                u8::MAX
            }
        }));
    }
    Ok(opacity)
}

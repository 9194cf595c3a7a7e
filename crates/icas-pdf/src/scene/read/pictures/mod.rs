//! Pictures and stencils. They are noted as the content is read, and then all decoded at once.

mod colors;

use std::collections::HashMap;
use std::sync::Arc;

use kurbo::Affine;
use rayon::prelude::*;

use super::Reader;
use super::paints::{Usage, UsageKey};
use super::stream::Stream;
use crate::color::{Kind, Space};
use crate::content::FILL;
use crate::error::{Result, damaged};
use crate::image::Samples;
use crate::limits;
use crate::scene::raster::too_many_bytes;
use crate::scene::{Body, Raster, Role, Shape, Values};
use crate::syntax::{self, Data, Dict, Document, Object};

/// An image's samples, and the opacity that JPEG 2000 may hold beside them.
#[derive(Clone)]
pub(in crate::scene) struct Decoded {
    raster: Arc<Raster>,
    alpha: Option<Arc<Raster>>,
}

#[derive(Default)]
pub(super) struct Pictures {
    /// Each image with its key and its channels, in the order of the scene's rasters.
    wanted: Vec<(Vec<u8>, syntax::Stream, usize)>,
    places: HashMap<Vec<u8>, usize>,
    bytes: usize,
    waiting: Vec<Waiting>,
}

/// A picture whose paint is still blank.
struct Waiting {
    paint: usize,
    matrix: Affine,
    dict: Dict,
    raster: usize,
    space: Arc<Space>,
    usage: Usage,
    /// Its soft mask's raster and dictionary.
    mask: Option<(usize, Dict)>,
}

impl Reader<'_, '_> {
    pub(super) fn stencil(&mut self, stream: &mut Stream<'_>, entry: &Object) -> Result<()> {
        let Stream {
            reader,
            context,
            items,
            ..
        } = stream;
        let shape = self.stencil_shape(entry, context.matrix(&reader.state))?;
        self.mark(reader, context, FILL, (shape, Role::Area), items)
    }

    fn stencil_shape(&mut self, entry: &Object, matrix: Affine) -> Result<Shape> {
        let (raster, dict) = self.want(entry, 1)?;
        let is_inverted = self
            .document
            .numbers(&dict, "Decode")
            .is_some_and(|range| range.first() == Some(&1.0));
        // What is called a mask may have more bits. Its darkest or its lightest code then counts.
        let bits = match self.document.get(&dict, "ImageMask").is_true() {
            true => 1,
            false => self
                .document
                .get(&dict, "BitsPerComponent")
                .as_count()
                .unwrap_or(1)
                .clamp(1, 16),
        };
        let marked = if is_inverted {
            u16::MAX >> (16 - bits)
        } else {
            0
        };
        Ok(Shape::Stencil {
            raster,
            matrix,
            marked,
        })
    }

    pub(super) fn picture(
        &mut self,
        stream: &mut Stream<'_>,
        entry: &Object,
        space: Arc<Space>,
    ) -> Result<()> {
        let document = self.document;
        let Stream {
            reader,
            context,
            items,
            ..
        } = stream;
        if matches!(space.kind, Kind::Pattern(_)) {
            return Err(damaged("an image's colour space"));
        }
        if space.marks_nothing() {
            return Ok(());
        }
        let matrix = context.matrix(&reader.state);
        let (raster, dict) = self.want(entry, space.channels())?;
        document.require(&dict, &["SMask", "Mask"], "an image's mask")?;
        let mut shape = Shape::Frame(matrix);
        let mut mask = None;
        let mut mixing = context.mixing;
        if document.get(&dict, "SMask").as_stream().is_some() {
            mask = Some(self.want(dict.entry("SMask"), 1)?);
        } else if document.get(&dict, "Mask").as_stream().is_some() {
            shape = self.stencil_shape(dict.entry("Mask"), matrix)?;
        }
        // A picture's own soft mask takes the place of the graphics state's (ISO 32000-1, 11.6.4.3).
        if mask.is_some() || document.get(&dict, "SMaskInData").as_count() > Some(0) {
            mixing.mask = None;
        }
        let paint = self.push_paint(self.blank_paint());
        let usage = Usage::new(
            reader.state.image_manner(document, &dict),
            &reader.state,
            context,
        );
        self.pictures.waiting.push(Waiting {
            paint,
            matrix,
            dict,
            raster,
            space,
            usage,
            mask,
        });
        let role = Role::Area;
        self.add(
            Body::Mark { shape, paint, role },
            context.clip,
            mixing,
            items,
        )
    }

    /// The place that an image's samples will have among the scene's rasters, and its dictionary.
    fn want(&mut self, entry: &Object, channels: usize) -> Result<(usize, Dict)> {
        let Object::Stream(stream) = self.document.resolve(entry) else {
            return Err(damaged("an image"));
        };
        let mut key = entry.key();
        key.push(channels as u8);
        if let Data::Inline(data) = &stream.data {
            key.extend(blake3::hash(data).as_bytes());
        }
        let dict = stream.dict.clone();
        let pictures = &mut self.pictures;
        if !pictures.places.contains_key(&key) {
            let count = |key| self.document.get(&dict, key).as_count().unwrap_or(1);
            let bits = ["Width", "Height", "BitsPerComponent"]
                .map(count)
                .into_iter()
                .fold(channels, usize::saturating_mul);
            pictures.spend(bits / 8)?;
            pictures.places.insert(key.clone(), pictures.wanted.len());
            pictures.wanted.push((key.clone(), stream, channels));
        }
        Ok((pictures.places[&key], dict))
    }

    /// Decodes every image that is wanted, and fills in the paints that wait for them.
    pub(super) fn finish_pictures(&mut self) -> Result<()> {
        let document = self.document;
        let wanted = std::mem::take(&mut self.pictures.wanted);
        let mut known = std::mem::take(&mut self.drawing.decoded);
        known.retain(|key, _| self.pictures.places.contains_key(key));
        let decoded = wanted
            .par_iter()
            .with_max_len(1)
            .map(|(key, stream, channels)| match known.get(key) {
                Some(decoded) => Ok(decoded.clone()),
                None => decode(document, stream, *channels),
            });
        // The first fault is the one that is told, whichever thread met it.
        let decoded: Vec<Result<Decoded>> = decoded.collect();
        let decoded: Vec<Decoded> = decoded.into_iter().collect::<Result<_>>()?;
        self.scene.rasters = decoded
            .iter()
            .map(|decoded| decoded.raster.clone())
            .collect();

        let mut looks: HashMap<(usize, usize, UsageKey), colors::Look> = HashMap::new();
        for picture in std::mem::take(&mut self.pictures.waiting) {
            let key = (picture.raster, picture.space.serial, picture.usage.key());
            if !looks.contains_key(&key) {
                looks.insert(
                    key.clone(),
                    self.look(&picture, decoded[picture.raster].alpha.clone())?,
                );
            }
            let look = &looks[&key];
            let placed = |own: &crate::scene::Picture| crate::scene::Picture {
                matrix: picture.matrix,
                ..own.clone()
            };
            self.set_paint(
                picture.paint,
                &picture.usage,
                &look.reading,
                Values::Picture(placed(&look.colors)),
            );
            self.scene.paints[picture.paint].opacity = look.opacity.as_ref().map(placed);
        }
        self.drawing.decoded = wanted
            .into_iter()
            .map(|(key, ..)| key)
            .zip(decoded)
            .collect();
        Ok(())
    }

    /// The place of a raster that has been made from another.
    fn add_raster(&mut self, raster: Arc<Raster>) -> Result<usize> {
        self.pictures.spend(raster.data.len())?;
        self.scene.rasters.push(raster);
        Ok(self.scene.rasters.len() - 1)
    }
}

impl Pictures {
    fn spend(&mut self, bytes: usize) -> Result<()> {
        self.bytes = self.bytes.saturating_add(bytes);
        if self.bytes > limits::PAGE_PICTURE_BYTES {
            Err(too_many_bytes())
        } else {
            Ok(())
        }
    }
}

fn decode(document: &Document, stream: &syntax::Stream, channels: usize) -> Result<Decoded> {
    let mut samples = Samples::open(document, stream, channels)?;
    samples.check_size()?;
    let raster = Raster::read(&mut samples)?;
    let alpha = samples.alpha.take().map(|data| {
        let mut alpha = Raster::new(raster.size(), 1, 8)?;
        alpha.data = data;
        Ok::<_, crate::Error>(Arc::new(alpha))
    });
    Ok(Decoded {
        alpha: alpha.transpose()?,
        raster: Arc::new(raster),
    })
}

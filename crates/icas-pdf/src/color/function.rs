//! PDF's functions: reading and evaluating all four types, and writing sampled ones.

use super::calculator::Program;
use crate::error::{Result, damaged, too_large};
use crate::limits;
use crate::syntax::bits::Bits;
use crate::syntax::{Dict, Document, Object, Writer, filter};

type Range = [f64; 2];

pub(crate) struct Function {
    pub(crate) domain: Vec<Range>,
    range: Vec<Range>,
    body: Body,
}

enum Body {
    Sampled {
        sizes: Vec<usize>,
        encode: Vec<Range>,
        /// Decoded, with the outputs side by side and the first input varying fastest.
        samples: Vec<f32>,
    },
    Power {
        start: Vec<f64>,
        end: Vec<f64>,
        exponent: f64,
    },
    Stitched {
        parts: Vec<Function>,
        /// One more than the parts: the domain's ends are among them.
        bounds: Vec<f64>,
        encode: Vec<Range>,
    },
    Calculator(Program),
    /// An array of functions that give one output each.
    SideBySide(Vec<Function>),
}

fn broken() -> crate::Error {
    damaged("a function")
}

/// Unlike `f64::clamp`, this takes any range, and NaN.
pub(super) fn clamp(value: f64, [low, high]: Range) -> f64 {
    value.max(low).min(high)
}

fn rescale(value: f64, from: Range, to: Range) -> f64 {
    if from[0] == from[1] {
        return to[0];
    }
    to[0] + (value - from[0]) / (from[1] - from[0]) * (to[1] - to[0])
}

impl Function {
    pub(crate) fn parse(document: &Document, object: &Object) -> Result<Self> {
        let mut parser = Parser {
            document,
            parts: 0,
            samples: 0,
        };
        parser.function(object, 0)
    }

    /// Appends the function's value at `inputs`, which must have `outputs` components or more.
    pub(crate) fn push(&self, inputs: &[f64], outputs: usize, out: &mut Vec<f32>) -> Result<()> {
        let values = self.evaluate(inputs)?;
        let values = values.get(..outputs).ok_or_else(broken)?;
        let finite = |&value: &f64| if value.is_nan() { 0.0 } else { value as f32 };
        out.extend(values.iter().map(finite));
        Ok(())
    }

    fn evaluate(&self, inputs: &[f64]) -> Result<Vec<f64>> {
        if inputs.len() != self.domain.len() {
            return Err(broken());
        }
        let within = |(&value, &range): (&f64, &Range)| clamp(value, range);
        let inputs: Vec<f64> = inputs.iter().zip(&self.domain).map(within).collect();
        let mut values = match &self.body {
            Body::Sampled {
                sizes,
                encode,
                samples,
            } => self.interpolate(&inputs, sizes, encode, samples),
            Body::Power {
                start,
                end,
                exponent,
            } => {
                let share = inputs[0].powf(*exponent);
                start
                    .iter()
                    .zip(end)
                    .map(|(a, b)| a + share * (b - a))
                    .collect()
            }
            Body::Stitched {
                parts,
                bounds,
                encode,
            } => {
                let inner = &bounds[1..parts.len()];
                let index = if inputs[0] <= bounds[0] {
                    0
                } else {
                    inner.partition_point(|&bound| bound <= inputs[0])
                };
                let span = [bounds[index], bounds[index + 1]];
                parts[index].evaluate(&[rescale(inputs[0], span, encode[index])])?
            }
            Body::Calculator(program) => program.evaluate(&inputs, self.range.len())?,
            Body::SideBySide(parts) => {
                let each = parts.iter().map(|part| part.evaluate(&inputs));
                each.collect::<Result<Vec<_>>>()?.concat()
            }
        };
        for (value, &range) in values.iter_mut().zip(&self.range) {
            *value = clamp(*value, range);
        }
        Ok(values)
    }

    fn interpolate(
        &self,
        at: &[f64],
        sizes: &[usize],
        encode: &[Range],
        samples: &[f32],
    ) -> Vec<f64> {
        let outputs = self.range.len();
        let mut corners = vec![(0, 1.0)];
        let mut stride = outputs;
        for (axis, &size) in sizes.iter().enumerate() {
            let position = rescale(at[axis], self.domain[axis], encode[axis]);
            let position = clamp(position, [0.0, (size - 1) as f64]);
            let below = position as usize * stride;
            let share = position.fract();
            for index in 0..corners.len() {
                let (offset, weight) = corners[index];
                corners[index] = (offset + below, weight * (1.0 - share));
                if share > 0.0 {
                    corners.push((offset + below + stride, weight * share));
                }
            }
            stride *= size;
        }
        let output = |index: usize| {
            let term =
                |&(offset, weight): &(usize, f64)| weight * f64::from(samples[offset + index]);
            corners.iter().map(term).sum()
        };
        (0..outputs).map(output).collect()
    }

    /// Where a function of one input may jump or bend: the bounds of its stitched parts.
    pub(crate) fn joints(&self) -> Vec<f64> {
        match &self.body {
            Body::SideBySide(parts) => parts.iter().flat_map(Self::joints).collect(),
            Body::Stitched {
                parts,
                bounds,
                encode,
            } => {
                let mut joints = bounds[1..parts.len()].to_vec();
                for ((part, span), &encode) in parts.iter().zip(bounds.windows(2)).zip(encode) {
                    let back = |joint| rescale(joint, encode, [span[0], span[1]]);
                    let inner = part.joints().into_iter().map(back);
                    joints.extend(inner.filter(|joint| (span[0]..=span[1]).contains(joint)));
                }
                joints
            }
            _ => Vec::new(),
        }
    }

    /// The most samples that any part has along one input.
    pub(crate) fn detail(&self) -> usize {
        match &self.body {
            Body::Sampled { sizes, .. } => sizes.iter().copied().max().unwrap_or(0),
            Body::Stitched { parts, .. } | Body::SideBySide(parts) => {
                parts.iter().map(Self::detail).max().unwrap_or(0)
            }
            // A program may have hard edges anywhere. This places them within 0.1% of the length.
            Body::Calculator(_) => 1024,
            Body::Power { .. } => 0,
        }
    }
}

struct Parser<'a> {
    document: &'a Document,
    parts: usize,
    samples: usize,
}

impl Parser<'_> {
    fn function(&mut self, object: &Object, depth: usize) -> Result<Function> {
        self.parts += 1;
        if depth > limits::FUNCTION_DEPTH {
            return Err(too_large(
                "the nesting of functions",
                limits::FUNCTION_DEPTH,
            ));
        }
        if self.parts > limits::FUNCTION_PARTS {
            return Err(too_large(
                "the number of a function's parts",
                limits::FUNCTION_PARTS,
            ));
        }
        let document = self.document;
        let object = document.resolve(object);
        if let Some(items) = object.as_array() {
            let parts = self.several(items, depth)?;
            return Ok(Function {
                domain: parts[0].domain.clone(),
                range: Vec::new(),
                body: Body::SideBySide(parts),
            });
        }
        let dict = object.as_dict().ok_or_else(broken)?;
        let domain = document.pairs(dict, "Domain").unwrap_or_default();
        let range = document.pairs(dict, "Range").unwrap_or_default();
        if !(1..=limits::COMPONENTS).contains(&domain.len()) || range.len() > limits::COMPONENTS {
            return Err(broken());
        }
        let data = || {
            filter::decode(
                document,
                object.as_stream().ok_or_else(broken)?,
                "a function",
            )
        };
        let body = match document.get(dict, "FunctionType").as_count() {
            Some(0) => self.sampled(dict, &data()?, domain.len(), &range)?,
            Some(2) => Body::Power {
                start: document.numbers(dict, "C0").unwrap_or(vec![0.0]),
                end: document.numbers(dict, "C1").unwrap_or(vec![1.0]),
                exponent: document.get(dict, "N").as_number().ok_or_else(broken)?,
            },
            Some(3) => {
                let parts = self.several(document.get(dict, "Functions").items(), depth)?;
                let inner = document.numbers(dict, "Bounds").unwrap_or_default();
                let inner = inner.get(..parts.len() - 1).ok_or_else(broken)?;
                let encode = document.pairs(dict, "Encode");
                Body::Stitched {
                    encode: encode
                        .filter(|pairs| pairs.len() >= parts.len())
                        .ok_or_else(broken)?,
                    bounds: [&domain[0][..1], inner, &domain[0][1..]].concat(),
                    parts,
                }
            }
            Some(4) => Body::Calculator(Program::parse(&data()?)?),
            _ => return Err(broken()),
        };
        Ok(Function {
            domain,
            range,
            body,
        })
    }

    fn several(&mut self, items: &[Object], depth: usize) -> Result<Vec<Function>> {
        if items.is_empty() {
            return Err(broken());
        }
        items
            .iter()
            .map(|item| self.function(item, depth + 1))
            .collect()
    }

    fn sampled(
        &mut self,
        dict: &Dict,
        data: &[u8],
        inputs: usize,
        range: &[Range],
    ) -> Result<Body> {
        let document = self.document;
        let sizes = document.numbers(dict, "Size").unwrap_or_default();
        let sizes: Vec<usize> = sizes.into_iter().map(|size| size as usize).collect();
        let bits = document.get(dict, "BitsPerSample").as_count().unwrap_or(0);
        let whole = || sizes.iter().map(|&size| [0.0, size as f64 - 1.0]).collect();
        let encode = document.pairs(dict, "Encode").unwrap_or_else(whole);
        let decode = document.pairs(dict, "Decode").unwrap_or(range.to_vec());
        let count = sizes
            .iter()
            .fold(range.len(), |count, &size| count.saturating_mul(size));
        let fits = sizes.len() == inputs && encode.len() >= inputs && decode.len() >= range.len();
        if !fits || count == 0 || !(1..=32).contains(&bits) {
            return Err(broken());
        }
        self.samples = self.samples.saturating_add(count);
        if self.samples > limits::FUNCTION_SAMPLES {
            return Err(too_large(
                "the number of a function's samples",
                limits::FUNCTION_SAMPLES,
            ));
        }
        let mut reader = Bits::new(data);
        let sample = |index| Some(reader.scaled(bits, decode[index % range.len()])? as f32);
        let samples = (0..count).map(sample).collect::<Option<_>>();
        Ok(Body::Sampled {
            sizes,
            encode,
            samples: samples.ok_or_else(broken)?,
        })
    }
}

/// Writes a 16-bit sampled function. `values` holds each node's outputs side by side, with the
/// first input varying fastest.
pub(crate) fn sampled_function(
    writer: &mut Writer<'_>,
    axes: &[(Range, usize)],
    range: &[Range],
    values: &[f32],
) -> Result<Object> {
    let code = |(&value, &range): (&f32, &Range)| {
        (rescale(value.into(), range, [0.0, 65535.0]).round() as u16).to_be_bytes()
    };
    let data: Vec<u8> = values
        .iter()
        .zip(range.iter().cycle())
        .flat_map(code)
        .collect();
    let dict = Dict::of([
        ("FunctionType", 0.into()),
        ("Domain", Object::array(axes.iter().flat_map(|axis| axis.0))),
        ("Size", Object::array(axes.iter().map(|axis| axis.1))),
        ("Range", Object::array(range.iter().copied().flatten())),
        ("BitsPerSample", 16.into()),
    ]);
    writer.add_stream(dict, &data)
}

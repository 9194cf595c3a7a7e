//! The memory of an array of rows, columns and samples, without a copy.

use std::ops::Range;
use std::slice;

use icas_sep::icas_profile::Sample;
use pyo3::buffer::PyUntypedBuffer;
use pyo3::prelude::*;

use crate::errors::raise;

/// While it is held, the array can be neither freed nor resized.
pub(crate) struct Array {
    buffer: PyUntypedBuffer,
    pub(crate) sample: Sample,
    /// Rows, columns and samples.
    pub(crate) shape: [usize; 3],
    /// Bytes from one row to the next.
    pub(crate) stride: usize,
    /// Bytes from the first sample to the end of the last.
    length: usize,
}

impl Array {
    /// Each row must be in one piece, and the rows in order.
    pub(crate) fn of(object: &Bound<'_, PyAny>) -> PyResult<Self> {
        let py = object.py();
        let buffer = PyUntypedBuffer::get(object)?;
        let sample = match buffer.format().to_bytes() {
            b"B" => Sample::U8,
            b"H" | b"=H" => Sample::U16,
            b"f" | b"=f" => Sample::F32,
            _ => return Err(raise(py, "SampleError", "give uint8, uint16 or float32")),
        };
        let (&[height, width, channels], &[down, across, deep], None) =
            (buffer.shape(), buffer.strides(), buffer.suboffsets())
        else {
            return Err(raise(py, "ShapeError", "give rows, columns and samples"));
        };
        let pixel = channels * sample.bytes();
        let row = width * pixel;
        let is_empty = row == 0 || height == 0;
        // The step along an axis of one element can be anything.
        let steps_by = |count, step, bytes| count == 1 || usize::try_from(step) == Ok(bytes);
        let stride = match height == 1 || is_empty {
            true => row,
            false => usize::try_from(down).unwrap_or(0),
        };
        let is_whole = steps_by(channels, deep, sample.bytes()) && steps_by(width, across, pixel);
        if !is_empty && (!is_whole || stride < row) {
            return Err(raise(py, "ShapeError", "each row must lie in one piece"));
        }
        Ok(Self {
            length: if is_empty {
                0
            } else {
                (height - 1) * stride + row
            },
            buffer,
            sample,
            shape: [height, width, channels],
            stride,
        })
    }

    /// The bytes of a source and of a target, which must be writable and apart from it.
    pub(crate) fn pair<'a>(
        py: Python<'_>,
        source: &'a Self,
        target: &'a mut Self,
    ) -> PyResult<(&'a [u8], &'a mut [u8])> {
        let [from, to] = [source.addresses(), target.addresses()];
        if target.buffer.readonly() || from.start.max(to.start) < from.end.min(to.end) {
            let fault = "`out` must be writable, and share no memory with the image";
            return Err(raise(py, "ShapeError", fault));
        }
        if from.is_empty() || to.is_empty() {
            return Ok((&[], &mut []));
        }
        // SAFETY: both buffers are held for `'a`, span these bytes and do not overlap. As in any of
        // NumPy's own calls, the caller must keep other threads from changing them meanwhile.
        Ok(unsafe {
            (
                slice::from_raw_parts(source.buffer.buf_ptr().cast(), source.length),
                slice::from_raw_parts_mut(target.buffer.buf_ptr().cast(), target.length),
            )
        })
    }

    fn addresses(&self) -> Range<usize> {
        let start = self.buffer.buf_ptr().addr();
        start..start + self.length
    }
}

//! Object streams.

use std::collections::HashMap;
use std::ops::Range;

use super::indirect::Parser;
use super::xref::{OBJECTS, decode_within};
use super::{Document, Object};
use crate::error::Result;

pub(super) struct Packed {
    data: Vec<u8>,
    members: HashMap<u32, Range<usize>>,
}

impl Packed {
    /// `None` if it is damaged. Its decoded size is added to `total`, which has a limit.
    pub(super) fn read(
        document: &Document,
        object: &Object,
        total: &mut usize,
    ) -> Result<Option<Self>> {
        let Some(stream) = object.as_stream() else {
            return Ok(None);
        };
        let data = decode_within(document, stream, total)?;
        let count = |key| document.get(&stream.dict, key).as_count();
        Ok(data.and_then(|data| Self::new(data, count("N")?, count("First")?)))
    }

    fn new(mut data: Vec<u8>, count: usize, first: usize) -> Option<Self> {
        data.shrink_to_fit();
        let mut header = Parser::new(data.get(..first).filter(|_| count <= OBJECTS)?, 0);
        let mut starts = Vec::new();
        for _ in 0..count {
            let number = u32::try_from(header.count()?).ok()?;
            starts.push((first.checked_add(header.count()?)?, number));
        }
        starts.sort_unstable();
        let ends = starts
            .iter()
            .skip(1)
            .map(|&(start, _)| start)
            .chain([data.len()]);
        let member = |(&(start, number), end): (&(usize, u32), usize)| (number, start..end);
        let members = starts.iter().zip(ends).map(member).collect();
        Some(Self { data, members })
    }

    pub(super) fn numbers(&self) -> impl Iterator<Item = u32> {
        self.members.keys().copied()
    }

    pub(super) fn get(&self, number: u32) -> Option<Object> {
        Parser::new(self.data.get(self.members.get(&number)?.clone())?, 0).value()
    }
}

//! Reads the objects of a file's body, which unlike those of content may refer to one another.

use std::ops::Range;

use memchr::memmem;

use super::lexer::{Lexer, Token, is_space, unescape_name};
use super::{Dict, Id, Object};
use crate::limits;

/// The values in one object. The longest real arrays, those of tagged books, have some 100,000.
const VALUES: usize = 1 << 22;

pub(super) struct Parser<'a> {
    lexer: Lexer<'a>,
    values: usize,
}

impl<'a> Parser<'a> {
    pub(super) fn new(data: &'a [u8], at: usize) -> Self {
        let mut lexer = Lexer::new(data);
        lexer.at = at.min(data.len());
        Self { lexer, values: 0 }
    }

    pub(super) fn position(&self) -> usize {
        self.lexer.at
    }

    pub(super) fn token(&mut self) -> Option<Token<'a>> {
        self.lexer.token().ok().flatten()
    }

    pub(super) fn count(&mut self) -> Option<usize> {
        match self.token()? {
            Token::Number(number) if number >= 0.0 => Some(number as usize),
            _ => None,
        }
    }

    /// Passes over `word` if that comes next. It may run into what follows.
    pub(super) fn keyword(&mut self, word: &str) -> bool {
        let mut ahead = self.lexer.clone();
        let is_next = ahead.starts_word()
            && matches!(ahead.token(), Ok(Some(Token::Word(found))) if found.starts_with(word.as_bytes()));
        if is_next {
            self.lexer.at = ahead.start + word.len();
        }
        is_next
    }

    /// The number and generation of `7 0 obj`.
    pub(super) fn header(&mut self) -> Option<(u32, i32)> {
        let number = self.count()?.try_into().ok()?;
        let generation = self.count()?.try_into().ok()?;
        self.keyword("obj").then_some((number, generation))
    }

    pub(super) fn value(&mut self) -> Option<Object> {
        if self.keyword("endobj") {
            return Some(Object::Null);
        }
        let token = self.token()?;
        self.nested(token, 0)
    }

    /// Where the data is, if the dictionary that was just read is that of a stream. The stated
    /// `length` counts only if the stream does end there. The inner `None` is for data without an end.
    pub(super) fn stream(&mut self, length: Option<usize>) -> Option<Option<Range<usize>>> {
        if !self.keyword("stream") {
            return None;
        }
        let data = self.lexer.data;
        let blanks = data[self.lexer.at..]
            .iter()
            .take_while(|&&byte| byte == b' ');
        let line_end = self.lexer.at + blanks.count();
        let start = match data[line_end..] {
            [b'\r', b'\n', ..] => line_end + 2,
            [b'\r' | b'\n', ..] => line_end + 1,
            _ => self.lexer.at,
        };
        let rest = &data[start..];
        let ends_there = |&length: &usize| {
            let after = rest.get(length..).unwrap_or_default();
            let spaces = after.iter().take_while(|&&byte| is_space(byte)).count();
            after[spaces..].starts_with(b"endstream") || after[spaces..].starts_with(b"endobj")
        };
        let length = length.filter(ends_there).or_else(|| {
            let found = &rest[..memmem::find(rest, b"endstream")?];
            let found = found.strip_suffix(b"\n").unwrap_or(found);
            Some(found.strip_suffix(b"\r").unwrap_or(found).len())
        });
        self.lexer.at = length.map_or(data.len(), |length| start + length);
        Some(length.map(|length| start..start + length))
    }

    fn nested(&mut self, token: Token<'a>, depth: usize) -> Option<Object> {
        self.values += 1;
        if depth > limits::OBJECT_DEPTH || self.values > VALUES {
            return None;
        }
        match token {
            Token::Number(number) => Some(self.reference(number).unwrap_or(Object::Number(number))),
            Token::Open(b'[') => {
                let mut items = Vec::new();
                loop {
                    match self.token()? {
                        Token::Close(b']') => return Some(Object::array(items)),
                        token => items.push(self.nested(token, depth + 1)?),
                    }
                }
            }
            Token::Open(b'<') => self.dictionary(depth).map(Object::Dict),
            other => self.lexer.object(other, 0).ok(),
        }
    }

    fn reference(&mut self, number: f64) -> Option<Object> {
        let mut ahead = Self::new(self.lexer.data, self.lexer.at);
        if !ahead.lexer.starts_number() {
            return None;
        }
        let generation = ahead.count()?;
        ahead.keyword("R").then(|| {
            self.lexer.at = ahead.lexer.at;
            Object::Ref(Id::Old(number as u32, generation as i32))
        })
    }

    fn dictionary(&mut self, depth: usize) -> Option<Dict> {
        let mut entries = Vec::new();
        loop {
            let key = match self.token()? {
                Token::Close(b'>') => return Some(entries.into_iter().collect()),
                Token::Name(key) => unescape_name(key).into_owned(),
                Token::Word(b"obj" | b"endobj" | b"stream") => return None,
                // Some programs leave a space in a name, and viewers pass over the rest of it.
                Token::Word(_) | Token::Number(_) => continue,
                _ => return None,
            };
            match self.token()? {
                Token::Close(b'>') => return Some(entries.into_iter().collect()),
                token => entries.push((key, self.nested(token, depth + 1)?)),
            }
        }
    }
}

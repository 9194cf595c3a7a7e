//! The tokens of files, content streams and calculator functions, with the place of each.

use std::borrow::Cow;

use super::Object;
use crate::error::{Error, Problem, Result, too_large};
use crate::limits;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Token<'a> {
    Number(f64),
    /// Without its slash, and still escaped.
    Name(&'a [u8]),
    /// Between its parentheses, and still escaped.
    Literal(&'a [u8]),
    /// Between its angle brackets.
    Hex(&'a [u8]),
    /// `[`, `{`, or `<` for a dictionary.
    Open(u8),
    /// `]`, `}`, or `>` for a dictionary.
    Close(u8),
    /// An operator or keyword.
    Word(&'a [u8]),
}

#[derive(Clone)]
pub(crate) struct Lexer<'a> {
    pub(crate) data: &'a [u8],
    /// Where the last token began.
    pub(crate) start: usize,
    /// Where it ended.
    pub(crate) at: usize,
}

pub(crate) fn is_space(byte: u8) -> bool {
    matches!(byte, b' ' | b'\n' | b'\r' | b'\t' | 0x0C | 0)
}

fn is_regular(byte: u8) -> bool {
    let is_delimiter = matches!(
        byte,
        b'(' | b')' | b'<' | b'>' | b'[' | b']' | b'{' | b'}' | b'/' | b'%'
    );
    !is_space(byte) && !is_delimiter
}

impl<'a> Lexer<'a> {
    pub(crate) fn new(data: &'a [u8]) -> Self {
        Self {
            data,
            start: 0,
            at: 0,
        }
    }

    /// An error at the last token.
    pub(crate) fn error(&self, reason: &'static str) -> Error {
        let offset = self.start;
        Problem::Syntax { offset, reason }.into()
    }

    /// Whether the next token is a word. Looking costs less than reading a long string would.
    pub(super) fn starts_word(&mut self) -> bool {
        self.skip_blanks();
        self.peek().is_some_and(|byte| byte.is_ascii_alphabetic())
    }

    /// The same for a whole number without a sign.
    pub(super) fn starts_number(&mut self) -> bool {
        self.skip_blanks();
        self.peek().is_some_and(|byte| byte.is_ascii_digit())
    }

    #[inline]
    fn skip_blanks(&mut self) {
        self.take(is_space);
        while self.peek() == Some(b'%') {
            self.take(|byte| byte != b'\n' && byte != b'\r');
            self.take(is_space);
        }
    }

    pub(crate) fn token(&mut self) -> Result<Option<Token<'a>>> {
        self.skip_blanks();
        self.start = self.at;
        let Some(first) = self.peek() else {
            return Ok(None);
        };
        if matches!(first, b'0'..=b'9' | b'+' | b'-' | b'.') {
            return Ok(Some(Token::Number(self.number())));
        }
        if is_regular(first) {
            return Ok(Some(Token::Word(self.take(is_regular))));
        }
        self.at += 1;
        let doubled = matches!(first, b'<' | b'>') && self.peek() == Some(first);
        self.at += usize::from(doubled);
        Ok(Some(match first {
            b'/' => Token::Name(self.take(is_regular)),
            b'(' => Token::Literal(self.literal()?),
            b'<' if !doubled => Token::Hex(self.hex()?),
            b'<' | b'[' | b'{' => Token::Open(first),
            b']' | b'}' => Token::Close(first),
            b'>' if doubled => Token::Close(first),
            _ => return Err(self.error("a bracket closes nothing")),
        }))
    }

    /// The next token of an array or dictionary, which must have one.
    pub(crate) fn inner_token(&mut self) -> Result<Token<'a>> {
        self.token()?
            .ok_or_else(|| self.error("an array or dictionary is not closed"))
    }

    /// The object that begins with `token`.
    pub(crate) fn object(&mut self, token: Token<'a>, depth: usize) -> Result<Object> {
        if depth > limits::OBJECT_DEPTH {
            return Err(too_large("the nesting of arrays", limits::OBJECT_DEPTH));
        }
        let mut items = |close: u8| {
            let mut items = Vec::new();
            loop {
                match self.inner_token()? {
                    Token::Close(found) if found == close => return Ok::<_, Error>(items),
                    token => items.push(self.object(token, depth + 1)?),
                }
            }
        };
        Ok(match token {
            Token::Number(number) => Object::Number(number),
            Token::Name(name) => Object::Name(unescape_name(name).into_owned()),
            Token::Literal(text) => Object::String(unescape_literal(text)),
            Token::Hex(digits) => Object::String(unhex(digits)),
            Token::Word(b"true") => Object::Bool(true),
            Token::Word(b"false") => Object::Bool(false),
            Token::Word(b"null") => Object::Null,
            Token::Open(b'[') => Object::array(items(b']')?),
            Token::Open(b'<') => {
                let entry = |pair: &[Object]| Some((pair[0].as_name()?.to_vec(), pair[1].clone()));
                Object::Dict(items(b'>')?.chunks_exact(2).filter_map(entry).collect())
            }
            _ => return Err(self.error("a value was expected")),
        })
    }

    fn peek(&self) -> Option<u8> {
        self.data.get(self.at).copied()
    }

    fn take(&mut self, wanted: impl Fn(u8) -> bool) -> &'a [u8] {
        let from = self.at;
        while self.peek().is_some_and(&wanted) {
            self.at += 1;
        }
        &self.data[from..self.at]
    }

    /// Reads as viewers do: `--5` is −5, what follows a second sign or point is passed over, and
    /// an operator may follow without a space.
    fn number(&mut self) -> f64 {
        let negative = self
            .take(|byte| byte == b'+' || byte == b'-')
            .contains(&b'-');
        let mut digits = 0.0;
        let mut scale = 1.0;
        for byte in self.take(|byte| byte.is_ascii_digit()) {
            digits = digits * 10.0 + f64::from(byte - b'0');
        }
        if self.peek() == Some(b'.') {
            self.at += 1;
            // A double holds no more digits than this.
            for byte in self.take(|byte| byte.is_ascii_digit()).iter().take(18) {
                digits = digits * 10.0 + f64::from(byte - b'0');
                scale *= 10.0;
            }
        }
        self.take(|byte| matches!(byte, b'0'..=b'9' | b'+' | b'-' | b'.'));
        let value = (digits / scale * self.exponent()).min(f64::from(f32::MAX));
        if negative { -value } else { value }
    }

    /// Calculator functions may have exponents, and some programs write them in content too.
    fn exponent(&mut self) -> f64 {
        let ([b'e' | b'E', b'0'..=b'9', ..] | [b'e' | b'E', b'+' | b'-', b'0'..=b'9', ..]) =
            self.data[self.at..]
        else {
            return 1.0;
        };
        self.at += 1;
        let text = self.take(|byte| matches!(byte, b'0'..=b'9' | b'+' | b'-'));
        let power = str::from_utf8(text).ok().and_then(|text| text.parse().ok());
        10f64.powi(power.unwrap_or(0).clamp(-38, 38))
    }

    fn literal(&mut self) -> Result<&'a [u8]> {
        let from = self.at;
        let mut depth = 1usize;
        while let Some(byte) = self.peek() {
            self.at += 1;
            match byte {
                b'\\' => self.at = (self.at + 1).min(self.data.len()),
                b'(' => depth += 1,
                b')' if depth == 1 => return Ok(&self.data[from..self.at - 1]),
                b')' => depth -= 1,
                _ => {}
            }
        }
        Err(self.error("a string is not closed"))
    }

    fn hex(&mut self) -> Result<&'a [u8]> {
        let digits = self.take(|byte| byte.is_ascii_hexdigit() || is_space(byte));
        if self.peek() != Some(b'>') {
            return Err(self.error("a hexadecimal string is not closed"));
        }
        self.at += 1;
        Ok(digits)
    }
}

pub(crate) fn unescape_name(mut raw: &[u8]) -> Cow<'_, [u8]> {
    if !raw.contains(&b'#') {
        return raw.into();
    }
    let mut name = Vec::new();
    while let [first, rest @ ..] = raw {
        raw = match rest.split_at_checked(2) {
            Some((pair, after)) if *first == b'#' && pair.iter().all(u8::is_ascii_hexdigit) => {
                name.extend(unhex(pair));
                after
            }
            _ => {
                name.push(*first);
                rest
            }
        };
    }
    name.into()
}

/// Bytes from hexadecimal digits. Anything else is passed over, and a last lone digit is the high one.
pub(crate) fn unhex(text: &[u8]) -> Vec<u8> {
    let digit = |&byte: &u8| Some(char::from(byte).to_digit(16)? as u8);
    let digits: Vec<u8> = text.iter().filter_map(digit).collect();
    let byte = |pair: &[u8]| pair[0] << 4 | pair.get(1).unwrap_or(&0);
    digits.chunks(2).map(byte).collect()
}

fn unescape_literal(raw: &[u8]) -> Vec<u8> {
    let mut text = Vec::new();
    let mut bytes = raw.iter().copied().peekable();
    while let Some(byte) = bytes.next() {
        if byte != b'\\' {
            text.push(byte);
            continue;
        }
        match bytes.next() {
            Some(first @ b'0'..=b'7') => {
                let more = std::iter::from_fn(|| bytes.next_if(|b| (b'0'..=b'7').contains(b)));
                let add = |code: u8, digit: u8| code.wrapping_mul(8) + (digit - b'0');
                text.push(more.take(2).fold(first - b'0', add));
            }
            Some(b'n') => text.push(b'\n'),
            Some(b'r') => text.push(b'\r'),
            Some(b't') => text.push(b'\t'),
            Some(b'b') => text.push(0x08),
            Some(b'f') => text.push(0x0C),
            Some(b'\r') => drop(bytes.next_if_eq(&b'\n')),
            Some(b'\n') | None => {}
            Some(other) => text.push(other),
        }
    }
    text
}

#[cfg(test)]
mod tests {
    use super::*;

    fn parse(data: &[u8]) -> Result<Object> {
        let mut lexer = Lexer::new(data);
        let token = lexer.inner_token()?;
        lexer.object(token, 0)
    }

    #[test]
    fn numbers_are_read_as_viewers_read_them() {
        let numbers = parse(b"[--5 +.5 4. 1.2.3 0.00-40 1e2 -]").unwrap();
        assert_eq!(
            numbers,
            Object::array([-5.0, 0.5, 4.0, 1.2, 0.0, 100.0, 0.0])
        );
        let mut lexer = Lexer::new(b"0rg");
        assert_eq!(lexer.token().unwrap(), Some(Token::Number(0.0)));
        assert_eq!(lexer.token().unwrap(), Some(Token::Word(b"rg")));
    }

    #[test]
    fn any_name_and_string_reads_back_as_it_was_written() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..2000 {
            let range = if random.bool() { 0..=255 } else { 32..=126 };
            let bytes: Vec<u8> = (0..random.usize(..12))
                .map(|_| random.u8(range.clone()))
                .collect();
            let object = Object::array([Object::name(&bytes), Object::String(bytes)]);
            assert_eq!(parse(&object.key()).unwrap(), object);
        }
    }

    #[test]
    fn every_token_of_random_bytes_moves_forward() {
        let alphabet = b"()<>[]{}/%\\#+-.eE019 \r\n\0aq\xFF";
        let mut random = fastrand::Rng::with_seed(2);
        for _ in 0..20_000 {
            let data: Vec<u8> = (0..random.usize(..40))
                .map(|_| alphabet[random.usize(..alphabet.len())])
                .collect();
            let mut lexer = Lexer::new(&data);
            let mut end = 0;
            while let Ok(Some(token)) = lexer.token() {
                assert!(end <= lexer.start && lexer.start < lexer.at && lexer.at <= data.len());
                assert!(!matches!(token, Token::Number(number) if !number.is_finite()));
                end = lexer.at;
                let _ = lexer.clone().object(token, 0);
            }
        }
    }
}

//! Collects the operands of one operator, without allocating for each.

use std::borrow::Cow;

use super::text::Run;
use crate::error::Result;
use crate::syntax::lexer::{Lexer, Token, unescape_name};

/// A colour has at most 32 components. Older operands than this are left over from nothing.
const KEPT: usize = 64;

#[derive(Clone, Copy)]
enum Operand<'a> {
    Number(f64),
    Name(&'a [u8]),
    /// A string, an array, or anything else.
    Run(Run),
}

#[derive(Default)]
pub(super) struct Operands<'a> {
    values: Vec<Operand<'a>>,
    /// Where the first began, or the operator if it has none.
    pub(super) start: usize,
}

impl<'a> Operands<'a> {
    /// Reads up to the next operator, and returns it.
    pub(super) fn read(&mut self, lexer: &mut Lexer<'a>) -> Result<Option<&'a [u8]>> {
        self.values.clear();
        while let Some(token) = lexer.token()? {
            if self.values.is_empty() {
                self.start = lexer.start;
            } else if self.values.len() == 2 * KEPT {
                self.values.drain(..KEPT);
            }
            self.values.push(match token {
                Token::Number(number) => Operand::Number(number),
                Token::Name(name) => Operand::Name(name),
                Token::Word(word) if !matches!(word, b"true" | b"false" | b"null") => {
                    return Ok(Some(word));
                }
                other => Operand::Run(run(lexer, other)?),
            });
        }
        if !self.values.is_empty() {
            return Err(lexer.error("it ends in the middle of an instruction"));
        }
        Ok(None)
    }

    /// The last `N`, if they are numbers.
    pub(super) fn numbers<const N: usize>(&self) -> Option<[f64; N]> {
        let mut numbers = [0.0; N];
        for (number, operand) in numbers.iter_mut().zip(self.values.last_chunk::<N>()?) {
            *number = operand.number()?;
        }
        Some(numbers)
    }

    /// The `count` numbers that come before the last `skipped` operands.
    pub(super) fn components(&self, count: usize, skipped: usize) -> Option<Vec<f32>> {
        let first = self.values.len().checked_sub(count + skipped)?;
        let component = |operand: &Operand<'_>| Some(operand.number()? as f32);
        self.values[first..][..count]
            .iter()
            .map(component)
            .collect()
    }

    /// All of them as points, as far as they are numbers.
    pub(super) fn points(&self) -> impl Iterator<Item = [f64; 2]> {
        let pairs = self.values.chunks_exact(2);
        pairs.filter_map(|pair| Some([pair[0].number()?, pair[1].number()?]))
    }

    /// The name that comes before the last `skipped` operands.
    pub(super) fn name(&self, skipped: usize) -> Option<Cow<'a, [u8]>> {
        match self.values.iter().rev().nth(skipped)? {
            Operand::Name(name) => Some(unescape_name(name)),
            _ => None,
        }
    }

    pub(super) fn run(&self) -> Run {
        match self.values.last() {
            Some(Operand::Run(run)) => *run,
            _ => Run::default(),
        }
    }
}

impl Operand<'_> {
    fn number(&self) -> Option<f64> {
        match self {
            Self::Number(number) => Some(*number),
            _ => None,
        }
    }
}

/// Passes over the value that begins with `token`, and measures it as text.
fn run<'a>(lexer: &mut Lexer<'a>, mut token: Token<'a>) -> Result<Run> {
    let mut run = Run::default();
    let mut depth = 0usize;
    loop {
        match token {
            Token::Open(b'[' | b'<') => depth += 1,
            Token::Close(b']' | b'>') if depth > 0 => depth -= 1,
            Token::Open(_) | Token::Close(_) => return Err(lexer.error("a bracket closes nothing")),
            Token::Literal(text) => run.bytes += text.len(),
            Token::Hex(digits) => run.bytes += digits.len().div_ceil(2),
            // Adjustments are in thousandths of an em, and a positive one moves back.
            Token::Number(adjustment) if adjustment < 0.0 => run.forward -= adjustment / 1000.0,
            Token::Number(adjustment) => run.back += adjustment / 1000.0,
            Token::Name(_) | Token::Word(b"true" | b"false" | b"null" | b"R") => {}
            Token::Word(_) => return Err(lexer.error("an array or dictionary is not closed")),
        }
        if depth == 0 {
            return Ok(run);
        }
        token = lexer.inner_token()?;
    }
}

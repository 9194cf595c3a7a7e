//! Type 4 functions: the PostScript calculator. It has no loops, so every program ends.

use crate::error::{Result, damaged, too_large};
use crate::limits;
use crate::syntax::lexer::{Lexer, Token};

/// The standard promises 100 places; some programs need more.
const STACK_DEPTH: usize = 1000;
/// The longest program, in bytes.
const PROGRAM_BYTES: usize = 1 << 20;

pub(super) struct Program(Vec<Step>);

enum Step {
    Push(Value),
    Unary(fn(f64) -> f64),
    Binary(fn(f64, f64) -> f64),
    Compare(fn(&f64, &f64) -> bool),
    /// On truths, or on the bits of whole numbers.
    Logic(fn(i32, i32) -> i32),
    Not,
    Pop,
    Exchange,
    Duplicate,
    Copy,
    Index,
    Roll,
    Choose(Program, Program),
}

#[derive(Clone, Copy)]
struct Value {
    number: f64,
    is_truth: bool,
}

impl Value {
    fn number(number: f64) -> Self {
        // Division by zero and the like are errors in PostScript. Viewers carry on, and so do we.
        let number = if number.is_nan() { 0.0 } else { number };
        let is_truth = false;
        Self { number, is_truth }
    }

    fn truth(truth: bool) -> Self {
        let number = f64::from(truth);
        let is_truth = true;
        Self { number, is_truth }
    }
}

fn broken() -> crate::Error {
    damaged("a calculator function")
}

impl Program {
    pub(super) fn parse(text: &[u8]) -> Result<Self> {
        if text.len() > PROGRAM_BYTES {
            return Err(too_large("a calculator function's length", PROGRAM_BYTES));
        }
        let mut lexer = Lexer::new(text);
        match lexer.token() {
            Ok(Some(Token::Open(b'{'))) => Self::block(&mut lexer, 0),
            _ => Err(broken()),
        }
    }

    fn block(lexer: &mut Lexer<'_>, depth: usize) -> Result<Self> {
        // A chain of `ifelse` nests once for each stop of a gradient.
        const DEPTH: usize = 8 * limits::FUNCTION_DEPTH;
        if depth > DEPTH {
            return Err(too_large("the nesting of a calculator function", DEPTH));
        }
        let mut steps = Vec::new();
        let mut blocks = Vec::new();
        loop {
            let token = lexer.inner_token().map_err(|_| broken())?;
            let step = match (token, blocks.len()) {
                (Token::Open(b'{'), 0 | 1) => {
                    blocks.push(Self::block(lexer, depth + 1)?);
                    continue;
                }
                (Token::Word(b"if"), 1) => Step::Choose(blocks.remove(0), Self(Vec::new())),
                (Token::Word(b"ifelse"), 2) => Step::Choose(blocks.remove(0), blocks.remove(0)),
                (Token::Close(b'}'), 0) => return Ok(Self(steps)),
                (Token::Number(number), 0) => Step::Push(Value::number(number)),
                (Token::Word(word), 0) => operator(word).ok_or_else(broken)?,
                _ => return Err(broken()),
            };
            steps.push(step);
        }
    }

    /// The top `outputs` values that the program leaves.
    pub(super) fn evaluate(&self, inputs: &[f64], outputs: usize) -> Result<Vec<f64>> {
        let mut stack: Vec<Value> = inputs.iter().copied().map(Value::number).collect();
        self.run(&mut stack).ok_or_else(broken)?;
        let first = stack.len().checked_sub(outputs).ok_or_else(broken)?;
        Ok(stack[first..].iter().map(|value| value.number).collect())
    }

    fn run(&self, stack: &mut Vec<Value>) -> Option<()> {
        for step in &self.0 {
            step.run(stack)?;
            (stack.len() <= STACK_DEPTH).then_some(())?;
        }
        Some(())
    }
}

impl Step {
    fn run(&self, stack: &mut Vec<Value>) -> Option<()> {
        if let Self::Push(value) = self {
            stack.push(*value);
            return Some(());
        }
        let top = stack.pop()?;
        let count = usize::try_from(top.number as i64).ok();
        let whole = |result: i32| Value {
            number: result.into(),
            ..top
        };
        let result = match self {
            Self::Unary(function) => Value::number(function(top.number)),
            Self::Binary(function) => Value::number(function(stack.pop()?.number, top.number)),
            Self::Compare(test) => Value::truth(test(&stack.pop()?.number, &top.number)),
            Self::Logic(function) => whole(function(stack.pop()?.number as i32, top.number as i32)),
            Self::Not if top.is_truth => Value::truth(top.number == 0.0),
            Self::Not => whole(!(top.number as i32)),
            Self::Index => *stack.iter().rev().nth(count?)?,
            Self::Duplicate => {
                stack.push(top);
                top
            }
            Self::Exchange => std::mem::replace(stack.last_mut()?, top),
            Self::Copy => {
                stack.extend_from_within(stack.len().checked_sub(count?)?..);
                return Some(());
            }
            Self::Roll => {
                let length = usize::try_from(stack.pop()?.number as i64).ok()?;
                let first = stack.len().checked_sub(length)?;
                let turn = (top.number as i64).checked_rem_euclid(length as i64);
                stack[first..].rotate_right(turn.unwrap_or(0) as usize);
                return Some(());
            }
            Self::Choose(yes, _) if top.number != 0.0 => return yes.run(stack),
            Self::Choose(_, no) => return no.run(stack),
            Self::Pop | Self::Push(_) => return Some(()),
        };
        stack.push(result);
        Some(())
    }
}

fn operator(word: &[u8]) -> Option<Step> {
    Some(match word {
        b"abs" => Step::Unary(f64::abs),
        b"neg" => Step::Unary(|x| -x),
        b"ceiling" => Step::Unary(f64::ceil),
        b"floor" => Step::Unary(f64::floor),
        b"round" => Step::Unary(|x| (x + 0.5).floor()),
        b"truncate" | b"cvi" => Step::Unary(f64::trunc),
        b"cvr" => Step::Unary(|x| x),
        b"sqrt" => Step::Unary(f64::sqrt),
        b"sin" => Step::Unary(|degrees| degrees.to_radians().sin()),
        b"cos" => Step::Unary(|degrees| degrees.to_radians().cos()),
        b"ln" => Step::Unary(f64::ln),
        b"log" => Step::Unary(f64::log10),
        b"add" => Step::Binary(|a, b| a + b),
        b"sub" => Step::Binary(|a, b| a - b),
        b"mul" => Step::Binary(|a, b| a * b),
        b"div" => Step::Binary(|a, b| a / b),
        b"idiv" => Step::Binary(|a, b| (a.trunc() / b.trunc()).trunc()),
        b"mod" => Step::Binary(|a, b| a.trunc() % b.trunc()),
        b"exp" => Step::Binary(f64::powf),
        b"atan" => Step::Binary(|y, x| y.atan2(x).to_degrees().rem_euclid(360.0)),
        b"bitshift" => {
            Step::Binary(|bits, by| (bits.trunc() * by.clamp(-32.0, 32.0).exp2()).trunc())
        }
        b"eq" => Step::Compare(f64::eq),
        b"ne" => Step::Compare(f64::ne),
        b"gt" => Step::Compare(f64::gt),
        b"ge" => Step::Compare(f64::ge),
        b"lt" => Step::Compare(f64::lt),
        b"le" => Step::Compare(f64::le),
        b"and" => Step::Logic(|a, b| a & b),
        b"or" => Step::Logic(|a, b| a | b),
        b"xor" => Step::Logic(|a, b| a ^ b),
        b"not" => Step::Not,
        b"true" => Step::Push(Value::truth(true)),
        b"false" => Step::Push(Value::truth(false)),
        b"pop" => Step::Pop,
        b"exch" => Step::Exchange,
        b"dup" => Step::Duplicate,
        b"copy" => Step::Copy,
        b"index" => Step::Index,
        b"roll" => Step::Roll,
        _ => return None,
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn run(text: &str, outputs: usize) -> Result<Vec<f64>> {
        Program::parse(text.as_bytes())?.evaluate(&[0.25], outputs)
    }

    #[test]
    fn operators_work_as_in_postscript() {
        let cases: [(&str, &[f64]); 8] = [
            ("{1 2 3 3 1 roll}", &[3.0, 1.0, 2.0]),
            ("{1 2 3 3 -1 roll}", &[2.0, 3.0, 1.0]),
            ("{1 2 copy 3 index exch}", &[1.0, 0.25, 0.25, 1.0]),
            ("{dup .5 lt{4 mul}{pop 0}ifelse}", &[1.0]),
            ("{0 gt not{7}if 5 not}", &[-6.0]),
            ("{-7 2 idiv -7 2 mod -6.5 round}", &[-3.0, -1.0, -6.0]),
            ("{-1 0 atan 2 3 exp 142 -3 bitshift}", &[270.0, 8.0, 17.0]),
            ("{12 10 xor true false or{1}{2}ifelse}", &[6.0, 1.0]),
        ];
        for (text, expected) in cases {
            assert_eq!(run(text, expected.len()).unwrap(), expected, "{text}");
        }
        for text in [
            "{pop pop}",
            "{1",
            "{{1}}",
            "{9 copy}",
            "{-1 index}",
            "{loop}",
        ] {
            assert!(run(text, 1).is_err(), "{text}");
        }
    }

    #[test]
    fn a_random_program_fails_or_gives_its_outputs() {
        let words: Vec<&str> = "0 1 -1 2 3 .5 1e38 -1e38 { } if ifelse {dup}if {1}{pop}ifelse abs \
             neg round cvi sqrt sin ln add sub mul div idiv mod exp atan bitshift eq lt and xor not \
             true pop exch dup copy index roll"
            .split(' ')
            .collect();
        let mut random = fastrand::Rng::with_seed(3);
        let mut successes = 0;
        for _ in 0..20_000 {
            let body: Vec<&str> = (0..random.usize(..12))
                .map(|_| words[random.usize(..words.len())])
                .collect();
            if let Ok(values) = run(&format!("{{1 2 3 {}}}", body.join(" ")), 2) {
                assert!(values.len() == 2 && !values.iter().any(|value| value.is_nan()));
                successes += 1;
            }
        }
        assert!(successes > 2000, "{successes}");
    }
}

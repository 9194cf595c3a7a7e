//! A Group 4 (ITU-T T.6) coder that works on the edges of a row, never on its pixels.
//!
//! The `fax` crate supplies the code tables. Its own coder takes one pixel at a time.

use std::sync::LazyLock;

use fax::maps;
use icas_core::Backend;
use icas_core::screen::{edge_capacity, find_edges};

/// Bits, at the low end, and their number.
#[derive(Clone, Copy, Default)]
struct Code(u32, u32);

const PASS: Code = Code(0b0001, 4);
const HORIZONTAL: Code = Code(0b001, 3);
const END_OF_BLOCK: Code = Code(0x001_001, 24);

/// For an edge from three pixels left of the one above it to three pixels right.
const VERTICAL: [Code; 7] = [
    Code(0b000_0010, 7),
    Code(0b00_0010, 6),
    Code(0b010, 3),
    Code(0b1, 1),
    Code(0b011, 3),
    Code(0b00_0011, 6),
    Code(0b000_0011, 7),
];

/// Shorter runs have a code of their own. Longer ones start with codes for multiples of this.
const MAKE_UP_STEP: u32 = 64;
const LONGEST_MAKE_UP: u32 = 2560;

/// Zeros before a row's edges, so that the coder can look back from the first.
const LEAD: usize = 2;
/// Copies of the width after them, so that it can look ahead from the last.
const TAIL: usize = 6;

/// The codes of one colour's runs.
struct RunCodes {
    terminating: [Code; MAKE_UP_STEP as usize],
    make_up: [Code; (LONGEST_MAKE_UP / MAKE_UP_STEP) as usize + 1],
}

/// For paper and for ink.
static RUN_CODES: LazyLock<[RunCodes; 2]> = LazyLock::new(|| {
    [maps::white::encode, maps::black::encode].map(|encode| {
        let code = |run: usize| {
            let bits = encode(run as _).expect("T.4 has a code for this run");
            Code(bits.data.into(), bits.len.into())
        };
        RunCodes {
            terminating: std::array::from_fn(code),
            make_up: std::array::from_fn(|steps| code(steps * MAKE_UP_STEP as usize)),
        }
    })
});

/// Codes strips of one width, row by row.
pub(super) struct Group4 {
    backend: Backend,
    width: u32,
    edges: Vec<u32>,
    edges_above: Vec<u32>,
    /// The strip so far, and room after it.
    bytes: Vec<u8>,
    position: Position,
}

/// How far a strip has been written.
#[derive(Clone, Copy, Default)]
struct Position {
    whole_bytes: usize,
    /// The latest bits, at the low end. `pending` of them do not fill a byte yet.
    bits: u64,
    pending: u32,
}

impl Group4 {
    pub(super) fn new(backend: Backend, width: u32) -> Self {
        let edges = vec![0; LEAD + edge_capacity(width as usize) + TAIL];
        let mut coder = Self {
            backend,
            width,
            edges_above: edges.clone(),
            edges,
            bytes: Vec::new(),
            position: Position::default(),
        };
        coder.start_strip();
        coder
    }

    /// Above a strip's first row there is bare paper.
    fn start_strip(&mut self) {
        self.edges_above[LEAD..LEAD + TAIL].fill(self.width);
        self.position = Position::default();
    }

    /// Adds a row, in which the first pixel is the high bit and 1 is ink.
    pub(super) fn push(&mut self, row: &[u8]) {
        let count = find_edges(
            self.backend,
            row,
            self.width as usize,
            &mut self.edges[LEAD..],
        );
        self.code(count);
    }

    /// Adds a row that is all ink or all paper.
    pub(super) fn push_even(&mut self, is_ink: bool) {
        self.edges[LEAD] = 0;
        self.code(usize::from(is_ink));
    }

    /// Codes the row that has the first `count` edges.
    fn code(&mut self, count: usize) {
        let width = self.width as usize;
        self.edges[LEAD + count..][..TAIL].fill(self.width);
        // An edge takes under 4 bytes. Passes and long runs take under a byte for every 4 pixels.
        let mut writer = Writer::new(&mut self.bytes, self.position, 4 * count + width / 4);
        code_row(&self.edges, &self.edges_above, self.width, &mut writer);
        self.position = writer.position;
        std::mem::swap(&mut self.edges, &mut self.edges_above);
    }

    /// Ends the strip and returns it. The next row starts another.
    pub(super) fn finish(&mut self) -> &[u8] {
        let mut writer = Writer::new(&mut self.bytes, self.position, 0);
        writer.put(END_OF_BLOCK);
        let length = writer.position.whole_bytes + usize::from(writer.position.pending > 0);
        self.start_strip();
        &self.bytes[..length]
    }
}

/// The names are T.6's. The row is coded up to `a0`, and its next edges are `a1` and `a2`. In the
/// row above, `b1` is the first edge past `a0` that changes colour as `a1` does, and `b2` follows it.
/// Edges alternate, so those at even places in either list go from paper to ink.
#[inline]
fn code_row(edges: &[u32], above: &[u32], width: u32, writer: &mut Writer) {
    let run_codes = &*RUN_CODES;
    let mut a0 = 0;
    let mut a = LEAD;
    let mut b = LEAD;
    loop {
        let a1 = edges[a];
        let b2 = above[b + 1];
        let b1 = above[b];
        if b2 < a1 {
            writer.put(PASS);
            a0 = b2;
            b += 2;
        } else if let Some(&code) = VERTICAL.get((a1 + 3).wrapping_sub(b1) as usize) {
            writer.put(code);
            a0 = a1;
            a += 1;
            // The next `b1` is nearly always `b2`. A branch lets the CPU run ahead on that guess.
            if b2 > a0 && above[b - 1] <= a0 {
                b += 1;
            } else if a0 < width {
                b = first_past(above, b - 1, a0);
            } else {
                return;
            }
        } else {
            let a2 = edges[a + 1];
            writer.put(HORIZONTAL);
            writer.put_run(&run_codes[a % 2], a1 - a0);
            writer.put_run(&run_codes[(a + 1) % 2], a2 - a1);
            if a2 == width {
                return;
            }
            a0 = a2;
            a += 2;
            b = first_past(above, b, a0);
        }
    }
}

/// The first of every other edge from `place` on that lies right of `column`.
#[inline]
fn first_past(edges: &[u32], mut place: usize, column: u32) -> usize {
    while edges[place] <= column {
        place += 2;
    }
    place
}

struct Writer<'a> {
    bytes: &'a mut [u8],
    position: Position,
}

impl<'a> Writer<'a> {
    /// Room for the codes that end a row or a strip, and for the whole word that each store takes.
    const SLACK: usize = 32;

    /// Goes on from `position`, with room for `more` bytes.
    fn new(bytes: &'a mut Vec<u8>, position: Position, more: usize) -> Self {
        let needed = position.whole_bytes + more + Self::SLACK;
        if bytes.len() < needed {
            bytes.resize(needed, 0);
        }
        Self { bytes, position }
    }

    /// Stores after every code. That is cheaper than a mispredicted test for a full word.
    #[inline(always)]
    fn put(&mut self, Code(bits, length): Code) {
        let at = &mut self.position;
        at.bits = at.bits << length | u64::from(bits);
        at.pending += length;
        let word = at.bits << (64 - at.pending);
        self.bytes[at.whole_bytes..at.whole_bytes + 8].copy_from_slice(&word.to_be_bytes());
        at.whole_bytes += at.pending as usize / 8;
        at.pending %= 8;
    }

    #[inline(always)]
    fn put_run(&mut self, codes: &RunCodes, mut run: u32) {
        while run >= MAKE_UP_STEP {
            let steps = run.min(LONGEST_MAKE_UP) / MAKE_UP_STEP;
            self.put(codes.make_up[steps as usize]);
            run -= steps * MAKE_UP_STEP;
        }
        self.put(codes.terminating[run as usize]);
    }
}

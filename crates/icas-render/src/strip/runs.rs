//! A row as runs of pixels, each of which has one stack.

use crate::stack::Stack;

#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Run {
    /// It starts where the one before ends.
    pub(crate) end: i32,
    pub(crate) stack: Stack,
}

/// What an object brings to some columns.
#[derive(Clone, Copy)]
pub(super) struct Piece {
    pub(super) start: i32,
    pub(super) end: i32,
    pub(super) content: Stack,
    pub(super) mask: Stack,
}

/// Its first and last runs are empty, and endless. A row that nothing has touched has none.
#[derive(Clone, Default, PartialEq)]
pub(crate) struct Runs(Vec<Run>);

impl Runs {
    pub(super) fn clear(&mut self) {
        self.0.clear();
    }

    /// The columns and the stack of each run that is not empty.
    pub(crate) fn painted(&self) -> impl Iterator<Item = (i32, i32, Stack)> + Clone {
        let pairs = self
            .0
            .windows(2)
            .filter(|pair| pair[1].stack != Stack::EMPTY);
        pairs.map(|pair| (pair[0].end, pair[1].end, pair[1].stack))
    }

    /// Calls `take` with the runs within some columns, the empty ones too.
    #[inline]
    pub(super) fn within(&self, mut start: i32, end: i32, mut take: impl FnMut(i32, i32, Stack)) {
        for run in &self.0[self.0.partition_point(|run| run.end <= start)..] {
            take(start, run.end.min(end), run.stack);
            start = run.end;
            if start >= end {
                return;
            }
        }
        take(start, end, Stack::EMPTY);
    }

    /// Gives the columns of each piece what `lay` makes of their stack. The pieces are in order.
    /// `spare` is room to work in.
    #[inline]
    pub(super) fn paint(
        &mut self,
        pieces: &[Piece],
        spare: &mut Vec<Run>,
        mut lay: impl FnMut(Stack, &Piece) -> Stack,
    ) {
        let (Some(first), Some(last)) = (pieces.first(), pieces.last()) else {
            return;
        };
        if self.0.is_empty() {
            self.0.push(Run {
                end: i32::MAX,
                stack: Stack::EMPTY,
            });
        }
        // The runs on both sides are written anew too, so that equal neighbours are joined.
        let from = self.0.partition_point(|run| run.end < first.start);
        let mut next = from;
        spare.clear();
        let mut push = |end: i32, stack: Stack| match spare.last_mut() {
            Some(run) if run.stack == stack || run.end >= end => run.end = run.end.max(end),
            _ => spare.push(Run { end, stack }),
        };
        for piece in pieces {
            while self.0[next].end <= piece.start {
                push(self.0[next].end, self.0[next].stack);
                next += 1;
            }
            push(piece.start, self.0[next].stack);
            while self.0[next].end < piece.end {
                push(self.0[next].end, lay(self.0[next].stack, piece));
                next += 1;
            }
            push(piece.end, lay(self.0[next].stack, piece));
        }
        next += usize::from(self.0[next].end == last.end);
        push(self.0[next].end, self.0[next].stack);
        self.0.splice(from..=next, spare.drain(..));
    }
}

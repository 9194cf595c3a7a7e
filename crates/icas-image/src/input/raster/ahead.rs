//! Runs a decoder that must work in order on a thread of its own, ahead of the workers.
//!
//! The decoder fills numbered *pieces* of a few rows. A worker waits only for the piece that it
//! needs, so decoding and separating overlap. The thread is not one of rayon's: workers that wait
//! for it could otherwise leave no thread for it to run on.

use std::collections::VecDeque;
use std::ops::Range;
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::thread::JoinHandle;

use crate::input::error::guarded;
use crate::input::{InputError, Result};

/// A smaller picture is decoded in about the time that it takes to start a thread and to wait on it.
const LEAST_PIXELS_FOR_A_THREAD: u64 = 1 << 16;

/// Fills the piece of this index. It is called for each piece in order, until it fails.
type Decode<P> = Box<dyn FnMut(usize, &mut P) -> Result<()> + Send>;

pub(in crate::input) struct Ahead<P> {
    shared: Arc<Shared<P>>,
    is_worth_a_thread: bool,
    /// Without it, a worker decodes whatever it needs itself.
    thread: Option<JoinHandle<()>>,
}

struct Shared<P> {
    pieces: usize,
    decode: Mutex<Decode<P>>,
    state: Mutex<State<P>>,
    has_decoded: Condvar,
    has_room: Condvar,
}

struct State<P> {
    /// The decoded pieces from the index `first` on.
    ready: VecDeque<Arc<P>>,
    first: usize,
    /// Pieces that are done with, for their memory.
    spare: Vec<P>,
    /// The thread pauses before this piece.
    limit: usize,
    /// Why there is no piece after those that are ready.
    fault: Option<InputError>,
    /// Whether a worker is decoding, in place of a thread.
    is_decoding: bool,
    is_dropped: bool,
}

impl<P> State<P> {
    fn next(&self) -> usize {
        self.first + self.ready.len()
    }
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl<P: Default + Send + Sync + 'static> Ahead<P> {
    /// For a picture of so many `pieces` and `pixels`. Nothing is decoded yet.
    pub(in crate::input) fn new(
        pieces: usize,
        pixels: u64,
        decode: impl FnMut(usize, &mut P) -> Result<()> + Send + 'static,
    ) -> Self {
        let state = State {
            ready: VecDeque::new(),
            first: 0,
            spare: Vec::new(),
            limit: 0,
            fault: None,
            is_decoding: false,
            is_dropped: false,
        };
        Self {
            shared: Arc::new(Shared {
                pieces,
                decode: Mutex::new(Box::new(decode)),
                state: Mutex::new(state),
                has_decoded: Condvar::new(),
                has_room: Condvar::new(),
            }),
            is_worth_a_thread: pixels >= LEAST_PIXELS_FOR_A_THREAD,
            thread: None,
        }
    }

    /// For quick work that must be done in order. Whichever worker needs a piece first does it.
    pub(in crate::input) fn without_thread(
        pieces: usize,
        decode: impl FnMut(usize, &mut P) -> Result<()> + Send + 'static,
    ) -> Self {
        Self::new(pieces, 0, decode)
    }

    /// Says which pieces will be taken next. Earlier ones are let go.
    pub(in crate::input) fn want(&mut self, pieces: Range<usize>) {
        let mut state = lock(&self.shared.state);
        while state.first < pieces.start
            && let Some(done) = state.ready.pop_front()
        {
            state.first += 1;
            state.spare.extend(Arc::into_inner(done));
        }
        // The workers' first shares lie in the first half of a band, so that half of the next band
        // should be ready when they come to it.
        state.limit = pieces.end + pieces.len().div_ceil(2);
        drop(state);
        self.shared.has_room.notify_one();

        // A user who asks for one thread gets one. If the system refuses a thread, so be it.
        if std::mem::take(&mut self.is_worth_a_thread) && rayon::current_num_threads() > 1 {
            let shared = Arc::clone(&self.shared);
            let thread = std::thread::Builder::new().name("icas-decoder".into());
            self.thread = thread.spawn(move || shared.run()).ok();
        }
    }

    /// One of the wanted pieces, as soon as it is decoded.
    pub(in crate::input) fn get(&self, index: usize) -> Result<Arc<P>> {
        let mut state = lock(&self.shared.state);
        loop {
            if let Some(piece) = state.ready.get(index - state.first) {
                return Ok(Arc::clone(piece));
            }
            if let Some(fault) = &state.fault {
                return Err(fault.clone());
            }
            // A worker that waited for the decoder's lock could miss that its piece has come.
            state = if self.thread.is_some() || state.is_decoding {
                let woken = self.shared.has_decoded.wait(state);
                woken.unwrap_or_else(PoisonError::into_inner)
            } else {
                state.is_decoding = true;
                drop(state);
                self.shared.decode_next();
                lock(&self.shared.state)
            };
        }
    }
}

impl<P: Default> Shared<P> {
    fn run(&self) {
        loop {
            let is_full = |state: &mut State<P>| state.next() >= state.limit && !state.is_dropped;
            let state = self.has_room.wait_while(lock(&self.state), is_full);
            if state.unwrap_or_else(PoisonError::into_inner).is_dropped || !self.decode_next() {
                return;
            }
        }
    }

    /// Decodes one more piece, and tells whether there was one.
    fn decode_next(&self) -> bool {
        let mut decode = lock(&self.decode);
        let mut state = lock(&self.state);
        let index = state.next();
        if index == self.pieces || state.fault.is_some() {
            return false;
        }
        let mut piece = state.spare.pop().unwrap_or_default();
        drop(state);
        let outcome = guarded(|| decode(index, &mut piece));
        let mut state = lock(&self.state);
        match outcome {
            Ok(()) => state.ready.push_back(Arc::new(piece)),
            Err(fault) => state.fault = Some(fault),
        }
        state.is_decoding = false;
        drop(state);
        self.has_decoded.notify_all();
        true
    }
}

impl<P> Drop for Ahead<P> {
    /// Waits for the thread, so that the file is closed when its image is gone.
    fn drop(&mut self) {
        lock(&self.shared.state).is_dropped = true;
        self.shared.has_room.notify_one();
        if let Some(thread) = self.thread.take() {
            // The decoder's panics are caught, so there is none to pass on.
            let _ = thread.join();
        }
    }
}

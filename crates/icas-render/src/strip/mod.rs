//! Finds the stack of every run of pixels, for a strip of rows at a time.

mod lattice;
mod runs;

use std::sync::Arc;

use icas_pdf::scene::{GroupKind, Mixing, Scene};
use rustc_hash::FxHashMap;

pub(crate) use lattice::Lattice;
pub(crate) use runs::Runs;

use crate::list::{Body, Item, List, Lists};
use crate::shape::{Bounds, Cover, Crossings, Spans};
use crate::stack::{Layer, Stack, Stacks, Style, What};
use runs::{Piece, Run};

/// The rows of a strip. Strips begin at multiples of this. With fewer, finding the objects of each
/// takes longer than drawing them.
pub(crate) const ROWS: i32 = 32;
/// When a thread has drawn this many strips of masks and pattern cells, it forgets them.
const KEPT_PARTS: usize = 1024;

pub(crate) type Strip = [Runs; ROWS as usize];

/// Draws strips for one thread.
pub(crate) struct Drawer<'a> {
    scene: &'a Scene,
    lists: &'a Lists,
    pub(crate) stacks: Stacks,
    /// Strips of the scene's parts, by part and top row.
    parts: FxHashMap<(usize, i32), Arc<Strip>>,
    /// What chains of clips leave of a strip, by innermost clip and top row.
    clips: FxHashMap<(usize, i32), Arc<Spans>>,
    crossings: Crossings,
    /// Room to work in.
    idle_strips: Vec<Strip>,
    idle_spans: Vec<Spans>,
    pieces: Vec<Piece>,
    spare: Vec<Run>,
}

impl<'a> Drawer<'a> {
    pub(crate) fn new(scene: &'a Scene, lists: &'a Lists) -> Self {
        Self {
            scene,
            lists,
            stacks: Stacks::default(),
            parts: FxHashMap::default(),
            clips: FxHashMap::default(),
            crossings: Crossings::default(),
            idle_strips: Vec::new(),
            idle_spans: Vec::new(),
            pieces: Vec::new(),
            spare: Vec::new(),
        }
    }

    /// Draws the page's strip that begins at row `top`.
    pub(crate) fn page(&mut self, top: i32, strip: &mut Strip) {
        self.clips.clear();
        if self.parts.len() > KEPT_PARTS {
            self.parts.clear();
        }
        strip.iter_mut().for_each(Runs::clear);
        self.list(&self.lists.page, whole_strip(top), strip);
    }

    fn list(&mut self, list: &List, window: Bounds, strip: &mut Strip) {
        for item in list.within(window) {
            self.item(item, window.meet(item.bounds), strip);
        }
    }

    fn item(&mut self, item: &Item, window: Bounds, strip: &mut Strip) {
        let spans = match &item.body {
            Body::Mark(cover) | Body::Tiles(cover, _) => self.spans(cover, item.clip, window),
            Body::Group(_) => self.spans(&Cover::of_box(window), item.clip, window),
        };
        let content = match &item.body {
            Body::Mark(_) => None,
            Body::Group(list) => {
                let mut content = self.blank_strip();
                self.list(list, window, &mut content);
                Some(content)
            }
            Body::Tiles(_, tiling) => Some(self.tiles(*tiling, window)),
        };
        self.lay(item.style, &spans, content.as_ref(), strip);
        self.idle_strips.extend(content);
        self.idle_spans.push(spans);
    }

    /// Lays an object on a strip, within `spans`.
    fn lay(&mut self, style: Style, spans: &Spans, content: Option<&Strip>, strip: &mut Strip) {
        let top = strip_top(spans.rows().start);
        let mask = style.mask().map(|mask| &self.scene.masks[mask]);
        let hides_outside = mask.is_some_and(|mask| mask.outside() == 0.0);
        let mask = mask.map(|mask| self.part(mask.part, top));
        let mut layers = Layers::new(self.scene, style, [0; 2]);
        for y in spans.rows() {
            let row = (y - top) as usize;
            self.pieces.clear();
            let mut add = |start, end, content| {
                let mut push = |start, end, mask| {
                    self.pieces.push(Piece {
                        start,
                        end,
                        content,
                        mask,
                    })
                };
                match &mask {
                    None => push(start, end, Stack::EMPTY),
                    Some(mask) => mask[row].within(start, end, |start, end, mask| {
                        if mask != Stack::EMPTY || !hides_outside {
                            push(start, end, mask);
                        }
                    }),
                }
            };
            for span in spans.row(y) {
                match content {
                    None => add(span.start, span.end, Stack::EMPTY),
                    Some(content) => {
                        content[row].within(span.start, span.end, |start, end, content| {
                            if content != Stack::EMPTY {
                                add(start, end, content);
                            }
                        })
                    }
                }
            }
            strip[row].paint(&self.pieces, &mut self.spare, |below, piece| {
                layers.lay(&mut self.stacks, below, piece)
            });
        }
    }

    /// The cells of a pattern, all over a window.
    fn tiles(&mut self, tiling: usize, window: Bounds) -> Strip {
        let lists = self.lists;
        let part = self.scene.tilings[tiling].part;
        let cell = lists.parts[part].bounds;
        let style = Style::new(What::Group(GroupKind::default()), Mixing::default());
        let mut strip = self.blank_strip();
        lists.lattices[tiling].cells(cell, window, |shift| {
            let mut layers = Layers::new(self.scene, style, shift);
            let mut drawn: Option<(i32, Arc<Strip>)> = None;
            for y in window.meet(cell.moved(shift)).rows() {
                let own = y - shift[1];
                let top = strip_top(own);
                drawn.take_if(|(found, _)| *found != top);
                let (_, rows) = drawn.get_or_insert_with(|| (top, self.part(part, top)));
                let piece = |(start, end, content)| Piece {
                    start: start + shift[0],
                    end: end + shift[0],
                    content,
                    mask: Stack::EMPTY,
                };
                self.pieces.clear();
                self.pieces
                    .extend(rows[(own - top) as usize].painted().map(piece));
                strip[y.rem_euclid(ROWS) as usize].paint(
                    &self.pieces,
                    &mut self.spare,
                    |below, piece| layers.lay(&mut self.stacks, below, piece),
                );
            }
        });
        strip
    }

    /// A strip of a mask's group or a pattern's cell.
    fn part(&mut self, part: usize, top: i32) -> Arc<Strip> {
        if let Some(strip) = self.parts.get(&(part, top)) {
            return strip.clone();
        }
        let mut strip = Strip::default();
        self.list(&self.lists.parts[part], whole_strip(top), &mut strip);
        self.parts
            .entry((part, top))
            .or_insert(Arc::new(strip))
            .clone()
    }

    /// What a shape covers of a window, within a chain of clips.
    fn spans(&mut self, cover: &Cover, clip: Option<usize>, window: Bounds) -> Spans {
        let mut spans = self.idle_spans.pop().unwrap_or_default();
        cover.scan(window, &mut self.crossings, &mut spans);
        if let Some(clip) = clip {
            let mut common = self.idle_spans.pop().unwrap_or_default();
            spans.meet(&self.clip(clip, strip_top(window.top)), &mut common);
            self.idle_spans.push(std::mem::replace(&mut spans, common));
        }
        spans
    }

    /// A chain may be as long as the page's content, so it is not followed by recursion.
    fn clip(&mut self, innermost: usize, top: i32) -> Arc<Spans> {
        let clips = &self.lists.clips;
        let chain = std::iter::successors(Some(innermost), |&clip| clips[clip].outer);
        let unknown =
            Vec::from_iter(chain.take_while(|&clip| !self.clips.contains_key(&(clip, top))));
        for clip in unknown.into_iter().rev() {
            let found = &clips[clip];
            let spans = self.spans(
                &found.cover,
                found.outer,
                whole_strip(top).meet(found.bounds),
            );
            self.clips.insert((clip, top), Arc::new(spans));
        }
        self.clips[&(innermost, top)].clone()
    }

    fn blank_strip(&mut self) -> Strip {
        let mut strip = self.idle_strips.pop().unwrap_or_default();
        strip.iter_mut().for_each(Runs::clear);
        strip
    }
}

/// The layers of one object. The last is remembered, as the next is nearly always the same.
struct Layers<'a> {
    scene: &'a Scene,
    is_opaque: bool,
    last: Layer,
    result: Option<Stack>,
}

impl<'a> Layers<'a> {
    fn new(scene: &'a Scene, style: Style, shift: [i32; 2]) -> Self {
        Self {
            scene,
            is_opaque: style.is_opaque(scene),
            last: Layer {
                below: Stack::EMPTY,
                style,
                content: Stack::EMPTY,
                shift,
                mask: Stack::EMPTY,
            },
            result: None,
        }
    }

    #[inline]
    fn lay(&mut self, stacks: &mut Stacks, below: Stack, piece: &Piece) -> Stack {
        let below = if self.is_opaque { Stack::EMPTY } else { below };
        let last = &mut self.last;
        if [below, piece.content, piece.mask] != [last.below, last.content, last.mask] {
            last.below = below;
            last.content = piece.content;
            last.mask = piece.mask;
            self.result = None;
        }
        *self
            .result
            .get_or_insert_with(|| stacks.lay(self.scene, *last))
    }
}

/// The first row of the strip that holds a row.
pub(crate) fn strip_top(y: i32) -> i32 {
    y - y.rem_euclid(ROWS)
}

fn whole_strip(top: i32) -> Bounds {
    Bounds {
        top,
        bottom: top + ROWS,
        ..Bounds::EVERYWHERE
    }
}

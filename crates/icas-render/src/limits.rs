//! How much drawing a page may ask for. Each is far above what real jobs need; docs/pdf.md lists them.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use icas_pdf::{Error, Problem};

/// A page's width or height, in pixels: 11 m at 2400 dpi.
pub(crate) const PAGE_SIDE: u64 = 1 << 20;
/// A page's area, in megapixels: over 7 m² at 2400 dpi.
pub(crate) const PAGE_MEGAPIXELS: u64 = 70_000;
/// The straight edges of all a page's shapes, which take 16 bytes each.
pub(crate) const EDGES: u64 = 30_000_000;
/// The rows that those edges cross, which take some 10 ns each.
pub(crate) const EDGE_ROWS: u64 = 4_000_000_000;
/// The dashes on a page.
pub(crate) const DASHES: u64 = 2_000_000;
/// The rows of pattern cells on a page, which take some 30 ns each.
pub(crate) const CELL_ROWS: u64 = 500_000_000;
/// How many times a page may be covered by groups, masks and transparent objects.
pub(crate) const LAYERS: u64 = 1000;

/// Something that is counted from any thread, against its limit.
pub(crate) struct Budget {
    what: &'static str,
    limit: u64,
    spent: AtomicU64,
}

impl Budget {
    pub(crate) fn new(what: &'static str, limit: u64) -> Self {
        Self {
            what,
            limit,
            spent: AtomicU64::new(0),
        }
    }

    pub(crate) fn spend(&self, amount: u64) -> Result<(), Error> {
        let amount = amount.min(self.limit + 1);
        let total = self.spent.fetch_add(amount, Relaxed) + amount;
        within(self.what, total as f64, self.limit)
    }
}

/// Refuses an amount that is past its limit, or is no number.
pub(crate) fn within(what: &'static str, amount: f64, limit: u64) -> Result<(), Error> {
    match amount <= limit as f64 {
        true => Ok(()),
        false => Err(Problem::TooLarge { what, limit }.into()),
    }
}

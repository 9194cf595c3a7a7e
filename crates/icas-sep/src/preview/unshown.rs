//! What is in a separation, but not in its previews.

use crate::metadata::{Metadata, Spot};
use crate::notice::JobNotice;
use crate::text::printable;

/// A warning, if there are spots that the preview does not show, or a clipping path.
pub(super) fn notice(spots: &[Spot], metadata: &Metadata) -> Option<JobNotice> {
    let spot = |name: &String| format!("the spot channel \"{}\"", printable(name));
    let mut parts: Vec<String> = spots.iter().map(|each| spot(&each.name)).collect();
    if metadata.clipping_path().is_some() {
        parts.push("the clipping path".to_owned());
    }
    (!parts.is_empty()).then(|| JobNotice::NotPreviewed(parts.join(", or ")))
}

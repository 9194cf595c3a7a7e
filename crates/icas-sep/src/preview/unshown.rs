//! What is in a separation, but not in its previews.

use crate::input::ImageInfo;
use crate::text::printable;

/// A warning, if the picture has spots or a clipping path. Previews show only the inks of the press.
pub(super) fn notice(info: &ImageInfo) -> Option<String> {
    let spot = |name: &String| format!("the spot channel \"{}\"", printable(name));
    let mut parts: Vec<String> = info.spots.iter().map(|each| spot(&each.name)).collect();
    if info.metadata.clipping_path().is_some() {
        parts.push("the clipping path".to_owned());
    }
    (!parts.is_empty()).then(|| format!("proofs and reports do not show {}", parts.join(", or ")))
}

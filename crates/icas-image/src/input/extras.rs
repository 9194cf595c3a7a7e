//! Sorts the channels after a picture's colours into spots, which are kept, and the rest.

use super::header::Header;
use super::pixels::Plane;
use crate::metadata::{Channel, ChannelKind, Polarity, Spot};

/// For a PSD or TIFF with layers.
pub(super) const LAYERS_NOTICE: &str =
    "the layers are left out, and their flattened picture is used";

/// Adds the spots among the header's extra channels to it, and names the others in a notice.
///
/// `described` is what Photoshop's resources say of them. The alpha must be set already.
pub(super) fn sort(header: &mut Header, mut described: Vec<Channel>, polarity: Polarity) {
    let first = header.layering.color.channels();
    let count = header.layering.samples - first;
    let alpha = header.layering.alpha.map(|alpha| alpha.index - first);
    // Photoshop lists the transparency among the channels, and other programs do not.
    if let Some(place) = alpha
        && described.len() < count
        && described
            .get(place)
            .is_some_and(|c| c.kind != ChannelKind::Mask || described.len() + 1 == count)
    {
        described.insert(place, Channel::unknown());
    }
    described.resize(count, Channel::unknown());

    let mut left_out = Vec::new();
    for (place, channel) in described.into_iter().enumerate() {
        let name = channel.name.trim();
        let is_spot = match channel.kind {
            _ if Some(place) == alpha => continue,
            ChannelKind::Spot => true,
            ChannelKind::Mask => false,
            // "Alpha 1" is Photoshop's name for a new selection.
            ChannelKind::Unknown => !name.is_empty() && !name.starts_with("Alpha "),
        };
        if !is_spot {
            left_out.push(match name {
                "" => format!("channel {}", first + place + 1),
                name => format!("{name:?}"),
            });
            continue;
        }
        if channel.kind == ChannelKind::Unknown {
            let notice = format!("the extra channel {name:?} is taken to be a spot colour");
            header.notices.push(notice);
        }
        // Photoshop stores a spot as it shows it: black is a solid.
        let plane = Plane {
            index: first + place,
            inverted: true,
        };
        add_spot(header, plane, channel, polarity);
    }
    if !left_out.is_empty() {
        let count = left_out.len();
        let noun = if count == 1 {
            "channel is"
        } else {
            "channels are"
        };
        header.notices.push(format!(
            "{count} extra {noun} left out, as saved selections or unnamed: {}",
            left_out.join(", ")
        ));
    }
}

/// Adds a spot under a name that no other spot has, since each may become a plate's file.
fn add_spot(header: &mut Header, plane: Plane, channel: Channel, polarity: Polarity) {
    let own = match channel.name.trim() {
        "" => format!("Spot {}", header.spots.len() + 1),
        name => name.to_owned(),
    };
    let mut name = own.clone();
    let mut number = 1;
    while header
        .spots
        .iter()
        .any(|spot| spot.name.eq_ignore_ascii_case(&name))
    {
        number += 1;
        name = format!("{own} {number}");
    }
    if name != own {
        let notice = format!("two spot channels are named {own:?}; the later becomes {name:?}");
        header.notices.push(notice);
    }
    header.layering.spots.push(plane);
    header.spots.push(Spot {
        name,
        color: channel.color,
        solidity: channel.solidity,
        polarity,
    });
}

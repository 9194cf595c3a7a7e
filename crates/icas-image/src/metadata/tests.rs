//! What is carried, and in what form.

use icas_core::Lab;

use super::photoshop::{self, Resource, id};
use super::*;

fn carried(found: Found) -> (Metadata, Vec<String>) {
    let mut notices = Vec::new();
    (
        Metadata::carried(found, |point| point, &mut notices),
        notices,
    )
}

fn packet(attributes: &str, elements: &str) -> String {
    format!(
        r#"<?xpacket begin=""?><r:RDF xmlns:r="http://www.w3.org/1999/02/22-rdf-syntax-ns#">
        <r:Description xmlns:t="http://ns.adobe.com/tiff/1.0/" xmlns:x="http://ns.adobe.com/xap/1.0/"
        xmlns:own="urn:own"{attributes}>{elements}</r:Description></r:RDF>"#
    )
}

fn carried_xmp(xmp: impl Into<Vec<u8>>, extension: Option<String>) -> (String, Vec<String>) {
    let (metadata, notices) = carried(Found {
        xmp: Some(xmp.into()),
        extended_xmp: extension.map(String::into_bytes),
        ..Found::default()
    });
    let text = String::from_utf8(metadata.xmp.unwrap_or_default());
    (text.unwrap(), notices)
}

#[test]
fn untrue_xmp_goes_by_its_namespace_and_all_else_stays() {
    let kept = r#" own:Orientation="6" t:Artist="Zoë &amp; Ann""#;
    let nested = "<own:Parent><t:Orientation>3</t:Orientation></own:Parent>";
    let whole = packet(
        &format!(r#" t:Orientation='6'{kept}"#),
        &format!("{nested} <x:Thumbnails><r:Alt/></x:Thumbnails>"),
    );
    let utf_16: Vec<u8> = whole.encode_utf16().flat_map(u16::to_be_bytes).collect();
    for bytes in [whole.into_bytes(), utf_16] {
        assert_eq!(carried_xmp(bytes, None), (packet(kept, nested), vec![]));
    }
}

#[test]
fn extended_xmp_is_joined() {
    let (text, _) = carried_xmp(packet(r#" own:A="1""#, ""), Some(packet("", "<own:B/>")));
    assert!(text.contains("own:A") && text.contains("own:B"));
    assert!(roxmltree::Document::parse(&text).is_ok());
}

#[test]
fn unreadable_xmp_is_kept_only_if_it_says_nothing_untrue() {
    let deep = "<a>".repeat(100_000);
    assert!(carried_xmp(deep.clone(), None) == (deep, vec![]));
    let (text, notices) = carried_xmp("<a tiff:Orientation='6'>", None);
    assert!(text.is_empty() && notices[0].contains("XMP"));
}

#[test]
fn thumbnails_and_previews_are_removed() {
    const THUMBNAIL: u16 = 1036;
    let caption = b"\x1C\x02\x78\x00\x02Hi";
    let preview = b"\x1C\x02\xCA\x80\x04\0\0\0\x01!";
    let (metadata, _) = carried(Found {
        resources: vec![
            Resource::new(THUMBNAIL, vec![1]),
            Resource::new(id::IPTC, [&preview[..], caption, &[0; 3]].concat()),
        ],
        ..Found::default()
    });
    assert_eq!(metadata.description().as_deref(), Some("Hi"));
    let expected = Resource::new(id::IPTC, caption.to_vec());
    assert_eq!(metadata.psd_resources(), [expected]);
}

#[test]
fn resources_of_odd_and_even_lengths_come_back() {
    let resource = |length: usize| Resource {
        id: 2000,
        name: vec![b'n'; length / 2],
        data: vec![7; length],
    };
    let resources: Vec<_> = (0..6).map(resource).collect();
    let bytes = photoshop::encode(&resources);
    let mut notices = Vec::new();
    assert_eq!(photoshop::decode(&bytes, &mut notices), resources);
    assert!(notices.is_empty());
    for length in 0..bytes.len() {
        assert!(resources.starts_with(&photoshop::decode(&bytes[..length], &mut notices)));
    }
}

#[test]
fn spots_come_back_from_their_resources() {
    let lab = Lab::new(60.0, -40.5, 12.0);
    let spot = Spot {
        name: "Grün 白".into(),
        color: SpotColor::from_lab(lab),
        solidity: 30,
        polarity: Polarity::Known,
    };
    let channels = Channel::all(&channel_resources(true, &[spot]));
    let kinds = channels.iter().map(|channel| channel.kind);
    assert!(kinds.eq([ChannelKind::Mask, ChannelKind::Spot]));
    assert_eq!(channels[1].name, "Grün 白");
    assert_eq!((channels[1].color.lab(), channels[1].solidity), (lab, 30));
}

#[test]
fn a_colour_from_a_book_is_shown_as_its_alternate() {
    let words = |words: &[u16]| words.iter().flat_map(|word| word.to_be_bytes()).collect();
    let channels = Channel::all(&[
        Resource::new(id::OLD_DISPLAY_INFO, words(&[3, 1, 2, 3, 4, 0, 0x200])),
        Resource::new(id::CHANNEL_IDS, words(&[0, 9])),
        Resource::new(
            id::ALTERNATE_SPOT_COLORS,
            words(&[1, 1, 0, 9, 7, 5000, 100, 0, 0]),
        ),
    ]);
    assert_eq!(channels[0].kind, ChannelKind::Spot);
    assert_eq!(channels[0].color.lab(), Lab::new(50.0, 1.0, 0.0));
}

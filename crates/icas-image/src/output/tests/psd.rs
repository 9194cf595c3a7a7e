//! Photoshop documents.

use super::*;

/// No cyan, and a spot ink ahead of the process inks.
const SHUFFLED: [&str; 5] = ["Grün", "Black", "Magenta", "Warm Red", "Yellow"];

/// The channels that [`SHUFFLED`] should give, one after another.
fn shuffled_channels(spec: &Spec) -> Vec<u16> {
    let mut channels = vec![at_depth(u16::MAX, spec.depth); (spec.width * spec.height) as usize];
    channels.extend(
        [2, 4, 1, 0, 3]
            .into_iter()
            .flat_map(|ink| expected_plate(spec, ink)),
    );
    channels
}

fn for_each_file(check: impl Fn(&Path, &Spec)) {
    let inks = named(&SHUFFLED);
    for format in [Format::Psd, Format::Psb] {
        for depth in DEPTHS {
            let folder = tempfile::tempdir().unwrap();
            let path = folder.path().join("job.psd");
            let spec = Spec {
                depth,
                profile: Some(b"odd size!"),
                ..spec(format, &inks)
            };
            write(&path, &spec).unwrap();
            check(&path, &spec);
        }
    }
}

#[test]
fn inks_go_to_their_channels_and_missing_ones_are_blank() {
    for_each_file(|path, spec| {
        let file = fs::read(path).unwrap();
        let (version, layers) = if spec.format == Format::Psb {
            (2, 8)
        } else {
            (1, 4)
        };
        assert_eq!((&file[..4], file[5], file[13]), (&b"8BPS"[..], version, 6));
        let resources = u32::from_be_bytes(file[30..34].try_into().unwrap()) as usize;
        let data = &file[34 + resources + layers + 2..];
        assert!(samples(data, spec.depth, u16::from_be_bytes) == shuffled_channels(spec));
    });
}

#[test]
fn too_large_an_image_is_refused_with_advice() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("job.psd");
    let inks = inks(4);
    for (format, width, height, advice) in [
        (Format::Psd, 30_001, 1, "use .psb"),
        (Format::Psd, 25_000, 25_000, "use .psb"),
        (Format::Psd, 1, 300_001, "use .tif"),
        (Format::Psb, 300_001, 1, "use .tif"),
    ] {
        let error = write(
            &path,
            &Spec {
                width,
                height,
                ..spec(format, &inks)
            },
        )
        .unwrap_err();
        assert!(error.to_string().ends_with(advice), "{error}");
    }
    assert!(listing(folder.path()).is_empty());
    write(
        &path,
        &Spec {
            width: 30_001,
            height: 1,
            ..spec(Format::Psb, &inks)
        },
    )
    .unwrap();
}

#[test]
#[ignore = "needs python3 with psd-tools"]
fn psd_tools_returns_the_inks_and_their_names() {
    let script = r#"
import sys
from psd_tools import PSDImage
from psd_tools.psd import PSD
assert PSDImage.open(sys.argv[1]).color_mode.name == "CMYK"
with open(sys.argv[1], "rb") as file:
    psd = PSD.read(file)
get = psd.image_resources.get_data
assert list(get(1006)) == ["Gr_n", "Warm Red"]
assert [name.rstrip("\0") for name in get(1045)] == ["Gr\xfcn", "Warm Red"]
spots = [(c.color_space, c.c1, c.c2, c.c3, c.opacity, c.mode) for c in get(1077).alpha_channels]
assert spots == [(7, 5800, 65536 - 3800, 65536 - 5000, 0, 2), (7, 1700, 0, 100, 0, 2)], spots
assert get(1005).horizontal == get(1005).vertical == 300 << 16
assert get(1039) == b"odd size!"
sys.stdout.buffer.write(b"".join(psd.image_data.get_data(psd.header)))
"#;
    for_each_file(|path, spec| {
        let data = run(Command::new("python3").args(["-c", script]).arg(path));
        assert!(samples(&data, spec.depth, u16::from_be_bytes) == shuffled_channels(spec));
    });
}

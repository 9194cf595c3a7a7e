//! The states in which a dead watcher can leave a job. The command's tests cover the rest.

use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::time::Duration;

use icas_profile::Model;

use super::claim::{CLAIMS, Claim, Mark};
use super::complete::looks_cut_short;
use super::names::Reservations;
use super::sightings::Sightings;
use super::*;

const DEAD: &str = "elsewhere-1-0";
const PLATES: [&str; 4] = ["Black", "Cyan", "Magenta", "Yellow"];

fn testdata(name: &str) -> PathBuf {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    root.join("../../testdata").join(name)
}

struct Shop(tempfile::TempDir);

impl Shop {
    /// A watcher on another computer has claimed `a.png`, and has made these marks.
    fn left_with(marks: &[&str]) -> Self {
        let shop = Self(tempfile::tempdir().unwrap());
        let picture = fs::read(testdata("formats/palette.png")).unwrap();
        shop.write(&format!("in/{CLAIMS}/{DEAD}/original/a.png"), picture);
        for mark in marks {
            shop.write(&format!("in/{CLAIMS}/{DEAD}/{mark}"), "");
        }
        shop
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), content).unwrap();
    }

    fn stage(&self, ink: &str) {
        let name = format!("out/.icas-stage/{DEAD}/.icas-{DEAD}({ink}).tif");
        self.write(&name, "staged");
    }

    fn text(&self, name: &str) -> String {
        String::from_utf8_lossy(&fs::read(self.path(name)).unwrap()).into()
    }

    fn list(&self, folder: &str) -> Vec<String> {
        let entries = listing::entries(&self.path(folder)).unwrap_or_default();
        let name = |path: &PathBuf| path.file_name().unwrap().to_string_lossy().into_owned();
        entries.iter().map(name).collect()
    }

    fn plates(&self) -> Vec<String> {
        self.list("out").split_off(1)
    }

    /// Runs a watcher until nothing waits, and checks that it leaves nothing hidden behind.
    fn recover(&self) {
        let quick = |mut settings: Settings| {
            settings.model = Some(Model::Analytic);
            settings.no_embed = true;
            settings.no_cache = true;
            settings.plates = true;
            settings
        };
        let folder = HotFolder::new(self.path("in"), self.path("out"));
        let folder = folder.adjust(quick).once(true);
        folder.run(&Stop::default(), |_| {}).unwrap();
        assert_eq!(self.list(&format!("in/{CLAIMS}")), [""; 0]);
        assert_eq!(self.list("out/.icas-stage"), [""; 0]);
    }
}

fn plates_of(stem: &str) -> [String; 4] {
    PLATES.map(|ink| format!("{stem}({ink}).tif"))
}

#[test]
fn half_made_outputs_are_made_again() {
    let shop = Shop::left_with(&[&format!("started.{DEAD}")]);
    shop.stage("Cyan");
    shop.recover();
    assert_eq!(shop.plates(), plates_of("a"));
    assert!(shop.text("out/a(Cyan).tif").len() > 100);
    assert_eq!(shop.list("in/done"), ["a.png"]);
}

#[test]
fn half_published_outputs_are_completed_and_not_made_again() {
    let shop = Shop::left_with(&[&format!("ended.{DEAD}"), &format!("made.{DEAD}.1")]);
    // The RIP has taken the cyan plate already.
    shop.write("out/a-png(Black).tif", "published");
    shop.stage("Magenta");
    let claims = shop.path(&format!("in/{CLAIMS}"));
    let names = Reservations {
        register: &claims,
        own: &claims.join(DEAD),
        id: DEAD,
    };
    assert!(
        names
            .take("done".as_ref(), &[shop.path("in/done/a.png")])
            .unwrap()
    );
    shop.stage("Yellow");
    shop.recover();
    let mut expected = plates_of("a-png").to_vec();
    expected.remove(1);
    assert_eq!(shop.plates(), expected);
    assert_eq!(shop.text("out/a-png(Yellow).tif"), "staged");
    assert_eq!(shop.list("in/done"), ["a.png"]);
}

#[test]
fn outputs_that_were_removed_or_whose_name_was_taken_are_made_again() {
    let marks = [&*format!("ended.{DEAD}"), &format!("made.{DEAD}.0")];
    let shop = Shop::left_with(&marks);
    shop.recover();
    assert_eq!(shop.plates(), plates_of("a"));

    let shop = Shop::left_with(&marks);
    PLATES.iter().for_each(|ink| shop.stage(ink));
    shop.write("out/a(Cyan).tif", "someone else's");
    shop.recover();
    assert_eq!(shop.plates()[1..], plates_of("a-png"));
    assert_eq!(shop.text("out/a(Cyan).tif"), "someone else's");
}

#[test]
fn a_file_fails_after_three_deaths_but_not_after_two() {
    let shop = Shop::left_with(&["started.x", "started.y", "ended.z"]);
    shop.recover();
    assert_eq!(shop.list("in/done"), ["a.png"]);

    let shop = Shop::left_with(&["started.x", "started.y", "started.z"]);
    shop.recover();
    assert_eq!(shop.list("in/failed"), ["a.png", "a.png.txt"]);
    assert!(shop.text("in/failed/a.png.txt").contains("killed 3 times"));
    assert_eq!(shop.plates(), [""; 0]);
}

#[test]
fn a_note_follows_its_original() {
    let shop = Shop::left_with(&["note/a.png.txt"]);
    fs::remove_file(shop.path(&format!("in/{CLAIMS}/{DEAD}/original/a.png"))).unwrap();
    shop.write("in/failed/a.png", "");
    shop.recover();
    assert_eq!(shop.list("in/failed"), ["a.png", "a.png.txt"]);
}

#[test]
fn another_computers_lease_lapses_only_when_it_stops_growing() {
    let shop = Shop::left_with(&[]);
    let claim = shop.path(&format!("in/{CLAIMS}/{DEAD}"));
    let takeover = Duration::from_millis(100);
    let mut seen = Sightings::default();
    for beats in [".", "..", "..."] {
        shop.write(&format!("in/{CLAIMS}/{DEAD}.lease"), beats);
        assert!(!lease::has_lapsed(&claim, &mut seen, Duration::MAX));
        std::thread::sleep(2 * takeover);
    }
    assert!(lease::has_lapsed(&claim, &mut seen, takeover));
    shop.write(&format!("in/{CLAIMS}/{DEAD}.lease"), "....");
    assert!(!lease::has_lapsed(&claim, &mut seen, takeover));
}

#[test]
fn an_owner_that_wakes_after_a_takeover_can_do_nothing() {
    let shop = Shop::left_with(&[]);
    let claims = shop.path(&format!("in/{CLAIMS}"));
    shop.write("in/b.png", "picture");
    let sleeper = Claim::new(&claims).unwrap();
    sleeper.take(&shop.path("in/b.png")).unwrap();
    let mut seen = Sightings::default();
    assert!(!lease::has_lapsed(
        &sleeper.folder,
        &mut seen,
        Duration::MAX
    ));

    let heir = Claim::lease(&claims).unwrap();
    heir.take_over(&sleeper.folder).unwrap();
    assert!(sleeper.is_lost() && !heir.is_lost());
    assert!(sleeper.mark(&Mark::Made(sleeper.id.clone(), 0)).is_err());
    sleeper.close();
    heir.close();
    assert!(heir.folder.join("original/b.png").exists());
}

#[test]
fn a_name_has_one_owner_whatever_its_case() {
    let shop = Shop::left_with(&[]);
    let register = shop.path("in");
    let [first, second] = ["first", "second"].map(|id| Reservations {
        register: &register,
        own: shop.0.path(),
        id,
    });
    let take = |owner: &Reservations, names: &[&str]| {
        let paths = Vec::from_iter(names.iter().map(|name| shop.path(name)));
        owner.take("".as_ref(), &paths).unwrap()
    };
    assert!(take(&first, &["a.tif"]));
    assert!(!take(&second, &["b.tif", "A.TIF"]));
    assert!(take(&first, &["b.tif"]));
    first.release();
    assert!(take(&second, &["b.tif", "A.TIF"]));
}

#[test]
fn every_sample_looks_whole_and_its_start_does_not() {
    let scratch = tempfile::NamedTempFile::new().unwrap();
    let is_cut = |bytes: &[u8]| {
        fs::write(scratch.path(), bytes).unwrap();
        looks_cut_short(&File::open(scratch.path()).unwrap(), bytes.len() as u64)
    };
    let mut random = fastrand::Rng::with_seed(17);
    let mut samples = listing::entries(&testdata("formats")).unwrap();
    samples.retain(|sample| crate::input::is_picture(sample));
    assert!(samples.len() > 10);
    for sample in samples {
        let bytes = fs::read(&sample).unwrap();
        assert!(!is_cut(&bytes), "{sample:?}");
        assert!(is_cut(&bytes[..7]) && is_cut(&bytes[..20]), "{sample:?}");
        // Damage may change the answer, but there must be one.
        for _ in 0..20 {
            let mut damaged = bytes.clone();
            let start = random.usize(4..bytes.len().min(200));
            let end = bytes.len().min(start + 8);
            damaged[start..end].fill(random.choice([0, 0x7F, 0xFF]).unwrap());
            is_cut(&damaged);
        }
    }
    assert!(is_cut(b"%PDF-1.7\n%%EOF\n1 0 obj"));
    assert!(!is_cut(b"%PDF-1.7\n%%EOF\r\n"));
}

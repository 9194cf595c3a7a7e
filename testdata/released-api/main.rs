//! A program written for icas 0.1.0 and 0.2.0. `.ci/released` builds it against today's libraries, and runs it
//! with those releases' press files as its arguments.
//!
//! The modules only have to compile. They were listed from rustdoc's description of each
//! release. Never change them to make a build pass.

#![allow(dead_code, unused_imports, unreachable_patterns)]

macro_rules! implements {
    ($type:ty: $($bounds:tt)+) => {
        const _: () = {
            const fn has<T: $($bounds)+>() {}
            has::<$type>()
        };
    };
}

mod added;
#[path = "icas_core.rs"]
mod uses_of_core;
#[path = "icas_profile.rs"]
mod uses_of_profile;
#[path = "icas_sep.rs"]
mod uses_of_sep;

use icas_profile::{Error, Fit, Lab, Measurements, Options, Patch, Percent, Press, Source};
use icas_sep::{ErrorKind, Job};

/// Saving a press writes all that it holds, so equal bytes mean that nothing was lost in opening it.
fn press_file_opens_whole(path: &str) {
    let bytes = std::fs::read(path).unwrap();
    assert!(Press::from_bytes(&bytes).unwrap().to_bytes() == bytes, "{path}");
}

fn errors_come_in_the_same_variants() {
    let press = Press::built_in("fogra51").unwrap();
    let mut options = Options::default();
    options.max_black = Percent(101.0);
    let names = ["Cyan", "Magenta", "Yellow", "Black"].map(String::from);
    let paper = Patch::new("1", vec![0.0; 4], Lab::new(95.0, 0.0, 0.0));
    let paper_only = Measurements::new(names.into(), vec![paper]).unwrap();

    assert!(matches!(Press::built_in("none"), Err(Error::UnknownPress(name)) if name == "none"));
    assert!(matches!(Press::from_bytes(b"text"), Err(Error::Measurements(_))));
    assert!(matches!(Press::from_bytes(b"{}"), Err(Error::PressFile(_))));
    assert!(matches!(Fit::new(&paper_only), Err(Error::Fit(_))));
    assert!(matches!(press.with_inks("CMYX"), Err(Error::Inks(_))));
    assert!(matches!(Source::from_icc(b"text"), Err(Error::Profile(_))));
    assert!(matches!(options.check(), Err(Error::Option(_))));
    assert!(matches!(
        press.clone().with_ink_limit(Percent(1.0)),
        Err(Error::Option(_))
    ));

    let missing = Job::new(press, Options::default()).separate_file("missing.png", "never.tif");
    assert_eq!(missing.unwrap_err().kind(), ErrorKind::Input);
}

fn main() {
    let paths: Vec<String> = std::env::args().skip(1).collect();
    assert!(!paths.is_empty(), "give the released press files");
    paths.iter().for_each(|path| press_file_opens_whole(path));
    errors_come_in_the_same_variants();
}

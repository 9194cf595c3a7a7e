//! The library's interface.

use std::ops::ControlFlow;
use std::path::{Path, PathBuf};

use icas_sep::icas_profile::{Model, Options, Press};
use icas_sep::{ErrorKind, Job};
use rayon::prelude::*;

fn job() -> Job {
    let mut options = Options::default();
    options.model = Model::Analytic;
    Job::new(Press::built_in("fogra51").unwrap(), options).embed_profile(false)
}

fn photo() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../../testdata/coffee.png")
}

#[test]
fn progress_rises_to_the_height_and_can_cancel() {
    let folder = tempfile::tempdir().unwrap();
    let (job, output) = (job().band_pixels(6000), folder.path().join("out.tif"));
    let cancelled = job.separate_file_with_progress(photo(), &output, |_| ControlFlow::Break(()));
    assert_eq!(cancelled.unwrap_err().kind(), ErrorKind::Cancelled);
    assert_eq!(folder.path().read_dir().unwrap().count(), 0);

    let mut rows = Vec::new();
    let summary = job.separate_file_with_progress(photo(), &output, |progress| {
        rows.push(progress.rows);
        ControlFlow::Continue(())
    });
    assert_eq!(summary.unwrap().files, [output]);
    assert_eq!(rows, Vec::from_iter((10..=400).step_by(10)));
}

#[test]
fn errors_have_kinds() {
    let folder = tempfile::tempdir().unwrap();
    let [own, new] = ["own.tif", "new.tif"].map(|name| folder.path().join(name));
    std::fs::copy(photo(), &own).unwrap();
    let kind = |job: Job, input: &Path, output: &Path| {
        job.separate_file(input, output).unwrap_err().kind()
    };
    assert_eq!(kind(job(), &new, &own), ErrorKind::Input);
    assert_eq!(kind(job(), &photo(), &own), ErrorKind::Exists);
    assert_eq!(kind(job().replace(true), &own, &own), ErrorKind::Output);
    assert_eq!(kind(job().dpi(f64::NAN), &own, &new), ErrorKind::Setup);
    let lab = icas_sep::icas_profile::Source::lab();
    assert_eq!(
        kind(job().source(lab), &own, &new),
        ErrorKind::SourceProfile
    );
}

#[test]
fn one_job_serves_many_threads() {
    let (job, folder) = (job().embed_profile(true), tempfile::tempdir().unwrap());
    let separate = |number| {
        let output = folder.path().join(format!("{number}.tif"));
        job.separate_file(photo(), &output).unwrap();
        std::fs::read(output).unwrap()
    };
    let files: Vec<_> = (0..6).into_par_iter().map(separate).collect();
    assert!(files.iter().all(|file| *file == files[0]));
}

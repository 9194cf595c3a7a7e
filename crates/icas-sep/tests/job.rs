//! The library's interface.

use std::ops::ControlFlow;
use std::path::{Path, PathBuf};

use icas_sep::batch::{Batch, BatchError, Outcome};
use icas_sep::icas_profile::{Model, Options, Press};
use icas_sep::preview::{PressError, PreviewError, write_proof};
use icas_sep::settings::{Settings, SettingsError};
use icas_sep::{Error, ErrorKind, Job, JobError};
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

fn settings(text: &str) -> Settings {
    let quick = format!("model = 'analytic'\nno-embed = true\nno-cache = true\n{text}");
    Settings::parse(quick.as_bytes()).unwrap()
}

fn run(batch: &Batch, input: &Path, output: &Path) -> Result<Outcome, Error> {
    batch.run(&batch.item(input, output), |_| ControlFlow::Continue(()))
}

#[test]
fn a_batch_serves_a_hot_folder() {
    let folder = tempfile::tempdir().unwrap();
    let at = |name: &str| folder.path().join(name);
    let batch = Batch::new(&settings("format = 'psd'")).unwrap();
    let batch = batch.proof(at("{}.png")).unwrap();
    let input = photo();
    assert!(batch.takes(&input));

    for expected in ["coffee", "coffee-png", "coffee-png-2"] {
        let is_free = |name: &PathBuf| !batch.files(name).unwrap().iter().any(|file| file.exists());
        let output = batch.names(&input, folder.path()).find(is_free).unwrap();
        let outcome = run(&batch, &input, &output).unwrap();
        assert_eq!(outcome.files, [at(&format!("{expected}.psd"))]);
        assert_eq!(outcome.proofs, [at(&format!("{expected}.png"))]);
        assert!(outcome.proofs[0].exists());
        assert_eq!(outcome.pictures[0].height, 400);
    }
}

#[test]
fn errors_have_typed_reasons_and_name_no_flags() {
    let folder = tempfile::tempdir().unwrap();
    let at = |name: &str| folder.path().join(name);
    let batch = |text| Batch::new(&settings(text));
    let plain = batch("").unwrap();
    let input = photo();
    run(&plain, &input, &at("a.tif")).unwrap();
    // Plates name their press, which is of use only if it is a built-in one.
    let own_press = Press::built_in("fogra51").unwrap().named("Line 2", "");
    std::fs::write(at("own.press"), own_press.to_bytes()).unwrap();
    let mut own = settings("plates = true");
    own.press = Some(at("own.press"));
    let plates = run(&Batch::new(&own).unwrap(), &input, &at("b.tif")).unwrap();
    let lab = job().source(icas_sep::Source::lab());

    let errors = [
        batch("press = 'none.press'").unwrap_err(),
        plain.plan(&[&input, &input], at("c.tif")).unwrap_err(),
        lab.separate_file(&input, at("c.tif")).unwrap_err(),
        write_proof(&plates.files, at("c.png"), &settings("")).unwrap_err(),
        write_proof(&[&input], at("c.png"), &settings("")).unwrap_err(),
        run(&plain, &input, &at("a.tif")).unwrap_err(),
    ];
    let [press, names, space, no_press, rgb, exists] = &errors;
    assert!(matches!(
        press.reason().downcast_ref(),
        Some(SettingsError::UnknownPress)
    ));
    assert!(matches!(
        names.reason().downcast_ref(),
        Some(BatchError::OneOutput(_))
    ));
    assert!(matches!(
        space.reason().downcast_ref(),
        Some(JobError::OtherSpace { .. })
    ));
    assert!(matches!(
        no_press.reason().downcast_ref(),
        Some(PressError::NotBuiltIn(_))
    ));
    assert!(matches!(
        rgb.reason().downcast_ref(),
        Some(PreviewError::NotSeparated)
    ));
    assert_eq!(exists.kind(), ErrorKind::Exists);
    for error in &errors {
        assert!(!error.to_string().contains(" -"), "{error}");
    }
}

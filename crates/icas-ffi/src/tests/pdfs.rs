//! PDFs: the same bytes as a job that writes files.

use std::ffi::CString;
use std::fs;
use std::path::Path;

use icas_sep::Files;
use icas_sep::settings::Settings;

use super::*;

const FLYER: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../../testdata/flyer.pdf");

fn job(settings: &str) -> Owned<IcasPdfJob> {
    let options = options();
    let settings = CString::new(settings).unwrap();
    Owned::new(icas_pdf_job_free, |out| unsafe {
        icas_options_set_model(options.0, ICAS_MODEL_ANALYTIC);
        icas_pdf_job_new(press(c"fogra51").0, options.0, settings.as_ptr(), out)
    })
}

fn flyer() -> Owned<IcasPdf> {
    let bytes = fs::read(FLYER).unwrap();
    Owned::new(icas_pdf_free, |out| unsafe {
        icas_pdf_open_memory(bytes.as_ptr().cast(), bytes.len(), out)
    })
}

/// What the command line writes with these settings.
fn files(settings: &str, name: &str) -> Vec<Vec<u8>> {
    let text = format!("model = 'analytic'\nno-cache = true\n{settings}");
    let job = Settings::parse(text.as_bytes())
        .unwrap()
        .job(&mut Files::default());
    let folder = tempfile::tempdir().unwrap();
    let summary = job.unwrap().separate_pdf(FLYER, folder.path().join(name));
    Vec::from_iter(
        summary
            .unwrap()
            .files
            .iter()
            .map(|file| fs::read(file).unwrap()),
    )
}

fn c_path(path: &Path) -> CString {
    CString::new(path.to_str().unwrap()).unwrap()
}

#[test]
fn a_conversion_gives_the_command_lines_bytes_and_its_notices() {
    let settings = "spots = 'No such ink'\nno-embed = true";
    let job = job(settings);
    let mut notices = ptr::null_mut();
    let converted = written(|write, file| unsafe {
        icas_pdf_convert(job.0, flyer().0, write, None, file, &raw mut notices)
    });
    assert!(converted == files(settings, "job.pdf")[0]);
    let notices = Owned(notices, icas_pdf_notices_free);
    let each = (0..).map_while(|index| unsafe { icas_pdf_notice(notices.0, index).as_ref() });
    let kinds = Vec::from_iter(each.filter_map(|notice| string(notice.kind)));
    assert!(kinds.contains(&"spot-absent".into()), "{kinds:?}");

    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("job.pdf");
    let to_file = |job: &Owned<_>, pdf: &Owned<_>, progress| unsafe {
        let none = ptr::null_mut();
        icas_pdf_convert_to_file(
            job.0,
            pdf.0,
            c_path(&path).as_ptr(),
            progress,
            none,
            none.cast(),
        )
    };
    extern "C" fn cancel(_: *mut c_void, _: usize) -> c_int {
        1
    }
    refused(
        to_file(&job, &flyer(), Some(cancel)),
        ICAS_ERROR_CANCELLED,
        "",
    );
    assert!(!path.exists());
    assert_eq!(to_file(&job, &flyer(), None), ICAS_OK);
    refused(to_file(&job, &flyer(), None), ICAS_ERROR_OUTPUT, "exists");
    let own = Owned::new(icas_pdf_free, |out| unsafe {
        icas_pdf_open(c_path(&path).as_ptr(), out)
    });
    refused(
        to_file(&self::job("force = true"), &own, None),
        ICAS_ERROR_OUTPUT,
        "job.pdf",
    );
    assert!(fs::read(&path).unwrap() == converted);
}

#[test]
fn drawn_bands_are_the_rows_of_the_command_lines_plates() {
    type Plates = Vec<(String, Vec<u8>)>;
    unsafe extern "C" fn gather(plates: *mut c_void, band: *const IcasPdfBand) -> c_int {
        let (plates, band) = unsafe { (&mut *plates.cast::<Plates>(), &*band) };
        plates.resize(band.count, Default::default());
        for (index, (name, rows)) in plates.iter_mut().enumerate() {
            assert_eq!(rows.len(), band.top * band.stride);
            *name = string(unsafe { *band.names.add(index) }).unwrap();
            let size = band.rows * band.stride;
            rows.extend(unsafe { std::slice::from_raw_parts(*band.planes.add(index), size) });
        }
        0
    }
    let screened = "screen = 'am'\nplate-dpi = 300\nlpi = 40\ndpi = 50\nmirror = true";
    for settings in ["dpi = 50", "dpi = 50\ndepth = 16", screened] {
        let mut plates = Plates::new();
        let context = (&raw mut plates).cast();
        let status = unsafe {
            icas_pdf_draw(
                job(settings).0,
                flyer().0,
                1,
                Some(gather),
                context,
                ptr::null_mut(),
            )
        };
        assert_eq!(status, ICAS_OK, "{}", message());
        assert_eq!(plates[3].0, "Black");
        let as_plates = "plates = true\npage = 1\ncompression = 'none'";
        let expected = files(&format!("{settings}\n{as_plates}"), "job.tif");
        assert_eq!(plates.len(), expected.len());
        for ((name, mut rows), file) in plates.into_iter().zip(expected) {
            assert!(rows.iter().any(|&byte| byte != 0) || name != "Black");
            // A file ends in its rows. In a grey one, black is solid ink.
            if settings != screened {
                rows.iter_mut().for_each(|byte| *byte = !*byte);
            }
            assert!(file.ends_with(&rows), "{name}: {settings}");
        }
    }
}

#[test]
fn a_check_gives_findings_with_their_places() {
    let folder = tempfile::tempdir().unwrap();
    // A check takes pictures too. This one has 600 pixels to its 8 inches.
    let photo = c_path(&Path::new(FLYER).with_file_name("coffee.png"));
    let check = |path: &CString, out| unsafe {
        icas_pdf_check(job("dpi = 72").0, path.as_ptr(), out, ptr::null_mut())
    };
    let findings = Owned::new(icas_pdf_notices_free, |out| check(&photo, out));
    let first = unsafe { icas_pdf_notice(findings.0, 0).as_ref() }.unwrap();
    assert_eq!(string(first.kind).unwrap(), "low-resolution");
    assert_eq!(
        (first.page_count, first.place),
        (1, [0.0, 0.0, 600.0, 400.0])
    );
    let gone = c_path(&folder.path().join("gone.pdf"));
    refused(
        check(&gone, &mut ptr::null_mut()),
        ICAS_ERROR_PDF,
        "gone.pdf",
    );
    refused(check(&photo, ptr::null_mut()), ICAS_ERROR_ARGUMENT, "null");
}

#[test]
fn wrong_arguments_are_refused() {
    extern "C" fn cancel(_: *mut c_void, _: *const IcasPdfBand) -> c_int {
        1
    }
    let [plain, screening] = ["dpi = 20", "screen = 'fm'\nplate-dpi = 300"].map(job);
    let pdf = flyer();
    let none = ptr::null_mut::<c_void>();
    unsafe {
        let draw = |job, pdf, page, take| icas_pdf_draw(job, pdf, page, take, none, none.cast());
        refused(
            draw(plain.0, pdf.0, 0, Some(cancel)),
            ICAS_ERROR_CANCELLED,
            "",
        );
        refused(
            draw(plain.0, pdf.0, 99, Some(cancel)),
            ICAS_ERROR_PDF,
            "no page 99",
        );
        refused(draw(plain.0, pdf.0, 1, None), ICAS_ERROR_ARGUMENT, "null");
        refused(
            draw(plain.0, none.cast(), 1, Some(cancel)),
            ICAS_ERROR_ARGUMENT,
            "null",
        );
        refused(
            draw(none.cast(), pdf.0, 1, Some(cancel)),
            ICAS_ERROR_ARGUMENT,
            "null",
        );
        let convert = |job, write| icas_pdf_convert(job, pdf.0, write, None, none, none.cast());
        refused(
            convert(plain.0, Some(full_disk)),
            ICAS_ERROR_OUTPUT,
            "returned 28",
        );
        refused(convert(plain.0, None), ICAS_ERROR_ARGUMENT, "null");
        refused(convert(screening.0, Some(full_disk)), ICAS_ERROR_OPTION, "");

        let mut opened = ptr::null_mut();
        refused(
            icas_pdf_open(ptr::null(), &raw mut opened),
            ICAS_ERROR_ARGUMENT,
            "null",
        );
        refused(
            icas_pdf_open(c"gone.pdf".as_ptr(), &raw mut opened),
            ICAS_ERROR_PDF,
            "gone.pdf",
        );
        refused(
            icas_pdf_open_memory(none, 0, &raw mut opened),
            ICAS_ERROR_PDF,
            "not a PDF",
        );
        assert_eq!(icas_pdf_page_count(opened), 0);
        assert!(icas_pdf_notice(ptr::null(), 0).is_null());
        for (settings, words) in [(c"black = 'heavy'", "black"), (c"spot = 1", "spots")] {
            let mut job = ptr::null_mut();
            let press = press(c"fogra51");
            let made = icas_pdf_job_new(press.0, ptr::null(), settings.as_ptr(), &raw mut job);
            refused(made, ICAS_ERROR_OPTION, words);
        }
    }
}

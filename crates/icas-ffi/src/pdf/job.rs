//! The choices for PDFs.

use std::ffi::c_char;

use icas_sep::Files;
use icas_sep::batch::Batch;
use icas_sep::settings::Settings;

use crate::pointers::{create, free, required, text};
use crate::pool::Threads;
use crate::status::Failure;
use crate::{ICAS_ERROR_OPTION, IcasOptions, IcasPress, IcasStatus};

/// The keys that a job would have to ignore. The press and the options hold the first of them, and
/// the others are about what the caller does with the bands.
const REFUSED_KEYS: &str = "press inks no-cache intent no-bpc cmyk keep-pure model black black-start \
    max-black keep-black keep-gray ink-limit min-dot paper-color simd threads \
    page format compression skip-blank ink-zones reports checks";

/// A press and all the choices for converting and drawing PDFs. It never changes once it is built.
pub struct IcasPdfJob {
    pub(super) batch: Batch,
    pub(super) threads: Threads,
}

/// Builds a job. Null options are the defaults: unless an intent or a black is set, each object keeps
/// its own intent and gets the black that suits it.
///
/// `settings` is null, or the text of a settings file for `icas-sep separate`, such as
/// "spots = 'convert'\nscreen = 'am'\nplate-dpi = 2400". A key that the press or the options stand
/// for is refused, as are page, format, compression, skip-blank, ink-zones, reports and checks.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn icas_pdf_job_new(
    press: *const IcasPress,
    options: *const IcasOptions,
    settings: *const c_char,
    out: *mut *mut IcasPdfJob,
) -> IcasStatus {
    // SAFETY: the caller's pointers are null or valid.
    unsafe {
        create(out, || {
            let press = required(press, "press")?.press.clone();
            let given = IcasOptions::or_default(options);
            let mut settings = match settings.is_null() {
                true => Settings::default(),
                false => parse(text(settings, "settings")?)?,
            };
            settings.intent = given.intent;
            settings.black = given.black;
            let build = || settings.job_for(press, given.options, &mut Files::default());
            let job = given.threads.run(build)?;
            Ok(IcasPdfJob {
                batch: Batch::of_job(settings, job),
                threads: given.threads,
            })
        })
    }
}

/// Frees a job. Null is ignored.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn icas_pdf_job_free(job: *mut IcasPdfJob) {
    // SAFETY: the caller's pointer is null or a handle.
    unsafe { free(job) }
}

fn parse(text: &str) -> Result<Settings, Failure> {
    let settings = Settings::parse(text.as_bytes())?;
    let given = settings.given_keys();
    let mut refused = REFUSED_KEYS.split_whitespace();
    match refused.find(|key| given.iter().any(|given| given == key)) {
        None => Ok(settings),
        Some(key) => {
            let message = format!("{key} is no setting of a PDF job; see icas_pdf_job_new");
            Err(Failure(ICAS_ERROR_OPTION, message))
        }
    }
}

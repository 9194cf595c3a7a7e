//! The choices that shape a separation. They are opaque, so that they can grow.

use std::ffi::{CStr, c_char, c_int};
use std::path::Path;

use icas_profile::{Backend, Black, Cache, Cmyk, Intent, Model, Options, Percent};

use crate::pointers::{create, free, text};
use crate::pool::{Pool, Threads};
use crate::status::{Failure, guard};
use crate::{ICAS_ERROR_OPTION, IcasStatus, pool};

/// The closed form, corrected by a table so that it matches the measured press. The default.
pub const ICAS_MODEL_MEASURED: i32 = 1;
/// The closed form alone: min-ink black, no perceptual intent, no black point compensation.
pub const ICAS_MODEL_ANALYTIC: i32 = 2;

/// White is the paper, and printable colours are matched. The default.
pub const ICAS_INTENT_RELATIVE: i32 = 11;
/// Saturated colours and shadows are compressed, so that they keep their detail.
pub const ICAS_INTENT_PERCEPTUAL: i32 = 12;
/// Colours are matched as measured, so white can take ink.
pub const ICAS_INTENT_ABSOLUTE: i32 = 13;
/// For graphics: sRGB's corners print as solids and two-ink overprints, and their tints stay pure.
pub const ICAS_INTENT_SATURATION: i32 = 14;

/// Two neighbouring inks plus black. The default.
pub const ICAS_BLACK_MIN_INK: i32 = 21;
/// The same until black runs out; then other inks join, for a deeper black.
pub const ICAS_BLACK_HEAVY: i32 = 22;
/// Conventional grey component replacement, from a grey of 20%.
pub const ICAS_BLACK_MEDIUM: i32 = 23;
/// Conventional, with a short black from a grey of 40%.
pub const ICAS_BLACK_LIGHT: i32 = 24;

/// CMYK pixels get a new separation that matches their colours. The default.
pub const ICAS_CMYK_RESEPARATE: i32 = 41;
/// CMYK pixels within the ink limit stay as they are, and the others are brought down to it.
pub const ICAS_CMYK_LIMIT: i32 = 42;
/// CMYK pixels stay as they are, whatever the limits.
pub const ICAS_CMYK_KEEP: i32 = 43;

/// As the ink limit or the black start: the press's or the mode's own.
pub const ICAS_PERCENT_DEFAULT: f64 = -1.0;

/// The choices for a separation. A setter that fails changes nothing.
#[derive(Clone, Default)]
pub struct IcasOptions {
    pub(crate) options: Options,
    pub(crate) threads: Threads,
    /// In a PDF, objects keep their own intent and get the black that suits them, unless one is set.
    pub(crate) intent: Option<Intent>,
    pub(crate) black: Option<Black>,
}

impl IcasOptions {
    /// A copy of a handle, or the defaults for null.
    pub(crate) unsafe fn or_default(options: *const Self) -> Self {
        // SAFETY: the pointer is null or a handle.
        unsafe { options.as_ref() }.cloned().unwrap_or_default()
    }
}

/// The default options, which are the command line's but for having no cache.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn icas_options_new(out: *mut *mut IcasOptions) -> IcasStatus {
    // SAFETY: the caller's pointer is null or valid.
    unsafe { create(out, || Ok(IcasOptions::default())) }
}

/// How colours become inks: an ICAS_MODEL_ constant.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn icas_options_set_model(
    options: *mut IcasOptions,
    model: i32,
) -> IcasStatus {
    let read = || match model {
        ICAS_MODEL_MEASURED => Ok(Model::Measured),
        ICAS_MODEL_ANALYTIC => Ok(Model::Analytic),
        _ => Err(Failure::unknown("ICAS_MODEL_", model)),
    };
    // SAFETY: the caller's pointer is null or a handle.
    unsafe { try_set(options, read, |all, model| all.options.model = model) }
}

/// What happens to colours that the press cannot print: an ICAS_INTENT_ constant.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn icas_options_set_intent(
    options: *mut IcasOptions,
    intent: i32,
) -> IcasStatus {
    let read = || match intent {
        ICAS_INTENT_RELATIVE => Ok(Intent::Relative),
        ICAS_INTENT_PERCEPTUAL => Ok(Intent::Perceptual),
        ICAS_INTENT_ABSOLUTE => Ok(Intent::Absolute),
        ICAS_INTENT_SATURATION => Ok(Intent::Saturation),
        _ => Err(Failure::unknown("ICAS_INTENT_", intent)),
    };
    // SAFETY: the caller's pointer is null or a handle.
    unsafe {
        try_set(options, read, |all, intent| {
            all.options.intent = *all.intent.insert(intent)
        })
    }
}

/// Whether the relative intent scales the source's black to the press's. Default: 1.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn icas_options_set_black_point_compensation(
    options: *mut IcasOptions,
    on: c_int,
) -> IcasStatus {
    // SAFETY: the caller's pointer is null or a handle.
    unsafe {
        set(options, |all| {
            all.options.black_point_compensation = on != 0
        })
    }
}

/// How much of a colour's grey is printed with black ink: an ICAS_BLACK_ constant.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn icas_options_set_black(
    options: *mut IcasOptions,
    black: i32,
) -> IcasStatus {
    let read = || match black {
        ICAS_BLACK_MIN_INK => Ok(Black::MinInk),
        ICAS_BLACK_HEAVY => Ok(Black::Heavy),
        ICAS_BLACK_MEDIUM => Ok(Black::Medium),
        ICAS_BLACK_LIGHT => Ok(Black::Light),
        _ => Err(Failure::unknown("ICAS_BLACK_", black)),
    };
    // SAFETY: the caller's pointer is null or a handle.
    unsafe {
        try_set(options, read, |all, black| {
            all.options.black = *all.black.insert(black)
        })
    }
}

/// The grey at which medium and light black start: 0 to 90, or ICAS_PERCENT_DEFAULT.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn icas_options_set_black_start(
    options: *mut IcasOptions,
    percent: f64,
) -> IcasStatus {
    // SAFETY: the caller's pointer is null or a handle.
    unsafe { set(options, |all| all.options.black_start = optional(percent)) }
}

/// The most black in any pixel: 0 to 100. Default: 100.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn icas_options_set_max_black(
    options: *mut IcasOptions,
    percent: f64,
) -> IcasStatus {
    // SAFETY: the caller's pointer is null or a handle.
    unsafe { set(options, |all| all.options.max_black = Percent(percent)) }
}

/// Whether RGB 0, 0, 0 prints in black ink alone. Default: 0.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn icas_options_set_keep_black(
    options: *mut IcasOptions,
    on: c_int,
) -> IcasStatus {
    // SAFETY: the caller's pointer is null or a handle.
    unsafe { set(options, |all| all.options.keep_black = on != 0) }
}

/// Whether every RGB grey prints in black ink alone, with a smooth hand-over nearby. Default: 0.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn icas_options_set_keep_gray(
    options: *mut IcasOptions,
    on: c_int,
) -> IcasStatus {
    // SAFETY: the caller's pointer is null or a handle.
    unsafe { set(options, |all| all.options.keep_gray = on != 0) }
}

/// What is done with pixels that are CMYK already: an ICAS_CMYK_ constant.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn icas_options_set_cmyk(options: *mut IcasOptions, cmyk: i32) -> IcasStatus {
    let read = || match cmyk {
        ICAS_CMYK_RESEPARATE => Ok(Cmyk::Reseparate),
        ICAS_CMYK_LIMIT => Ok(Cmyk::Limit),
        ICAS_CMYK_KEEP => Ok(Cmyk::Keep),
        _ => Err(Failure::unknown("ICAS_CMYK_", cmyk)),
    };
    // SAFETY: the caller's pointer is null or a handle.
    unsafe { try_set(options, read, |all, cmyk| all.options.cmyk = cmyk) }
}

/// Whether CMYK of one or two inks keeps to those inks on another press, and solids stay solid.
/// Default: 0.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn icas_options_set_keep_pure(
    options: *mut IcasOptions,
    on: c_int,
) -> IcasStatus {
    // SAFETY: the caller's pointer is null or a handle.
    unsafe { set(options, |all| all.options.keep_pure = on != 0) }
}

/// The most ink in any pixel: 100 to 900, or ICAS_PERCENT_DEFAULT.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn icas_options_set_ink_limit(
    options: *mut IcasOptions,
    percent: f64,
) -> IcasStatus {
    // SAFETY: the caller's pointer is null or a handle.
    unsafe { set(options, |all| all.options.ink_limit = optional(percent)) }
}

/// Smaller dots than this are removed: 0 to 50. Default: 0.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn icas_options_set_min_dot(
    options: *mut IcasOptions,
    percent: f64,
) -> IcasStatus {
    // SAFETY: the caller's pointer is null or a handle.
    unsafe { set(options, |all| all.options.min_dot = Percent(percent)) }
}

/// The instruction set: "portable", "avx2", "avx512", "neon", or the default "auto" for the widest.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn icas_options_set_backend(
    options: *mut IcasOptions,
    name: *const c_char,
) -> IcasStatus {
    // SAFETY: the caller's pointers are null or valid.
    unsafe {
        try_set(
            options,
            || backend(text(name, "back end")?),
            |all, backend| all.options.backend = backend,
        )
    }
}

/// A folder in which tables, fitted presses and profiles are kept between runs. Null, the default,
/// means none. The path is in the system's bytes on Unix, and in UTF-8 elsewhere.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn icas_options_set_cache_folder(
    options: *mut IcasOptions,
    folder: *const c_char,
) -> IcasStatus {
    // SAFETY: the caller's pointers are null or valid.
    unsafe {
        try_set(
            options,
            || cache(folder),
            |all, cache| all.options.cache = cache,
        )
    }
}

/// The threads that build tables and fit presses: up to 1024, or the default 0 for one for each CPU.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn icas_options_set_threads(
    options: *mut IcasOptions,
    threads: usize,
) -> IcasStatus {
    // SAFETY: the caller's pointer is null or a handle.
    unsafe {
        try_set(
            options,
            || pool::check(threads),
            |all, threads| all.threads.count = threads,
        )
    }
}

/// Starts threads that are reused: up to 1024, or 0 for one for each CPU. Every call with these
/// options, and every parallel call of a separator or PDF job made with them, then runs on those in
/// place of its own. They end when the options and all those handles have been freed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn icas_options_keep_threads(
    options: *mut IcasOptions,
    threads: usize,
) -> IcasStatus {
    let keep = |all: &mut IcasOptions, pool| all.threads.kept = Some(pool);
    // SAFETY: the caller's pointer is null or a handle.
    unsafe { try_set(options, || Pool::start(threads), keep) }
}

/// Frees options. Null is ignored.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn icas_options_free(options: *mut IcasOptions) {
    // SAFETY: the caller's pointer is null or a handle.
    unsafe { free(options) }
}

unsafe fn set(options: *mut IcasOptions, change: impl FnOnce(&mut IcasOptions)) -> IcasStatus {
    // SAFETY: the pointer is null or a handle.
    unsafe { try_set(options, || Ok(()), |all, ()| change(all)) }
}

/// Reads a value, and keeps the change that it makes if the options are then still in range.
unsafe fn try_set<T>(
    options: *mut IcasOptions,
    read: impl FnOnce() -> Result<T, Failure>,
    change: impl FnOnce(&mut IcasOptions, T),
) -> IcasStatus {
    guard(|| {
        // SAFETY: the pointer is null, or a handle that no other thread is using.
        let options = unsafe { options.as_mut() }.ok_or_else(|| Failure::null("options"))?;
        let mut changed = options.clone();
        change(&mut changed, read()?);
        changed.options.check()?;
        *options = changed;
        Ok(())
    })
}

fn optional(percent: f64) -> Option<Percent> {
    (percent != ICAS_PERCENT_DEFAULT).then_some(Percent(percent))
}

fn backend(name: &str) -> Result<Backend, Failure> {
    if name == "auto" {
        return Ok(Backend::widest());
    }
    Backend::named(name).ok_or_else(|| {
        let names: Vec<_> = Backend::available()
            .into_iter()
            .map(Backend::name)
            .collect();
        let message = format!(
            "this CPU has no back end {name:?}; use auto, {}",
            names.join(", ")
        );
        Failure(ICAS_ERROR_OPTION, message)
    })
}

unsafe fn cache(folder: *const c_char) -> Result<Cache, Failure> {
    if folder.is_null() {
        return Ok(Cache::NONE);
    }
    // SAFETY: a string that is not null ends in NUL.
    match path(unsafe { CStr::from_ptr(folder) }) {
        Some(folder) if !folder.as_os_str().is_empty() => Ok(Cache::in_folder(folder)),
        _ => {
            let message = "the cache folder is empty or not UTF-8; give null for no cache";
            Err(Failure(ICAS_ERROR_OPTION, message.into()))
        }
    }
}

#[cfg(unix)]
pub(crate) fn path(name: &CStr) -> Option<&Path> {
    use std::os::unix::ffi::OsStrExt;
    Some(std::ffi::OsStr::from_bytes(name.to_bytes()).as_ref())
}

#[cfg(not(unix))]
pub(crate) fn path(name: &CStr) -> Option<&Path> {
    name.to_str().ok().map(Path::new)
}

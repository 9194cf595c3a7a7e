//! What `separate` prints: a few lines for people, or JSON for scripts.

use icas_profile::Percent;
use serde_json::{Value, json};

use super::plan::Item;
use crate::cli::Result;
use crate::cli::args::{BLACKS, INTENTS, MODELS, letters, word_for};
use crate::cli::console::rounded;
use crate::{Job, Summary};

fn ink_limit(job: &Job) -> Percent {
    job.options().ink_limit.unwrap_or(job.press().ink_limit())
}

fn mean_total(summary: &Summary) -> f64 {
    summary.coverage.iter().map(|ink| ink.0).sum()
}

pub(super) fn lines(job: &Job, item: &Item, summary: &Summary) -> [String; 7] {
    let (press, options) = (job.press(), job.options());
    let files: Vec<_> = summary
        .files
        .iter()
        .map(|file| file.to_string_lossy())
        .collect();
    let dpi = match summary.dpi.map(|dpi| dpi.map(|each| rounded(each, 2))) {
        Some([x, y]) if x == y => format!("{x} dpi"),
        Some([x, y]) => format!("{x} x {y} dpi"),
        None => "72 dpi (the image gives none)".into(),
    };
    let coverage: Vec<_> = (press.inks().iter().zip(&summary.coverage))
        .map(|(ink, mean)| format!("{} {mean:.1}", ink.name()))
        .collect();
    [
        format!("{} -> {}", item.input.display(), files.join(", ")),
        format!(
            "  size       {} x {} pixels, {} bits, {dpi}",
            summary.width,
            summary.height,
            summary.depth.bits()
        ),
        format!("  source     {}", summary.source),
        format!(
            "  press      {} ({}), {} model",
            press.name(),
            letters(press),
            word_for(MODELS, options.model)
        ),
        format!("  coverage   {}", coverage.join(", ")),
        format!(
            "  total ink  mean {:.1}%, highest {:.1}, limit {}",
            mean_total(summary),
            summary.highest_total_ink,
            ink_limit(job)
        ),
        format!(
            "  time       {:.3} s, {} back end",
            summary.elapsed.as_secs_f64(),
            options.backend
        ),
    ]
}

/// What all the files share.
pub(super) fn of_job(job: &Job) -> Value {
    let (press, options) = (job.press(), job.options());
    json!({
        "press": press.name(),
        "inks": press.inks().iter().map(|ink| ink.name()).collect::<Vec<_>>(),
        "ink_limit": ink_limit(job).0,
        "model": word_for(MODELS, options.model),
        "intent": word_for(INTENTS, options.intent),
        "black": word_for(BLACKS, options.black),
        "simd": options.backend.name(),
        "threads": rayon::current_num_threads(),
        "warnings": press.warnings(),
    })
}

pub(super) fn of_file(job: &Job, item: &Item, outcome: &Result<Summary>) -> Value {
    let input = item.input.to_string_lossy();
    let summary = match outcome {
        Ok(summary) => summary,
        Err(failure) => return json!({"input": input, "ok": false, "error": failure.to_string()}),
    };
    let coverage: Vec<_> = (job.press().inks().iter().zip(&summary.coverage))
        .map(|(ink, mean)| json!({"ink": ink.name(), "mean": rounded(mean.0, 3)}))
        .collect();
    json!({
        "input": input,
        "ok": true,
        "outputs": summary.files.iter().map(|file| file.to_string_lossy()).collect::<Vec<_>>(),
        "width": summary.width,
        "height": summary.height,
        "depth": summary.depth.bits(),
        "dpi": summary.dpi,
        "source": summary.source,
        "coverage": coverage,
        "mean_total_ink": rounded(mean_total(summary), 3),
        "highest_total_ink": rounded(summary.highest_total_ink.0, 3),
        "seconds": rounded(summary.elapsed.as_secs_f64(), 4),
        "warnings": summary.notices,
    })
}

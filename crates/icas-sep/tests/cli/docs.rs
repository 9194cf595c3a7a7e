//! Runs the commands that the README and the docs show.
//!
//! Every `sh` block of a page runs, in order, in one folder that holds `testdata`. Lines that build
//! or test the project are left to CI, and a `console` block is only an illustration.

#![cfg(unix)]

use std::path::{Path, PathBuf};
use std::{env, fs};

use crate::support::{Run, Shop, testdata};

fn pages() -> Vec<PathBuf> {
    let docs = fs::read_dir(testdata("../docs"))
        .unwrap()
        .map(|entry| entry.unwrap().path());
    docs.filter(|path| path.extension().is_some_and(|end| end == "md"))
        .chain([testdata("../README.md")])
        .collect()
}

fn blocks(page: &Path) -> Vec<String> {
    let text = fs::read_to_string(page)
        .unwrap()
        .replace("cargo run --release -- ", "icas-sep ");
    let blocks = text
        .split("```")
        .skip(1)
        .step_by(2)
        .filter_map(|block| block.strip_prefix("sh\n"));
    let is_ours = |line: &&str| {
        !["cargo ", "tools/", ".ci/", "bash .ci/"]
            .iter()
            .any(|start| line.starts_with(start))
    };
    blocks
        .filter(|block| block.contains("icas-sep "))
        .map(|block| block.lines().filter(is_ours).collect::<Vec<_>>().join("\n"))
        .collect()
}

fn run(page: &Path, keep: impl Fn(&str) -> bool) -> usize {
    let shop = Shop::new();
    std::os::unix::fs::symlink(testdata(""), shop.path("testdata")).unwrap();
    let binary = Path::new(env!("CARGO_BIN_EXE_icas-sep"))
        .parent()
        .unwrap()
        .to_owned();
    let path = env::join_paths(
        [binary]
            .into_iter()
            .chain(env::split_paths(&env::var_os("PATH").unwrap())),
    )
    .unwrap();
    let blocks: Vec<String> = blocks(page)
        .into_iter()
        .filter(|block| keep(block))
        .collect();
    for block in &blocks {
        let mut shell = shop.program("sh", "-ec");
        shell.arg(block).env("PATH", &path).env(
            "ICAS_CACHE_DIR",
            Path::new(env!("CARGO_TARGET_TMPDIR")).join("cache"),
        );
        Run::of(&mut shell).succeeds();
    }
    blocks.len()
}

#[test]
fn the_commands_work() {
    assert!(
        pages()
            .iter()
            .map(|page| run(page, |block| !block.contains("parallel ")))
            .sum::<usize>()
            > 10
    );
}

#[test]
#[ignore = "needs GNU parallel"]
fn so_do_those_for_gnu_parallel() {
    assert!(run(&testdata("../docs/print-shop.md"), |_| true) > 5);
}

#[test]
fn every_link_leads_somewhere() {
    for page in pages() {
        let text = fs::read_to_string(&page).unwrap();
        let targets = text
            .split("](")
            .skip(1)
            .filter_map(|rest| rest.split([')', '#']).next());
        for target in targets.filter(|target| !target.contains("://")) {
            assert!(
                page.with_file_name(target).exists(),
                "{} links to {target}",
                page.display()
            );
        }
    }
}

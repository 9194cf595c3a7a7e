//! All the files of a job get their names together, or none does.

use crate::support::{QUICK, Run, Shop};

/// Pages that are filled with one grey, each a tenth of an inch square unless `last` gives the last
/// one's side in points.
fn pdf(pages: usize, gray: f64, last: usize) -> String {
    let drawing = format!("{gray} g 0 0 9999 9999 re f");
    let kids: String = (0..pages)
        .map(|page| format!("{} 0 R ", page + 4))
        .collect();
    let mut objects = vec![
        "<< /Type /Catalog /Pages 2 0 R >>".to_owned(),
        format!("<< /Type /Pages /Count {pages} /Kids [{kids}] >>"),
        format!(
            "<< /Length {} >>\nstream\n{drawing}\nendstream",
            drawing.len()
        ),
    ];
    objects.extend((1..=pages).map(|page| {
        let side = if page == pages { last } else { 7 };
        format!("<< /Type /Page /Parent 2 0 R /MediaBox [0 0 {side} {side}] /Contents 3 0 R >>")
    }));
    let mut file = String::from("%PDF-1.4\n");
    let mut table = format!("xref\n0 {}\n0000000000 65535 f \n", objects.len() + 1);
    for (number, object) in (1..).zip(&objects) {
        table += &format!("{:010} 00000 n \n", file.len());
        file += &format!("{number} 0 obj\n{object}\nendobj\n");
    }
    let trailer = format!("trailer\n<< /Size {} /Root 1 0 R >>", objects.len() + 1);
    format!("{file}{table}{trailer}\nstartxref\n{}\n%%EOF\n", file.len())
}

/// A shop that has separated six pages into `out`.
fn after_six_pages() -> Shop {
    let shop = Shop::new();
    shop.write("six.pdf", pdf(6, 0.2, 7));
    std::fs::create_dir(shop.path("out")).unwrap();
    shop.quick("six.pdf -o out/job.tif").succeeds();
    shop
}

fn contents(shop: &Shop) -> Vec<(Vec<u8>, String)> {
    let read = |name: String| (shop.read(&format!("out/{name}")), name);
    shop.list("out").into_iter().map(read).collect()
}

#[test]
fn three_pages_over_six_name_the_stale_ones() {
    let shop = after_six_pages();
    shop.write("three.pdf", pdf(3, 0.6, 7));
    let run = shop.quick("three.pdf -o out/job.tif --force");
    run.succeeds()
        .says(&["pages 4 to 6 are stale", "job-4.tif"]);
}

#[test]
#[cfg(unix)]
fn a_last_page_that_has_no_room_leaves_the_old_set() {
    let shop = after_six_pages();
    let old = contents(&shop);
    shop.write("new.pdf", pdf(6, 0.6, 200));
    let mut limited = shop.program("sh", "-c");
    let job = format!("separate {QUICK} --no-cache new.pdf -o out/job.tif --force");
    limited.arg(format!("ulimit -f 200 && exec \"$0\" {job}"));
    Run::of(limited.arg(env!("CARGO_BIN_EXE_icas-sep"))).fails(1, &["no room", "job-6.tif"]);
    assert!(contents(&shop) == old);
}

#[test]
#[cfg(unix)]
fn a_signal_between_pages_leaves_the_old_set() {
    let shop = after_six_pages();
    let old = contents(&shop);
    // So many pages cannot all stay open, and the earlier ones get hidden names.
    shop.write("new.pdf", pdf(5000, 0.6, 7));
    let job = format!("separate {QUICK} new.pdf -o out/job.tif --force");
    let mut job = shop.command(&job).spawn().unwrap();
    while shop.list("out").len() == old.len() {
        assert!(job.try_wait().unwrap().is_none());
        std::thread::sleep(std::time::Duration::from_millis(2));
    }
    Run::of(shop.program("sh", "-c").arg(format!("kill {}", job.id()))).succeeds();
    assert!(!job.wait().unwrap().success());
    assert!(contents(&shop) == old);
}

#[test]
fn of_two_racing_jobs_one_writes_every_page() {
    let shop = Shop::new();
    std::fs::create_dir(shop.path("out")).unwrap();
    let start = |gray| {
        shop.write(format!("{gray}.pdf"), pdf(40, gray, 7));
        let job = format!("separate {QUICK} {gray}.pdf -o out/job.tif");
        shop.command(&job).spawn().unwrap()
    };
    let mut codes = [0.2, 0.6]
        .map(start)
        .map(|job| job.wait_with_output().unwrap().status.code());
    codes.sort();
    assert_eq!(codes, [Some(0), Some(1)]);
    let pages = contents(&shop);
    assert_eq!(pages.len(), 40);
    assert!(pages.iter().all(|(bytes, _)| *bytes == pages[0].0));
}

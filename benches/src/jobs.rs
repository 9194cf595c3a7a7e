//! Made-up PDF jobs of any length.

use std::fs::File;
use std::io::{BufWriter, Seek, Write};
use std::path::Path;

/// Writes pages that each have 200 coloured boxes and an RGB image of their own, `side` pixels square.
pub fn write_job(path: &Path, pages: usize, side: usize) {
    let mut file = BufWriter::new(File::create(path).expect("a file"));
    let mut offsets = String::new();
    let mut number = 0;
    let mut put = |file: &mut BufWriter<File>, dict: &str, data: Option<&[u8]>| {
        number += 1;
        offsets += &format!("{:010} 00000 n \n", file.stream_position()?);
        match data {
            Some(data) => {
                writeln!(file, "{number} 0 obj<<{dict}/Length {}>>stream", data.len())?;
                file.write_all(data)?;
                writeln!(file, "\nendstream endobj")
            }
            None => writeln!(file, "{number} 0 obj<<{dict}>>endobj"),
        }
    };
    let mut random = fastrand::Rng::with_seed(1);
    let kids: String = (0..pages)
        .map(|page| format!("{} 0 R ", 3 + 3 * page))
        .collect();
    let written = (|| {
        writeln!(file, "%PDF-1.6")?;
        put(&mut file, "/Type/Catalog/Pages 2 0 R", None)?;
        put(
            &mut file,
            &format!("/Type/Pages/Kids[{kids}]/Count {pages}/MediaBox[0 0 595 842]"),
            None,
        )?;
        for page in 0..pages {
            let [content, image] = [4, 5].map(|first| first + 3 * page);
            let entries = format!(
                "/Type/Page/Parent 2 0 R/Contents {content} 0 R/Resources<</XObject<</I {image} 0 R>>>>"
            );
            put(&mut file, &entries, None)?;
            let mut boxes = "q 400 0 0 400 90 400 cm /I Do Q\n".to_owned();
            for place in 0..200 {
                let [r, g, b] = [(); 3].map(|()| random.f32());
                boxes += &format!(
                    "{r:.3} {g:.3} {b:.3} rg {} {} 20 20 re f\n",
                    25 * (place % 20),
                    25 * (place / 20)
                );
            }
            put(&mut file, "", Some(boxes.as_bytes()))?;
            let ramp = |at: usize| {
                ((at / 3 % side) * (at % 3 + 1) * 80 / side + at / 3 / side % 64 + page) as u8
            };
            let pixels: Vec<u8> = (0..3 * side * side).map(ramp).collect();
            let entries = format!(
                "/Subtype/Image/Width {side}/Height {side}/ColorSpace/DeviceRGB/BitsPerComponent 8"
            );
            put(&mut file, &entries, Some(&pixels))?;
        }
        file.stream_position()
    })();
    let start = written.expect("room for the job");
    let size = 3 + 3 * pages;
    let end = format!(
        "xref\n0 {size}\n0000000000 65535 f \n{offsets}trailer<</Size {size}/Root 1 0 R>>\nstartxref\n{start}\n%%EOF\n"
    );
    file.write_all(end.as_bytes())
        .and_then(|()| file.flush())
        .expect("room for the job");
}

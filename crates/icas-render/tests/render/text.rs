//! Fonts and text modes.

use icas_pdf::Concern;

use crate::support::{Job, job, stream};

fn in_helvetica(content: &str) -> Job {
    job(content).resources("/Font<</F<</Type/Font/Subtype/Type1/BaseFont/Helvetica-Bold>>>>")
}

/// Each `a` is a square of half an em, and advances by one.
fn in_squares(content: &str) -> Job {
    let font = "/Type/Font/Subtype/Type3/FontBBox[0 0 10 10]/FontMatrix[.1 0 0 .1 0 0]/FirstChar 97/LastChar 97\
        /Widths[10]/Encoding<</Differences[97/box]>>/CharProcs<</box 5 0 R>>";
    let glyph = stream("", "10 0 0 0 5 5 d1 1 0 0 rg 0 0 5 5 re f");
    job(content)
        .resources(&format!("/Font<</F<<{font}>>>>"))
        .object(glyph)
}

#[test]
fn a_font_that_is_not_embedded_is_replaced_with_a_warning() {
    let plates = in_helvetica("BT /F 90 Tf 10 20 Td (I) Tj ET").draw();
    assert!(plates.is_black(22.0, 50.0) && !plates.is_black(35.0, 50.0));
    assert_eq!(
        plates.concerns,
        [Concern::FontMissing("Helvetica-Bold".into())]
    );
}

#[test]
fn a_damaged_font_is_an_error() {
    for (key, program) in [
        ("FontFile2", "\u{1}\0\u{4}\u{1} no font"),
        ("FontFile", "%!PS-AdobeFont"),
        ("FontFile3", ""),
    ] {
        let font = format!(
            "/Subtype/Type1/BaseFont/Brand/FirstChar 72/LastChar 72/Widths[700]/FontDescriptor<</Flags 4/{key} 5 0 R>>"
        );
        let broken = job("BT /F 90 Tf (H) Tj ET").resources(&format!("/Font<</F<<{font}>>>>"));
        let refusal = broken.object(stream("", program)).refusal();
        assert!(
            refusal.starts_with("page 1") && refusal.contains("Brand"),
            "{refusal}"
        );
    }
}

#[test]
fn text_is_stroked_hidden_and_used_to_clip() {
    let draw = |mode: u8, after: &str| {
        in_helvetica(&format!("BT /F 90 Tf {mode} Tr 10 20 Td (I) Tj ET {after}")).draw()
    };
    let stroked = draw(1, "");
    assert!(stroked.black_pixels() > 100 && !stroked.is_black(22.0, 50.0));
    assert_eq!(draw(3, "").black_pixels(), 0);
    assert_eq!(draw(7, "0 0 100 100 re f").tones, draw(0, "").tones);
}

#[test]
fn spacing_scale_and_rise_move_glyphs() {
    let plates = in_squares(
        "BT /F 10 Tf 200 Tz 2 Tc 30 Ts [(a) -1000 (a)] TJ 0 Ts 20 TL 0 70 Td 0 0 (aa) \" ET",
    )
    .draw();
    for [x, y] in [[9.0, 32.0], [45.0, 32.0], [1.0, 52.0], [21.0, 52.0]] {
        assert!(plates.is_black(x, y), "{x}, {y}");
    }
    assert_eq!(plates.black_pixels(), 4 * 50);
}

#[test]
fn a_type_3_glyph_takes_the_colour_and_the_opacity_of_its_text() {
    let job =
        in_squares("/H gs 0 1 0 0 k BT /F 40 Tf (a) Tj ET").resources("/ExtGState<</H<</ca .5>>>>");
    job.kept().draw().assert([9.0, 9.0], &[0.0, 50.0, 0.0, 0.0]);
}

#[test]
fn vertical_writing_runs_down() {
    let glyphs = "/Subtype/CIDFontType2/BaseFont/Arial/CIDSystemInfo<</Registry(Adobe)/Ordering(Japan1)/Supplement 2>>";
    let font = format!(
        "/Font<</F<</Subtype/Type0/BaseFont/Arial/Encoding/UniJIS-UTF16-V/DescendantFonts[<<{glyphs}>>]>>>>"
    );
    let draw = |text: &str| {
        job(format!("BT /F 30 Tf 50 95 Td <{text}> Tj ET"))
            .resources(&font)
            .draw()
    };
    let one = draw("0048");
    let two = draw("00480048");
    let below = 30 * 100;
    assert!(one.black_pixels() > 50);
    assert_eq!(
        two.tones[3][below + 500..2 * below + 500],
        one.tones[3][500..below + 500]
    );
    assert!(
        draw("65E5")
            .concerns
            .contains(&Concern::GlyphsMissing("Arial".into()))
    );
}

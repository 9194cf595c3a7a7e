//! Files that were saved again by adding to their end. The old revision must never print.

use crate::support::*;

const OLD: &str = "1 0 0 0 k 0 0 9 9 re f";
const NEW: &str = "0 1 0 0 k 0 0 9 9 re f";

fn original() -> Vec<u8> {
    page("", OLD).bytes()
}

fn previous() -> usize {
    memchr::memmem::find(&original(), b"xref").unwrap()
}

fn add_object(file: &mut Vec<u8>, number: usize, body: &[u8]) -> usize {
    let place = file.len();
    file.extend([format!("{number} 0 obj\n").as_bytes(), body, b"\nendobj\n"].concat());
    place
}

fn add_table(file: &mut Vec<u8>, row: &str) {
    let trailer = format!("trailer\n<</Size 5/Root 1 0 R/Prev {}>>", previous());
    file.extend(
        format!(
            "xref\n4 1\n{row} \n{trailer}\nstartxref\n{}\n%%EOF\n",
            file.len()
        )
        .bytes(),
    );
}

/// The content is replaced, and a table says so.
fn updated() -> Vec<u8> {
    let mut file = original();
    let place = add_object(&mut file, 4, &stream("", NEW));
    add_table(&mut file, &format!("{place:010} 00000 n"));
    file
}

/// The page is replaced from within an object stream.
fn updated_in_a_stream() -> Vec<u8> {
    let mut file = original();
    let content = add_object(&mut file, 5, &stream("", NEW));
    let members = "3 0 <</Type/Page/Parent 2 0 R/Contents 5 0 R>>";
    let packed = add_object(&mut file, 6, &stream("/Type/ObjStm/N 1/First 4", members));
    let row = |kind: u8, place: usize| [kind, (place >> 8) as u8, place as u8];
    let rows = [row(2, 6), row(1, content), row(1, packed)].concat();
    let entries = format!(
        "/Type/XRef/W[1 2 0]/Index[3 1 5 2]/Size 8/Root 1 0 R/Prev {}",
        previous()
    );
    let start = add_object(&mut file, 7, &stream(&entries, rows));
    file.extend(format!("startxref\n{start}\n%%EOF\n").bytes());
    file
}

/// Whether the new revision prints, or `None` if the file is refused.
fn prints_new(file: Vec<u8>) -> Option<bool> {
    let colors = convert(file, cmyk(), |_| {}).ok()?.colors();
    Some(colors == [inks("CMYK", [0.0, 1.0, 0.0, 0.0])])
}

#[test]
fn the_newest_revision_wins_however_the_index_is_damaged() {
    for file in [updated(), updated_in_a_stream()] {
        let start = memchr::memmem::rfind(&file, b"startxref").unwrap();
        let variants = [
            file.clone(),
            [b"Content-Type: application/pdf\r\n\r\n", &file[..]].concat(),
            [&file[..], b"\0\0\0<html>mail</html>"].concat(),
            [&file[..9], b"% shifted\n", &file[9..]].concat(),
            replaced(&file, "/Prev ", "/Prev 9"),
            replaced(&file, "startxref\n", "startxref\n1"),
            [
                &file[..start],
                format!("startxref\n{}\n%%EOF", previous()).as_bytes(),
            ]
            .concat(),
        ];
        for (index, variant) in variants.into_iter().enumerate() {
            assert_eq!(prints_new(variant), Some(true), "{index}");
        }
    }
}

#[test]
fn a_file_cut_inside_its_last_update_is_refused() {
    for file in [updated(), updated_in_a_stream()] {
        let start = memchr::memmem::rfind(&file, b"startxref").unwrap();
        for length in original().len() + 1..file.len() {
            let printed = prints_new(file[..length].to_vec());
            // With only the last lines gone, all of the update is still there.
            assert!(
                printed.is_none() || (length > start && printed == Some(true)),
                "{length}"
            );
        }
    }
}

#[test]
fn an_object_that_an_update_deleted_or_spoilt_does_not_come_back() {
    let mut deleted = original();
    add_table(&mut deleted, "0000000000 00001 f");
    let spoilt = [("4 0 obj", "4 0 ob?"), ("<</Length", "<<(Length")];
    for file in spoilt.map(|(old, new)| replaced(&updated(), old, new)) {
        assert_eq!(prints_new(file), None);
    }
    assert_eq!(prints_new(deleted), None);
}

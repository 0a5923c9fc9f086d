//! Tests that apply to every format.

mod fixtures;
mod fuzz;
mod limits;
mod samples;
mod variants;

use super::*;

#[test]
fn each_format_finds_its_own_row() {
    for (index, format) in Format::all().enumerate() {
        assert_eq!(format as usize, index);
    }
}

#[test]
fn other_files_are_refused_with_the_formats_that_open() {
    let error = read(b"Dear students,").unwrap_err().to_string();
    assert!(error.contains("not a net") && error.contains(".ron"), "{error}");
    assert!(read(b" \n").unwrap_err().to_string().contains("empty"));
    assert!(read(br"{\rtf1 Net()}").unwrap_err().to_string().contains("plain text"));
}

#[test]
fn the_content_tells_the_format_and_errors_name_the_file() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("my net.PNML");
    save(&Net::default(), &path).unwrap();
    assert_eq!(open(&path).unwrap().format, Format::Native);
    std::fs::write(&path, "Net(\n  nmae: \"x\")").unwrap();
    let error = open(&path).unwrap_err().to_string();
    assert!(error.contains("my net.PNML, line 2, column 3: "), "{error}");
}

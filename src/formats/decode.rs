//! Decodes a file's bytes to text with `\n` line ends, in the same way for every format.

use std::borrow::Cow;
use std::path::Path;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::{FileError, Omissions, disk};

/// The largest file that is read, in bytes.
pub const SIZE_LIMIT: usize = 256 << 20;

pub fn decode<'a>(bytes: &'a [u8], omissions: &mut Omissions) -> Result<Cow<'a, str>, FileError> {
    if bytes.len() > SIZE_LIMIT {
        return Err(too_large());
    }
    let (encoding, bytes) = match Encoding::for_bom(bytes) {
        Some((encoding, length)) => (encoding, &bytes[length..]),
        None => (guess_encoding(bytes, omissions), bytes),
    };
    let (text, damaged) = encoding.decode_without_bom_handling(bytes);
    if damaged {
        let offset = text.find(char::REPLACEMENT_CHARACTER).unwrap_or_default();
        return Err(FileError::new(format!("the text is not valid {}", encoding.name()))
            .at_offset(&text, offset)
            .help("Save the file again as UTF-8"));
    }
    Ok(if text.contains('\r') {
        text.replace("\r\n", "\n").replace('\r', "\n").into()
    } else {
        text
    })
}

/// Reads a file as text, without reporting a guessed encoding.
pub fn read_text(path: &Path) -> Result<String, FileError> {
    let bytes = disk::read(path)?;
    let text = decode(&bytes, &mut Omissions::default());
    text.map(Cow::into_owned).map_err(|error| error.in_file(path))
}

pub fn too_large() -> FileError {
    FileError::new(format!("the file is larger than the limit of {} MiB", SIZE_LIMIT >> 20))
        .help("Check that it is the net you meant to open")
}

fn guess_encoding(bytes: &[u8], omissions: &mut Omissions) -> &'static Encoding {
    // Every format begins with an ASCII character, which UTF-16 pairs with a zero.
    match bytes {
        [1..=0x7f, 0, ..] => return UTF_16LE,
        [0, 1..=0x7f, ..] => return UTF_16BE,
        _ => {}
    }
    let is_utf8 = str::from_utf8(bytes).is_ok();
    match declared_encoding(bytes) {
        // Editors convert a file to UTF-8 and leave its declaration, and accented text in another
        // encoding is almost never valid UTF-8. Text in a seven-bit encoding always is.
        Some(declared) if !is_utf8 || !declared.is_ascii_compatible() => declared,
        _ if is_utf8 => UTF_8,
        _ => {
            omissions.note("The file is not UTF-8 and was read as Windows-1252; check its accents");
            WINDOWS_1252
        }
    }
}

/// Returns the encoding that an XML declaration names, unless it is a form of Unicode.
fn declared_encoding(bytes: &[u8]) -> Option<&'static Encoding> {
    let rest = bytes.trim_ascii_start().strip_prefix(b"<?xml")?;
    let declaration = str::from_utf8(rest.split(|&byte| byte == b'>').next()?).ok()?;
    let label = declaration.split_once("encoding")?.1.split(['"', '\'']).nth(1)?;
    Encoding::for_label_no_replacement(label.as_bytes())
        .filter(|encoding| encoding.output_encoding() != UTF_8)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn decoded(bytes: &[u8]) -> (String, usize) {
        let mut omissions = Omissions::default();
        (decode(bytes, &mut omissions).unwrap().into_owned(), omissions.into_vec().len())
    }

    #[test]
    fn every_form_of_unicode_gives_the_same_text() {
        for bom in ["", "\u{feff}"] {
            let text = format!("{bom}\r\nWärme\r待ち\n");
            let little: Vec<_> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
            let big: Vec<_> = text.encode_utf16().flat_map(u16::to_be_bytes).collect();
            for bytes in [text.as_bytes(), &little, &big] {
                assert_eq!(decoded(bytes), ("\nWärme\n待ち\n".into(), 0));
            }
        }
    }

    #[test]
    fn a_declared_encoding_is_used_unless_the_file_was_converted() {
        let ending = |encoding: &str, body: &[u8]| {
            let head = format!("\n<?xml version='1.0' encoding='{encoding}'?>");
            let (text, reports) = decoded(&[head.as_bytes(), body].concat());
            (text[head.len()..].to_owned(), reports)
        };
        assert_eq!(ending("ISO-8859-1", b"W\xe4rme"), ("Wärme".into(), 0));
        assert_eq!(ending("ISO-8859-2", b"\xb3"), ("ł".into(), 0));
        assert_eq!(ending("ISO-8859-1", "Wärme".as_bytes()), ("Wärme".into(), 0));
        assert_eq!(ending("UTF-16", b"plain"), ("plain".into(), 0));
        assert_eq!(ending("UTF-8", b"\x80"), ("€".into(), 1));
    }

    #[test]
    fn damaged_unicode_is_refused_with_its_line() {
        let error = decode(b"\xef\xbb\xbfa\nb\xff", &mut Omissions::default()).unwrap_err();
        assert!(error.to_string().starts_with("line 2, column 2"), "{error}");
    }
}

//! Bytes to text.

use ma_tools_pddl::{Source, decode};

const TEXT: &str = "; crêpe\n(flip pan)\n";

#[test]
fn every_encoding_and_line_end_gives_the_same_text() {
    for line_end in ["\n", "\r\n", "\r"] {
        let text = TEXT.replace('\n', line_end);
        assert_eq!(decode(&text.chars().map(|letter| letter as u8).collect::<Vec<_>>()), TEXT, "Latin-1");
        for text in [format!("\u{feff}{text}"), text] {
            assert_eq!(decode(text.as_bytes()), TEXT);
            assert_eq!(decode(&text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>()), TEXT);
            assert_eq!(decode(&text.encode_utf16().flat_map(u16::to_be_bytes).collect::<Vec<_>>()), TEXT);
            assert_eq!(Source::new("memory", text).text(), TEXT);
        }
    }
}

#[test]
fn a_file_is_read_or_named_in_the_error() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("mon problème.pddl");
    assert!(Source::read(&path).unwrap_err().to_string().contains("mon problème.pddl"));
    std::fs::write(&path, TEXT).unwrap();
    assert_eq!(Source::read(&path).unwrap().text(), TEXT);
}

//! A formula reads the same however it was saved.

use std::{fs, io::Write};

use liblzma::stream::{LzmaOptions, Stream};
use maxcert_common::{Output, wcnf};

const CLEAN: &str = "h 1 -2 0\n3 2 0\n5 -1 0\n";

fn read(bytes: &[u8]) -> Result<String, String> {
    let (formula, _) = wcnf::read(bytes).map_err(|error| error.to_string())?;
    let mut text = Vec::new();
    wcnf::write(&formula, &mut text).unwrap();
    Ok(String::from_utf8(text).unwrap())
}

fn compressed(ending: &str, bytes: &[u8]) -> Vec<u8> {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join(format!("file.{ending}"));
    let mut output = Output::create(&path).unwrap();
    output.write_all(bytes).unwrap();
    output.commit().unwrap();
    fs::read(path).unwrap()
}

#[test]
fn editors_and_old_tools_change_nothing() {
    let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| {
        text.encode_utf16().flat_map(bytes).collect::<Vec<_>>()
    };
    let with_bom = format!("\u{feff}{CLEAN}");
    let files = [
        format!("c{{\ncc \"a\": 1\nc}}\n{CLEAN}").into_bytes(),
        CLEAN.replace(' ', "\t").into(),
        CLEAN.replace(' ', "   ").replace('\n', " \n  ").into(),
        CLEAN.replace('\n', "\r\n").into(),
        CLEAN.replace('\n', "\r").into(),
        CLEAN.replace('\n', " c note\n").into(),
        CLEAN.trim_end().into(),
        format!("{CLEAN}%\n0\n\n").into(),
        format!("{CLEAN}\x1a").into(),
        [b"c caf\xe9\n", CLEAN.as_bytes()].concat(),
        utf16(&with_bom, u16::to_le_bytes),
        utf16(&with_bom, u16::to_be_bytes),
        utf16(CLEAN, u16::to_le_bytes),
        with_bom.into(),
        b"p wcnf 2 3 9\n9 1 -2 0 3 2 0\n5 -1 0".into(),
    ];
    for file in files {
        assert_eq!(read(&file).as_deref(), Ok(CLEAN), "{}", file.escape_ascii());
    }
}

#[test]
fn compression_is_told_by_content_and_a_cut_is_an_error() {
    for ending in ["gz", "xz", "bz2", "zst"] {
        let whole = compressed(ending, CLEAN.as_bytes());
        assert_eq!(read(&whole).as_deref(), Ok(CLEAN));
        assert_eq!(read(&whole.repeat(2)), Ok(CLEAN.repeat(2)), "{ending}");
        let padded = [&whole[..], &[0; 509]].concat();
        assert_eq!(read(&padded.repeat(2)), Ok(CLEAN.repeat(2)), "{ending}");
        assert!(
            read(&[&padded[..], b"1 1 0"].concat()).unwrap_err().contains("cut off or damaged")
        );
        for length in 6..whole.len() {
            let error = read(&whole[..length]).unwrap_err();
            assert!(
                error.starts_with("line ") && error.contains("cut off or damaged"),
                "{ending} {length}: {error}"
            );
        }
    }
}

#[test]
fn lzma_is_read_up_to_the_largest_window() {
    let stream = Stream::new_lzma_encoder(&LzmaOptions::new_preset(0).unwrap()).unwrap();
    let mut encoder = liblzma::write::XzEncoder::new_stream(Vec::new(), stream);
    encoder.write_all(CLEAN.as_bytes()).unwrap();
    let mut file = encoder.finish().unwrap();
    assert_eq!(read(&file).as_deref(), Ok(CLEAN));
    assert!(read(&file[..file.len() - 1]).unwrap_err().contains("cut off or damaged"));
    file[1..5].copy_from_slice(&(3u32 << 30).to_le_bytes());
    assert!(read(&file).unwrap_err().contains("a window of more than 2 GiB"));
}

#[test]
fn zstd_has_a_checksum_and_is_read_up_to_the_largest_window() {
    let mut file = compressed("zst", CLEAN.as_bytes());
    // The sixth byte has the window's logarithm, less 10, above three bits of fraction.
    file[5] = (31 - 10) << 3;
    assert_eq!(read(&file).as_deref(), Ok(CLEAN));
    let weight = file.iter().position(|&byte| byte == b'5').unwrap();
    file[weight] = b'6';
    assert!(read(&file).unwrap_err().contains("cut off or damaged"));
    file[5] = (32 - 10) << 3;
    assert!(read(&file).unwrap_err().contains("a window of more than 2 GiB"));
}

#[test]
fn a_file_that_expands_without_end_is_refused() {
    for (ending, factor) in [("zst", 250), ("gz", 50)] {
        let comments = compressed(ending, format!("c{}\n", " ".repeat(1 << 20)).as_bytes());
        let error = read(&comments.repeat(300)).unwrap_err();
        assert!(error.contains(&format!("expands more than {factor} times")), "{error}");
    }
}

#[test]
fn lines_are_counted_across_buffers_and_line_ends() {
    for ending in ["\n", "\r\n", "\r"] {
        let text = format!("1 1 0{ending}").repeat(40_000) + "x";
        assert!(read(text.as_bytes()).unwrap_err().starts_with("line 40001: "));
    }
}

#[test]
fn plain_lines_cannot_hide_in_a_comment_in_utf16() {
    let start =
        "\u{feff}1 1 0\nc 不上“0 ".encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>();
    assert_eq!(read(&start).as_deref(), Ok("1 1 0\n"));
    let error = read(&[&start[..], b"\n1 -1 0\n"].concat()).unwrap_err();
    assert!(error.ends_with("the file starts as UTF-16, but has plain lines too"), "{error}");
}

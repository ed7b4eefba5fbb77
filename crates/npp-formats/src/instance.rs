//! The instance format: one integer a line, and `#` starts a comment.

use std::path::{Path, PathBuf};

use npp_core::{BigUint, Instance, InstanceError, Numbers};

use crate::files::decode_all;
use crate::{FileError, read_text};

const HEADER: &str = "# npp instance format ";
const VERSION: &str = "1";
/// More digits than any sum of an instance has. Longer text is refused without being converted.
const MOST_DIGITS: usize = 1300;

/// An instance as the text of a file, with a one-line `note` on where it comes from.
pub fn instance_text(instance: &Instance, note: &str) -> String {
    let mut text = format!("{HEADER}{VERSION}\n# {note}\n");
    text.extend((0..instance.items()).map(|item| format!("{}\n", instance.number(item))));
    text
}

/// Reads one file, or standard input if the path is `-`.
pub fn read_instance(path: &Path) -> Result<Instance, FileError> {
    if path != "-" {
        return parse_instance(path, &read_text(path)?);
    }
    let path = Path::new("standard input");
    let text = decode_all(std::io::stdin(), 0).map_err(|cause| FileError::new(path, cause))?;
    parse_instance(path, &text)
}

/// Reads files, and from each folder its visible files in order of name.
pub fn read_instances(paths: &[PathBuf]) -> Result<Vec<Instance>, FileError> {
    let mut instances = Vec::new();
    for path in paths {
        for file in if path.is_dir() {
            files_in(path)?
        } else {
            vec![path.clone()]
        } {
            instances.push(read_instance(&file)?);
        }
    }
    Ok(instances)
}

fn files_in(folder: &Path) -> Result<Vec<PathBuf>, FileError> {
    let entries = folder
        .read_dir()
        .and_then(|entries| entries.map(|entry| Ok(entry?.path())).collect());
    let mut files: Vec<_> = entries.map_err(|cause| FileError::new(folder, cause))?;
    files.retain(|file| {
        !file.is_dir()
            && file
                .file_name()
                .is_some_and(|name| !name.as_encoded_bytes().starts_with(b"."))
    });
    files.sort();
    if files.is_empty() {
        return Err(FileError::new(folder, "the folder has no instance files"));
    }
    Ok(files)
}

fn parse_instance(path: &Path, text: &str) -> Result<Instance, FileError> {
    let mut numbers = Numbers::default();
    let mut count = 0;
    for (line, content) in (1..).zip(text.lines()) {
        let refuse = |cause: String| FileError::at_line(path, line, cause);
        if let Some(rest) = content.strip_prefix(HEADER)
            && let Some(version) = rest.split_whitespace().next()
            && version != VERSION
        {
            return Err(refuse(format!("format {version:?} needs a newer npp")));
        }
        let content = content.split('#').next().unwrap_or_default().trim();
        if content.is_empty() {
            continue;
        }
        let number = parse_integer(content).map_err(refuse)?;
        count += 1;
        if number.bits() > Instance::MAX_BITS {
            return Err(refuse(InstanceError::TooWide.to_string()));
        }
        if count > Instance::MAX_ITEMS {
            return Err(refuse(InstanceError::TooMany.to_string()));
        }
        numbers.push(number);
    }
    let name = path.file_stem().unwrap_or_default().to_string_lossy();
    Instance::from_numbers(&name, numbers).map_err(|cause| FileError::new(path, cause))
}

/// Reads decimal digits, or says why the text is not that.
pub fn parse_integer(text: &str) -> Result<BigUint, String> {
    if let Ok(narrow) = text.parse::<u64>() {
        return Ok(narrow.into());
    }
    let digits = text.strip_prefix('+').unwrap_or(text);
    if digits.is_empty() || !digits.bytes().all(|byte| byte.is_ascii_digit()) {
        let shown: String = text.chars().take(40).collect();
        return Err(format!(
            "expected one non-negative integer in plain digits, found {shown:?}"
        ));
    }
    if digits.trim_start_matches('0').len() > MOST_DIGITS {
        return Err(InstanceError::TooWide.to_string());
    }
    digits.parse().map_err(|cause| format!("{cause}"))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(bytes: &[u8]) -> Result<Instance, FileError> {
        let folder = tempfile::tempdir().unwrap();
        std::fs::write(folder.path().join("a.txt"), bytes).unwrap();
        Ok(read_instances(&[folder.path().into()])?.remove(0))
    }

    #[test]
    fn encodings_line_ends_and_comments_do_not_matter() {
        let utf16: Vec<_> = "\u{feff}34\r\n67"
            .encode_utf16()
            .flat_map(u16::to_le_bytes)
            .collect();
        for bytes in [
            &b"# npp instance format 1 (mine)\n34\n67\n"[..],
            b"\xef\xbb\xbf34\r\n\r\n +67 ",
            b"# caf\xe9\r34 # first\r67",
            &utf16,
        ] {
            assert_eq!(
                read(bytes).unwrap().numbers(),
                &Numbers::Narrow(vec![34, 67])
            );
        }
    }

    #[test]
    fn the_widest_number_is_read_back() {
        let numbers = [0u8.into(), (BigUint::from(1u8) << 4096u16) - 1u8]
            .into_iter()
            .collect();
        let instance = Instance::from_numbers("a", numbers).unwrap();
        assert_eq!(
            read(instance_text(&instance, "note").as_bytes())
                .unwrap()
                .numbers(),
            instance.numbers()
        );
    }

    #[test]
    fn a_bad_line_is_named() {
        for bad in [
            "-5",
            "1.5",
            "1_000",
            "1 2",
            "x",
            "# npp instance format 2",
            &"9".repeat(1234),
            &"9".repeat(99_999),
        ] {
            let error = read(format!("1\n{bad}\n").as_bytes())
                .unwrap_err()
                .to_string();
            assert!(error.contains("a.txt: line 2: "), "{error}");
        }
    }
}

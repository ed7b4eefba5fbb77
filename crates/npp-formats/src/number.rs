//! Numbers as people write them, read exactly.

pub(crate) use npp_core::decimal::is_digits;
use npp_core::decimal::{OutOfRange, Written, power_of_ten, with_point};
use npp_core::{BigUint, Instance};

pub(crate) const MOST_DIGITS: usize = Instance::MAX_DIGITS;
/// Besides the mark that is not the decimal one.
const GROUP_SEPARATORS: [char; 6] = [' ', '\u{a0}', '\u{202f}', '\u{2009}', '\'', '’'];
const NOT_A_NUMBER: [&str; 4] = ["nan", "inf", "infinity", "∞"];
const MISSING: [&str; 7] = ["null", "none", "n/a", "na", "-", "?", "#n/a"];

/// What comes before the decimals. The other mark may separate thousands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mark {
    /// 1,234.5
    Point,
    /// 1.234,5
    Comma,
}

impl std::str::FromStr for Mark {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        match text {
            "point" | "." => Ok(Self::Point),
            "comma" | "," => Ok(Self::Comma),
            _ => Err("expected point or comma"),
        }
    }
}

/// Why a cell is no weight.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub(crate) enum Unfit {
    #[error("is missing")]
    Missing,
    #[error("is negative")]
    Negative,
    #[error("is not a finite number")]
    NotFinite,
    #[error("is not a number")]
    NotNumeric,
    #[error("is past the limit of {} bits", Instance::MAX_BITS)]
    TooWide,
}

impl From<OutOfRange> for Unfit {
    fn from(cause: OutOfRange) -> Self {
        match cause {
            OutOfRange::Negative => Self::Negative,
            OutOfRange::TooManyDigits => Self::TooWide,
        }
    }
}

/// `None` unless it is a number with this mark, and perhaps with its thousands set apart.
pub(crate) fn written(text: &str, mark: Mark) -> Option<Written<'_>> {
    let (decimal, group) = if mark == Mark::Point { ('.', ',') } else { (',', '.') };
    // Most numbers are digits around one mark, and need none of the searches below.
    if let Some((whole, found, fraction)) = around_mark(text) {
        if found == mark {
            return Some(Written::of_digits(whole, fraction));
        } else if fraction.len() != 3 {
            return None;
        }
    }
    Written::new(text, decimal, |whole| {
        whole.chars().find(|c| !c.is_ascii_digit()).is_none_or(|separator| {
            (separator == group || GROUP_SEPARATORS.contains(&separator))
                && is_in_thousands(whole, separator)
        })
    })
}

/// The mark between digits that cannot set thousands apart, as in `12.5`. `None` says nothing.
#[inline]
pub(crate) fn only_mark(text: &str) -> Option<Mark> {
    around_mark(text).filter(|(.., fraction)| fraction.len() != 3).map(|(_, mark, _)| mark)
}

/// The digits before a mark, the mark and the digits after it, if the text is no more than that.
#[inline]
fn around_mark(text: &str) -> Option<(&str, Mark, &str)> {
    let at = text.bytes().position(|byte| !byte.is_ascii_digit())?;
    let mark = match text.as_bytes()[at] {
        b'.' => Mark::Point,
        b',' => Mark::Comma,
        _ => return None,
    };
    let (whole, fraction) = (&text[..at], &text[at + 1..]);
    (at > 0 && is_digits(fraction)).then_some((whole, mark, fraction))
}

fn is_in_thousands(whole: &str, separator: char) -> bool {
    let mut groups = whole.split(separator);
    let first =
        groups.next().filter(|first| (1..=3).contains(&first.len()) && !first.starts_with('0'));
    first.is_some_and(is_digits) && groups.all(|group| group.len() == 3 && is_digits(group))
}

/// Whether some mark makes it a number, of any sign or size.
pub(crate) fn is_number(text: &str) -> bool {
    [Mark::Point, Mark::Comma].into_iter().any(|mark| written(text, mark).is_some())
}

/// Like `#DIV/0!`.
pub(crate) fn is_spreadsheet_error(text: &str) -> bool {
    text.starts_with('#') && text.ends_with(['!', '?']) && text == text.to_uppercase()
}

/// Whether it was meant for a number, if perhaps a bad one: then it is no heading.
pub(crate) fn stands_for_number(text: &str) -> bool {
    let start = text.trim_start_matches(['+', '-', '−', '.', ',', '$', '€', '£', '(']);
    start.starts_with(|c: char| c.is_numeric())
        || is_spreadsheet_error(text)
        || (!text.is_empty() && unfit_word(text) != Unfit::NotNumeric)
}

pub(crate) fn unfit_word(text: &str) -> Unfit {
    let is_among =
        |words: &[&str], text: &str| words.iter().any(|word| word.eq_ignore_ascii_case(text));
    if text.is_empty() || is_among(&MISSING, text) {
        Unfit::Missing
    } else if is_among(&NOT_A_NUMBER, text.trim_start_matches(['+', '-'])) {
        Unfit::NotFinite
    } else {
        Unfit::NotNumeric
    }
}

/// An integer, and how many of its digits are decimals.
#[inline]
pub(crate) fn parse_weight(text: &str, mark: Mark) -> Result<(BigUint, u16), Unfit> {
    match parse_short(text, mark) {
        Some((digits, decimals)) => Ok((digits.into(), decimals)),
        None => parse_any(text, mark),
    }
}

/// Most weights are a few digits around one mark, which one pass reads. `None` for any other text.
#[inline]
fn parse_short(text: &str, mark: Mark) -> Option<(u64, u16)> {
    let decimal = if mark == Mark::Point { b'.' } else { b',' };
    let (mut digits, mut decimals) = (0, 0);
    (1..=19).contains(&text.len()).then_some(())?;
    for (place, byte) in text.bytes().enumerate() {
        match byte {
            b'0'..=b'9' => digits = 10 * digits + u64::from(byte - b'0'),
            _ if byte == decimal && decimals == 0 && place + 1 < text.len() => {
                decimals = (text.len() - place - 1) as u16;
            }
            _ => return None,
        }
    }
    while decimals > 0 && digits % 10 == 0 {
        (digits, decimals) = (digits / 10, decimals - 1);
    }
    Some((digits, decimals))
}

fn parse_any(text: &str, mark: Mark) -> Result<(BigUint, u16), Unfit> {
    if text.len() < MOST_DIGITS
        && is_digits(text)
        && let Some(wide) = BigUint::parse_bytes(text.as_bytes(), 10)
    {
        return Ok((wide, 0));
    }
    let exact = written(text, mark).ok_or_else(|| unfit_word(text))?.exact()?;
    if exact.0.bits() > Instance::MAX_BITS { Err(Unfit::TooWide) } else { Ok(exact) }
}

/// A lone cell as an integer and its count of decimals, or `None` if it says that there is no number.
/// A point is a decimal mark wherever it can be. The error follows the quoted cell.
#[doc(hidden)]
pub fn parse_cell(text: &str) -> Result<Option<(BigUint, u16)>, String> {
    let [with_point, with_comma] = [Mark::Point, Mark::Comma].map(|mark| parse_weight(text, mark));
    if with_point.is_ok() && with_comma.is_ok() && text.contains(',') {
        return Err("could have a decimal comma or a thousands separator; write it with a point, or with no separator".to_owned());
    }
    match with_point.or_else(|cause| with_comma.map_err(|_| cause)) {
        Err(Unfit::Missing) => Ok(None),
        read => read.map(Some).map_err(|cause| cause.to_string()),
    }
}

/// Reads what [`decimal_text`] wrote: plain digits, with no more than `decimals` after a point.
pub fn parse_value(text: &str, decimals: u16) -> Option<BigUint> {
    if decimals == 0
        && let Ok(narrow) = text.parse::<u64>()
    {
        return Some(narrow.into());
    }
    let is_plain = text.starts_with(|c: char| c.is_ascii_digit()) && !text.contains(['e', 'E']);
    // A sum has a few more digits than a weight.
    let (digits, own) =
        Written::plain(text).filter(|_| is_plain)?.exact_within(2 * MOST_DIGITS as u16).ok()?;
    Some(digits * power_of_ten(decimals.checked_sub(own)?))
}

/// `number` over 10 to the power `decimals`, exactly and with no trailing zero.
pub fn decimal_text(number: &BigUint, decimals: u16) -> String {
    with_point(number, decimals)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn spellings_of_a_number_are_read_exactly() {
        for (text, mark, plain) in [
            ("89.453.562,0", Mark::Comma, "89453562"),
            ("1,234.50", Mark::Point, "1234.5"),
            ("1\u{202f}234,5", Mark::Comma, "1234.5"),
            ("1'000", Mark::Point, "1000"),
            ("+.5e-2", Mark::Point, "0.005"),
            ("1,5E+3", Mark::Comma, "1500"),
            ("-0.0e999999999", Mark::Point, "0"),
            ("0.1000000000000000000000001", Mark::Point, "0.1000000000000000000000001"),
        ] {
            let (number, decimals) = parse_weight(text, mark).unwrap();
            assert_eq!(decimal_text(&number, decimals), plain);
            assert_eq!(parse_value(plain, decimals), Some(number));
        }
    }

    #[test]
    fn a_short_number_is_read_as_any_other_is() {
        let mut texts = vec![String::new()];
        for shorter in 0..1 + 6 + 36 + 216 + 1296 {
            texts.extend(
                "017.,-"
                    .chars()
                    .map(|last| format!("{}{last}", texts[shorter]))
                    .collect::<Vec<_>>(),
            );
        }
        texts.extend([19, 20].map(|length| "9".repeat(length)));
        for (text, mark) in texts.iter().flat_map(|text| [(text, Mark::Point), (text, Mark::Comma)])
        {
            assert_eq!(parse_weight(text, mark), parse_any(text, mark), "{text}");
            let fits = written(text, mark).is_some();
            assert!(only_mark(text).is_none_or(|only| fits == (only == mark)), "{text}");
        }
    }

    #[test]
    fn what_is_no_weight_gets_its_cause() {
        for (texts, cause) in [
            (&["", "N/A", "null"][..], Unfit::Missing),
            (&["-1", "−0.5"], Unfit::Negative),
            (&["NaN", "-Infinity"], Unfit::NotFinite),
            (
                &["1,23", "12,345,67", "0,123", "1e", ".", "1_000", "0x10", "5 kg", "--1"],
                Unfit::NotNumeric,
            ),
            (&["1e999999999", "1e-9999", "1e99999999999999999999", "2e1233"], Unfit::TooWide),
        ] {
            texts
                .iter()
                .for_each(|text| assert_eq!(parse_weight(text, Mark::Point), Err(cause), "{text}"));
        }
    }
}

//! Lines of text without their comments.

use crate::number::{is_digits, stands_for_number};
use crate::quantity::is_amount;

const SAMPLE_BYTES: usize = 1 << 17;
const SAMPLE_LINES: usize = 1000;
pub(crate) const OPENING: [char; 3] = ['[', '(', '{'];
pub(crate) const CLOSING: [char; 3] = [']', ')', '}'];

/// The same as [`str::lines`], which is slow on short lines.
pub(crate) fn split(mut text: &str) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        let Some(end) = memchr::memchr(b'\n', text.as_bytes()) else {
            return Some(std::mem::take(&mut text)).filter(|last| !last.is_empty());
        };
        let line = &text[..end];
        text = &text[end + 1..];
        Some(line.strip_suffix(['\r']).unwrap_or(line))
    })
}

/// A line without its comment. A spreadsheet's `#N/A` is none, nor is the rest of a word like `Foo#bar` or `https://x`.
pub(crate) fn content(line: &str) -> &str {
    if is_digits(line) {
        return line;
    }
    let line = line.trim();
    match line.bytes().position(|byte| byte == b'#' || byte == b'/' || byte == b'`') {
        Some(0) if stands_for_number(line) => line,
        Some(start) if ends_in_word(&line[..start]) => line,
        Some(start)
            if ["#", "//", "```"].iter().any(|opener| line[start..].starts_with(opener)) =>
        {
            line[..start].trim_end()
        }
        _ => line,
    }
}

fn ends_in_word(text: &str) -> bool {
    let last = text.rsplit([' ', '\t', ',', ';']).next().unwrap_or_default();
    last.contains(char::is_alphabetic) && !is_amount(last)
}

/// With their numbers.
pub(crate) fn content_lines(text: &str) -> impl Iterator<Item = (u32, &str)> {
    (1..).zip(text.lines().map(content)).filter(|(_, line)| !line.is_empty())
}

pub(crate) fn is_bracketed(text: &str) -> bool {
    let (first, last) =
        (content_lines(text).next(), text.lines().rev().map(content).find(|line| !line.is_empty()));
    first.is_some_and(|(_, line)| line.starts_with(OPENING))
        && last.is_some_and(|line| line.ends_with(CLOSING))
}

/// The head of a text, in whole lines unless the first is too long.
pub(crate) fn sample(text: &str) -> &str {
    let head = &text[..text.floor_char_boundary(SAMPLE_BYTES)];
    match head.match_indices('\n').take(SAMPLE_LINES).last() {
        Some((end, _)) if head.len() < text.len() && end > head.len() / 1000 => &head[..end],
        _ => head,
    }
}

/// Where a slice of the text begins in it.
pub(crate) fn start_in(text: &str, slice: &str) -> usize {
    slice.as_ptr().addr() - text.as_ptr().addr()
}

/// Tells which line a position in a text is on. It is cheap while the positions come in order.
pub(crate) struct LineCounter<'a> {
    text: &'a str,
    position: usize,
    line: u32,
}

impl<'a> LineCounter<'a> {
    pub(crate) fn new(text: &'a str) -> Self {
        Self { text, position: 0, line: 1 }
    }

    /// A position past the end is on the last line.
    pub(crate) fn line_at(&mut self, position: usize) -> u32 {
        if position < self.position {
            *self = Self::new(self.text);
        }
        let passed = &self.text.as_bytes()[self.position..position.min(self.text.len())];
        self.line += passed.iter().filter(|&&byte| byte == b'\n').count() as u32;
        self.position += passed.len();
        self.line
    }

    /// The line on which a slice of the text begins.
    pub(crate) fn line_of(&mut self, slice: &str) -> u32 {
        self.line_at(start_in(self.text, slice))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lines_are_those_of_the_standard_library() {
        for code in 0..4usize.pow(6) {
            let text: String =
                (0..6).map(|place| ["", "é", "\r", "\n"][code >> (2 * place) & 3]).collect();
            assert!(split(&text).eq(text.lines()), "{text:?}");
        }
    }
}

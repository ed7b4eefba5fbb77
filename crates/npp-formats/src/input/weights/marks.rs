//! Whether a point or a comma comes before the decimals.

use crate::Mark;
use crate::input::columns::Cells;
use crate::input::fault::{Fault, quoted};
use crate::number::{is_digits, only_mark, written};

/// What the weights themselves say. Only numbers like `1,234` can be read either way.
#[derive(Default)]
struct Evidence {
    /// How many need a decimal point, and how many a decimal comma.
    needs: [usize; 2],
    /// The first that reads both ways with a point, and with a comma.
    doubtful: [Option<usize>; 2],
    has_short_integer: bool,
    has_long_integer: bool,
}

/// What to take where the numbers leave doubt.
#[derive(Clone, Copy)]
pub(super) enum Usual {
    Neither,
    Point,
    PointUnlessCommas,
}

/// From the `numbers` in the cells, each with its cell's position.
pub(super) fn infer<'a>(
    cells: &Cells,
    numbers: impl Iterator<Item = (usize, &'a str)>,
    usual: Usual,
    notes: &mut Vec<String>,
) -> Result<Mark, Fault> {
    // One pass over all the texts is much faster than a look at each.
    if is_digits(cells.texts.joined()) {
        return Ok(Mark::Point);
    }
    let mut evidence = Evidence::default();
    for (item, text) in numbers {
        if let Some(mark) = only_mark(text) {
            evidence.needs[mark as usize] += 1;
            continue;
        }
        if is_digits(text) || !text.contains(['.', ',']) {
            *(if text.len() > 3 {
                &mut evidence.has_long_integer
            } else {
                &mut evidence.has_short_integer
            }) = true;
            continue;
        }
        match [Mark::Point, Mark::Comma].map(|mark| written(text, mark).is_some()) {
            [true, true] => {
                _ = evidence.doubtful[usize::from(text.contains(','))].get_or_insert(item)
            }
            fits => (0..2).for_each(|mark| evidence.needs[mark] += usize::from(fits[mark])),
        }
    }
    let by_habit = match usual {
        Usual::Point => Some(Mark::Point),
        Usual::PointUnlessCommas if evidence.doubtful[1].is_none() => Some(Mark::Point),
        _ => None,
    };
    let Some(mark) = evidence.decide(cells.delimiter).or(by_habit) else {
        let (item, text) = cells
            .untyped()
            .find(|&(item, _)| evidence.doubtful.contains(&Some(item)))
            .unwrap_or_default();
        let (thousands, decimal) =
            if text.contains(',') { ("point", "comma") } else { ("comma", "point") };
        let cause = format!(
            "{} is ambiguous: it has a thousands separator (--decimal {thousands}) or a decimal {decimal} (--decimal {decimal})",
            quoted(text)
        );
        return Err(cells.fault(item, cause));
    };
    if mark == Mark::Comma {
        notes.push("took commas as decimal marks, and points as thousands separators".to_owned());
    } else if evidence.needs == [0, 0] && evidence.doubtful[0].is_some() {
        notes.push(
            "took points as decimal marks; if they separate thousands, give --decimal comma"
                .to_owned(),
        );
    } else if evidence.doubtful[1].is_some() {
        notes.push("took commas as thousands separators".to_owned());
    }
    Ok(mark)
}

impl Evidence {
    /// Without better evidence: a list with `567` beside `1.234` is seldom one of decimals, and a
    /// table with semicolons seldom has decimal points.
    fn decide(&self, delimiter: Option<u8>) -> Option<Mark> {
        if self.needs != [0, 0] {
            return Some(if self.needs[1] > self.needs[0] { Mark::Comma } else { Mark::Point });
        }
        let looks_grouped = self.has_short_integer && !self.has_long_integer;
        match (self.doubtful.map(|item| item.is_some()), looks_grouped, delimiter) {
            ([false, false], ..) => Some(Mark::Point),
            ([true, false], true, Some(b';')) | ([false, true], false, Some(b';')) => {
                Some(Mark::Comma)
            }
            ([true, false], false, Some(b';')) => None,
            ([true, false], false, _) | ([true, false] | [false, true], true, Some(b',')) => {
                Some(Mark::Point)
            }
            _ => None,
        }
    }
}

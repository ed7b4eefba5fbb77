//! A column of numbers with units, brought to one unit: seconds, bytes, or that of its first cell.

use npp_core::decimal::trimmed;
use npp_core::{BigUint, Numbers};

use super::{Converted, cap, marks};
use crate::Mark;
use crate::input::columns::{Cells, HOUR_WORDS, SIZE_WORDS, TIME_WORDS, mentions};
use crate::input::fault::{Fault, quoted};
use crate::input::reading::Reading;
use crate::number::{Unfit, is_number, parse_weight};
use crate::quantity::Quantity;
use crate::quantity::shown::{Form, Unit};
use crate::quantity::units::{Dimension, Worth, are_alike, is_currency, worth};

/// How the cells of one column are converted.
struct Scale<'a> {
    /// The first cell that has a unit, and its text.
    model: Quantity<'a>,
    text: &'a str,
    worth: Option<Worth>,
    m_is_minutes: bool,
    /// A lone `k` or `M` is a power of 1,000 bytes.
    is_si: bool,
    /// Some times begin with days, as Slurm's do.
    has_days: bool,
    takes_bare_numbers: bool,
    /// The signs have been noted.
    takes_negatives: bool,
    /// A clock of two fields has hours and minutes.
    is_in_hours: bool,
    mark: Mark,
}

/// `None` if no cell has a unit.
pub(super) fn read(cells: &mut Cells, reading: &Reading) -> Result<Option<Converted>, Fault> {
    // Without an early exit, the loop takes many bytes at once.
    let is_plain = |text: &str| {
        text.bytes().fold(true, |all, byte| all & (byte.is_ascii_digit() | (byte == b'.')))
    };
    if is_plain(cells.texts.joined()) {
        return Ok(None);
    }
    let quantities = || {
        cells
            .untyped()
            .filter(|(_, text)| !is_plain(text))
            .filter_map(|(item, text)| Some((item, Quantity::new(text)?)))
    };
    let Some((first, mut model)) = quantities().next() else { return Ok(None) };
    let has_unit = |units: &[&str]| quantities().any(|(_, size)| units.contains(&size.unit()));
    let is_si = reading.si
        || cells.texts.joined().contains('k')
            && has_unit(&["k"])
            && !has_unit(&["K"])
            && (cells.may_be_si || has_unit(&["M", "G", "T", "P"]));
    let takes_bare_numbers = takes_bare_numbers(&model) || is_si && model.unit() == "k";
    if is_si {
        model.take_as_si();
    }
    // In a column of plain numbers, the one with a unit is the fault.
    let is_bare = |text: &&str| is_number(text) && text.contains(|c| ('1'..='9').contains(&c));
    if !takes_bare_numbers && 2 * cells.texts.iter().filter(is_bare).count() > cells.len() {
        return Err(cells.unfit(
            first,
            "is not a number, though the others are; correct it, or give all a unit",
        ));
    }
    let m_is_minutes = mentions(&cells.heading, TIME_WORDS)
        || quantities().any(|(_, quantity)| quantity.dimension() == Some(Dimension::Time));
    if m_is_minutes {
        model.take_m_for_minutes();
    }
    let mut notes = Vec::new();
    let has_marks = cells.texts.joined().contains(['.', ',']);
    let numbers = cells.untyped().take_while(|_| has_marks).flat_map(|(item, text)| {
        let terms = Quantity::new(text).map_or(vec![(text, "")], |quantity| quantity.terms);
        terms.into_iter().map(move |term| (item, term.0))
    });
    // Programs write times and sizes with a point, and so do those who count in dollars or pounds.
    let usual = match model.dimension() {
        Some(Dimension::Time | Dimension::Size) => marks::Usual::PointUnlessCommas,
        _ if model.is_prefixed && ["$", "£"].contains(&model.unit()) => marks::Usual::Point,
        _ => marks::Usual::Neither,
    };
    let mark =
        reading.decimal.map_or_else(|| marks::infer(cells, numbers, usual, &mut notes), Ok)?;
    let is_in_hours =
        mentions(&cells.heading, HOUR_WORDS) && !cells.heading.to_lowercase().contains("ss");
    let scale = Scale {
        worth: worth(model.unit()),
        model,
        text: cells.texts.get(first),
        m_is_minutes,
        is_si,
        has_days: cells.texts.joined().contains('-')
            && quantities().any(|(_, time)| time.clock_fields > 0 && time.unit() == "d"),
        takes_bare_numbers,
        takes_negatives: reading.means,
        is_in_hours,
        mark,
    };

    let (mut weights, mut decimals) = (Numbers::default(), Vec::with_capacity(cells.len()));
    for (item, text) in cells.texts.iter().enumerate() {
        let mark = if cells.is_typed[item] { Mark::Point } else { mark };
        let (number, own) = scale.convert(text, mark).map_err(|cause| cells.unfit(item, cause))?;
        weights.push(number);
        decimals.push(own);
    }
    notes.push(scale.note());
    let is_counted = !cells.heading.is_empty() && !mentions(&cells.heading, SIZE_WORDS);
    if is_counted
        && quantities().all(|(_, quantity)| ["k", "K", "M"].contains(&quantity.unit()))
        && scale.model.dimension() == Some(Dimension::Size)
    {
        notes.push("warning: K and M are read as sizes; if they stand for thousands and millions, write the numbers out".to_owned());
    }
    let cap = cap::read(cells, reading, mark, |text, mark| scale.convert(text, mark))?;
    let unit = Some(scale.unit());
    cells.notes.extend(notes);
    Ok(Some(Converted { numbers: weights, decimals, unit, cap }))
}

/// `du -h` gives a few bytes no unit, and accounts have the currency in the first row only.
fn takes_bare_numbers(model: &Quantity) -> bool {
    is_currency(model.unit())
        || model.dimension() == Some(Dimension::Size) && model.unit().len() == 1
}

impl Scale<'_> {
    fn convert(&self, text: &str, mark: Mark) -> Result<(BigUint, u16), String> {
        let of_days = || Quantity::of_days_and_hours(text).filter(|_| self.has_days);
        let Some(mut quantity) = Quantity::new(text).or_else(of_days) else {
            let bare =
                parse_weight(text, mark).map_err(|cause| super::explained(text, cause, mark))?;
            let has_none = || format!("has no unit, and {} has one", quoted(self.text));
            return (bare.0.bits() == 0 || self.takes_bare_numbers)
                .then_some(bare)
                .ok_or_else(has_none);
        };
        if quantity.is_negative && !self.takes_negatives {
            return Err(Unfit::Negative.to_string());
        }
        if self.m_is_minutes {
            quantity.take_m_for_minutes();
        }
        if self.is_si {
            quantity.take_as_si();
        }
        if self.is_in_hours && quantity.clock_fields == 2 && quantity.terms.len() == 2 {
            (quantity.terms[0].1, quantity.terms[1].1) = ("h", "min");
        }
        let shifted =
            |number: BigUint, places: u16| (0..places).fold(number, |number, _| number * 10u8);
        let (mut sum, mut decimals) = (BigUint::ZERO, 0);
        for (number, unit) in quantity.terms {
            let (number, own) = parse_weight(number, mark)
                .map_err(|cause| super::explained(number, cause, mark))?;
            if unit == "B" && own > 0 {
                return Err(
                    "is no whole number of bytes; if B stands for billions, write the numbers out"
                        .to_owned(),
                );
            }
            let (times, more) = self.factor(unit)?;
            sum = shifted(sum, own + more) + shifted(number * times, decimals);
            decimals += own + more;
        }
        Ok(trimmed(sum, decimals))
    }

    /// What turns a unit into that of the results: a factor, and the decimals that it adds.
    fn factor(&self, unit: &str) -> Result<(u64, u16), String> {
        let own = self.model.unit();
        match worth(unit).zip(self.worth).filter(|(a, b)| a.dimension == b.dimension) {
            Some((Worth { dimension: Dimension::Time | Dimension::Size, times, decimals }, _)) => {
                Ok((times, decimals))
            }
            // Metric units differ by powers of ten.
            Some((from, to)) => Ok((
                from.times * 10u64.pow(to.decimals.into()),
                from.decimals + to.times.ilog10() as u16,
            )),
            None if are_alike(unit, own) => Ok((1, 0)),
            None if is_currency(unit) && is_currency(own) => {
                Err(format!("is in another currency than {}", quoted(self.text)))
            }
            None => Err(format!("cannot be converted to the unit of {}", quoted(self.text))),
        }
    }

    fn note(&self) -> String {
        let text = quoted(self.text);
        match (self.model.dimension(), self.model.clock_fields) {
            (_, 2) if self.is_in_hours => format!("{text} is read as hours and minutes; results without a colon are in seconds"),
            (_, 2) => format!("{text} is read as minutes and seconds; results without a colon are in seconds"),
            (Some(Dimension::Time), _) => "results are in seconds".to_owned(),
            (Some(Dimension::Size), _) if self.is_si => "results are in bytes; k, M and G are powers of 1000, as from du --si".to_owned(),
            (Some(Dimension::Size), _) => "results are in bytes; K, M, G and KiB are powers of 1024, and kB, MB and GB of 1000; after du --si, give --si".to_owned(),
            _ => format!("results are in {}", crate::printable(self.model.unit())),
        }
    }

    fn unit(&self) -> Unit {
        let (unit, space) =
            (self.model.unit(), if self.text.contains(char::is_whitespace) { " " } else { "" });
        let size = |base, ending| ("B", Form::Size { base, space, ending });
        let (name, form) = match (self.model.dimension(), self.model.clock_fields) {
            (Some(Dimension::Time), 0) => ("s", Form::Terms),
            (Some(Dimension::Time), fields) => {
                ("s", Form::Clock(if self.is_in_hours { 3 } else { fields }))
            }
            (Some(Dimension::Size), _) if unit.contains('i') => size(1024, "iB"),
            (Some(Dimension::Size), _) if unit.len() == 1 && space.is_empty() => size(1024, ""),
            (Some(Dimension::Size), _) => size(1000, "B"),
            _ => {
                let space = if self.text.contains(&format!("{unit} ")) || !self.model.is_prefixed {
                    space
                } else {
                    ""
                };
                let (before, after) = match self.model.is_prefixed {
                    true => (format!("{unit}{space}"), String::new()),
                    false => (String::new(), format!("{space}{unit}")),
                };
                (unit, Form::Plain { before, after, mark: self.mark, is_money: is_currency(unit) })
            }
        };
        Unit { name: name.to_owned(), form }
    }
}

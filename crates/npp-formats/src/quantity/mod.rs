//! Numbers with units, as people type them: `6:49`, `1h 30m`, `$1,250.00`, `3.4G`, `12 kg`.

pub(crate) mod shown;
pub(crate) mod units;

use self::units::{Dimension, is_currency, is_known, worth};
use crate::number::{is_digits, is_number};

/// No quantity is longer, so longer cells are not looked at.
const MOST_BYTES: usize = 80;
const LONGEST_UNIT: usize = 16;
/// They leave a quantity recognisable, though not exact.
const HEDGES: [&str; 8] = ["about", "approx", "around", "ca", "and", "to", "k", "x"];

/// A quantity's text, taken apart.
#[derive(Debug, Default)]
pub(crate) struct Quantity<'a> {
    /// Numbers with their units, which add up. There are several only in a time.
    pub(crate) terms: Vec<(&'a str, &'a str)>,
    /// How many of the terms were written as a clock, between colons.
    pub(crate) clock_fields: usize,
    pub(crate) is_prefixed: bool,
    pub(crate) is_negative: bool,
}

impl<'a> Quantity<'a> {
    /// `None` for a plain number, too.
    pub(crate) fn new(text: &'a str) -> Option<Self> {
        if text.len() > MOST_BYTES
            || !text.bytes().any(|byte| byte.is_ascii_digit())
            || is_number(text)
        {
            return None;
        }
        let bracketed = text.strip_prefix('(').and_then(|text| text.strip_suffix(')'));
        let unsigned = bracketed.or(text.strip_prefix(['-', '−']));
        let text = unsigned.unwrap_or(text);
        let quantity =
            Self::money(text).or_else(|| Self::iso(text)).or_else(|| Self::in_terms(text))?;
        Some(Self { is_negative: unsigned.is_some(), ..quantity })
    }

    fn money(text: &'a str) -> Option<Self> {
        let (sign, number) =
            text.split_at(text.find(|c: char| c.is_ascii_digit() || c == '-' || c == '.')?);
        let terms = (is_currency(sign.trim_end()) && is_number(number))
            .then(|| vec![(number, sign.trim_end())]);
        Some(Self { terms: terms?, is_prefixed: true, ..Self::default() })
    }

    /// A duration of ISO 8601, like `PT1H30M`, `P2DT3H` or `P1W`.
    fn iso(text: &'a str) -> Option<Self> {
        const OF_DATE: [(char, &str); 4] = [('Y', "year"), ('M', "month"), ('W', "wk"), ('D', "d")];
        const OF_TIME: [(char, &str); 3] = [('H', "h"), ('M', "min"), ('S', "s")];
        let text = text.strip_prefix('P')?;
        let (date, time) = text.split_once('T').unwrap_or((text, ""));
        let mut terms = Vec::new();
        for (mut rest, units) in [(date, &OF_DATE[..]), (time, &OF_TIME)] {
            for &(letter, unit) in units {
                let Some((number, after)) = rest.split_once(letter) else { continue };
                is_number(number).then_some(())?;
                // Years and months have no fixed length, so only none of them can be converted.
                if worth(unit).is_some() || number.bytes().any(|digit| digit != b'0') {
                    terms.push((number, unit));
                }
                rest = after;
            }
            rest.is_empty().then_some(())?;
        }
        (!terms.is_empty()).then(|| Self { terms, ..Self::default() })
    }

    fn in_terms(text: &'a str) -> Option<Self> {
        let (mut quantity, mut rest) = (Self::default(), text);
        while !rest.is_empty() {
            if let Some(fields) = quantity.add_clock(rest) {
                quantity.clock_fields = fields;
                break;
            }
            let is_of_unit = |c: char| {
                c.is_alphabetic()
                    || !c.is_ascii() && !c.is_whitespace() && c != '’'
                    || "$%/".contains(c)
            };
            let (number, after) = rest.split_at(rest.find(is_of_unit)?);
            let (unit, after) =
                after.split_at(after.find(|c| !is_of_unit(c)).unwrap_or(after.len()));
            (is_number(number.trim_end()) && unit.len() <= LONGEST_UNIT).then_some(())?;
            quantity.terms.push((number.trim_end(), unit));
            rest = after
                .strip_prefix([',', '.'])
                .filter(|rest| !rest.starts_with(|c: char| c.is_ascii_digit()))
                .unwrap_or(after)
                .trim_start();
        }
        if quantity.terms.len() > 1 {
            quantity.take_m_for_minutes();
            let times = quantity
                .terms
                .iter()
                .map(|term| worth(term.1).filter(|worth| worth.dimension == Dimension::Time));
            let times: Vec<_> = times.collect::<Option<_>>()?;
            times
                .is_sorted_by(|a, b| (a.times, b.decimals) > (b.times, a.decimals))
                .then_some(())?;
        }
        (!quantity.terms.is_empty()).then_some(quantity)
    }

    /// `6:49`, `1:23:45.5`, or with days first as Slurm has it, `2-01:23:45`. After days, two fields are hours and
    /// minutes. Returns the count of fields that shows it.
    fn add_clock(&mut self, text: &'a str) -> Option<usize> {
        // On texts this short, a list of one character is found faster than the character.
        let (days, text) =
            text.split_once(['-']).map_or((None, text), |(days, text)| (Some(days), text));
        let fields: Vec<_> = text.contains([':']).then(|| text.split([':']).collect())?;
        let (seconds, fraction) =
            fields.last()?.split_once(['.', ',']).unwrap_or((fields.last()?, "0"));
        let is_whole = |field: &str| !field.is_empty() && is_digits(field);
        let is_sixtieth = |field: &str| field.len() == 2 && is_digits(field) && field < "60";
        let is_day = |term: &(&str, &str)| worth(term.1) == worth("d");
        let has_days = days.is_some() || self.terms.last().is_some_and(is_day);
        let (first, units) = match fields[..] {
            [minutes, _] if !has_days => (minutes, &["min", "s"][..]),
            [hours, _] if hours.len() <= 2 => (hours, &["h", "min"][..]),
            [hours, minutes, _] if is_sixtieth(minutes) => (hours, &["h", "min", "s"][..]),
            _ => return None,
        };
        (is_whole(first)
            && is_sixtieth(seconds)
            && is_whole(fraction)
            && days.is_none_or(is_whole))
        .then_some(())?;
        self.terms.extend(days.map(|days| (days, "d")));
        self.terms.extend(fields.into_iter().zip(units.iter().copied()));
        Some(if has_days { 3 } else { units.len() })
    }

    /// Slurm's `2-12`: days and hours. Only among other such times is it no range.
    pub(crate) fn of_days_and_hours(text: &'a str) -> Option<Self> {
        let (days, hours) = text.split_once('-')?;
        let is_whole = |field: &str| field.parse::<u32>().is_ok() && is_digits(field);
        (is_whole(days) && is_whole(hours) && hours.len() <= 2)
            .then(|| Self { terms: vec![(days, "d"), (hours, "h")], ..Self::default() })
    }

    /// Makes `k`, `M` and the like powers of 1,000 bytes.
    pub(crate) fn take_as_si(&mut self) {
        const UNITS: [&str; 5] = ["kB", "MB", "GB", "TB", "PB"];
        let own = self.unit().replace('K', "k");
        if let Some(unit) = UNITS.into_iter().find(|unit| unit[..1] == own) {
            self.terms[0].1 = unit;
        }
    }

    pub(crate) fn take_m_for_minutes(&mut self) {
        self.terms.iter_mut().filter(|term| term.1 == "m").for_each(|term| term.1 = "min");
    }

    /// That of its first term.
    pub(crate) fn unit(&self) -> &'a str {
        self.terms[0].1
    }

    pub(crate) fn dimension(&self) -> Option<Dimension> {
        worth(self.unit()).map(|worth| worth.dimension)
    }
}

/// Whether it is a quantity in a known unit.
pub(crate) fn is_quantity(text: &str) -> bool {
    Quantity::new(text).is_some_and(|quantity| is_known(quantity.unit()))
}

/// Whether it is a number, with a known unit or with none.
pub(crate) fn is_amount(text: &str) -> bool {
    is_number(text) || is_quantity(text)
}

/// Whether it was meant for a quantity, if perhaps one like `~5 min`, `3-4 kg` or `$1.2M`.
pub(crate) fn resembles_quantity(text: &str) -> bool {
    let words = text
        .split(|c: char| c.is_ascii_digit() || c.is_whitespace() || ".,:;~<>≈+-–()'\"".contains(c));
    let words = || words.clone().filter(|word| !word.is_empty());
    let has_shape = || {
        let is_odd_clock = text.contains(':') && words().next().is_none();
        is_odd_clock
            || words().any(is_known) && words().all(|word| is_known(word) || HEDGES.contains(&word))
    };
    let first = text.split(|c: char| c.is_ascii_digit()).next().unwrap_or_default();
    let lead = first.trim_matches(|c: char| c.is_whitespace() || ".~<>≈+-(".contains(c));
    is_quantity(text)
        || text.len() <= MOST_BYTES
            && first.len() < text.len()
            && !is_moment(text)
            && (lead.is_empty() || is_currency(lead) || HEDGES[..4].contains(&lead))
            && has_shape()
}

/// Whether it begins with a date, or is a time of day that says so.
pub(crate) fn is_moment(text: &str) -> bool {
    let date = text.split([' ', 'T']).next().unwrap_or_default();
    let is_date = ['-', '/', '.'].into_iter().any(|mark| {
        let lengths: Vec<_> = date
            .split(mark)
            .take(4)
            .map(|field| if is_digits(field) { field.len() } else { 0 })
            .collect();
        matches!(lengths[..], [4, 1..=2, 1..=2] | [1..=2, 1..=2, 2 | 4])
    });
    let end = text.get(text.len().saturating_sub(2)..).unwrap_or_default();
    let is_of_day =
        text.contains(':') && ["am", "pm"].iter().any(|half| half.eq_ignore_ascii_case(end));
    is_date || is_of_day
}

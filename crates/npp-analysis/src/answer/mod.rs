//! One partition, as `solve` shows it.

mod columns;
mod csv;
mod json;
mod means;
mod parts;
mod remarks;
mod stacks;
mod table;
mod verdict;
mod wording;

use std::borrow::Cow;

use npp_core::{BigUint, Instance, Outcome, Stop};
use npp_formats::{Heading, Input, Names, decimal_text, printable};

pub use self::parts::{Cap, Parts};

/// The outcome of a run, with the items that it splits. Quantities are in the file's own units.
#[derive(Debug)]
pub struct Answer<'a> {
    algorithm: &'a str,
    instance: &'a Instance,
    names: Option<&'a Names>,
    groups: Option<&'a Names>,
    /// Each kind of class, with its name.
    classes: &'a [(String, Names)],
    /// At least one.
    columns: Vec<Column<'a>>,
    outcome: &'a Outcome,
    parts: Parts,
    /// What to say if the run was interrupted.
    interruption: String,
}

#[derive(Debug)]
struct Column<'a> {
    heading: &'a Heading,
    alone: Instance,
    /// One for each part.
    sums: Vec<BigUint>,
}

impl<'a> Answer<'a> {
    /// Panics unless the outcome is of this input.
    pub fn new(algorithm: &'a str, input: &'a Input, outcome: &'a Outcome) -> Self {
        let columns = input.instance.columns().zip(&input.headings).map(|(alone, heading)| {
            let sums = alone.sums(outcome.assignment()).expect("an outcome gives each item a part");
            Column { heading, alone, sums }
        });
        Self {
            algorithm,
            instance: &input.instance,
            names: input.names.as_ref(),
            groups: input.groups.as_ref(),
            classes: &input.classes,
            columns: columns.collect(),
            outcome,
            parts: Parts::default(),
            interruption: "interrupted".to_owned(),
        }
    }

    /// Where the program, and not its user, has raised the interrupt.
    #[doc(hidden)]
    pub fn interrupted_because(self, reason: String) -> Self {
        Self { interruption: reason, ..self }
    }

    /// The input's instance must have these shares, and under a cap the number of parts that was found.
    #[doc(hidden)]
    pub fn with_parts(self, parts: Parts) -> Self {
        Self { parts, ..self }
    }

    fn is_optimal(&self) -> bool {
        match &self.parts.cap {
            Some(cap) => cap.is_optimal,
            None => self.outcome.stop() == Stop::Optimal,
        }
    }

    fn is_maximised(&self) -> bool {
        self.instance.goal().objective().is_maximised()
    }

    fn shown(&self, number: &BigUint) -> String {
        decimal_text(number, self.instance.decimals())
    }

    /// An item's weight in plain digits, as the user has it.
    fn weight(&self, column: usize, item: usize) -> String {
        let number = self.columns[column].alone.number(item);
        let (is_negative, size) = match self.instance.means() {
            Some(means) => means.restored(column, number, 1),
            None => (false, number),
        };
        means::signed(is_negative, self.shown(&size))
    }

    /// An item without a name has its position, from 1.
    fn name(&self, item: usize) -> Cow<'a, str> {
        self.names.map_or_else(|| (item + 1).to_string().into(), |names| names.get(item).into())
    }

    /// Each item with its part.
    fn placed(&self) -> impl Iterator<Item = (usize, usize)> {
        self.outcome.assignment().iter().map(|&part| part as usize).enumerate()
    }

    /// How many items each part has.
    fn counts(&self) -> Vec<usize> {
        self.outcome.counts(self.instance.goal().parts())
    }

    /// A column of zeros has no relative levels, nor has a constant one under means.
    fn is_left_out(&self, column: usize) -> bool {
        self.instance.level_factor(column).bits() == 0
    }

    /// The names in one part, in input order, each once and fit for a line of its own.
    pub fn members(&self, part: usize) -> impl Iterator<Item = String> {
        let mut seen = std::collections::HashSet::new();
        let names =
            self.placed().filter(move |&(_, own)| own == part).map(|(item, _)| self.name(item));
        let names = names.filter(|name| !name.trim().is_empty());
        names.filter(move |name| seen.insert(name.clone())).map(|name| printable(&name))
    }
}

//! Columns that count items: those of each class, and all of them.

use std::fmt::Display;

use npp_core::decimal::power_of_ten;
use npp_core::{BigUint, Instance, Numbers, sorting};

use crate::labels::Distinct;
use crate::{Error, Options};

/// One kind of class, such as a sex or a diagnosis.
#[derive(Clone, Debug)]
pub(crate) struct Classes(Distinct);

impl Classes {
    pub(crate) fn new(classes: impl Iterator<Item = Option<impl Display>>) -> Self {
        Self(Distinct::new(classes))
    }

    pub(crate) fn len(&self) -> usize {
        self.0.of_item.len()
    }

    /// Whole numbers by their size, and then texts. So the order of the items does not change that of the columns.
    fn in_order(&self) -> Vec<(u32, &str)> {
        let mut classes: Vec<_> = (0..).zip(self.0.texts.iter().map(String::as_str)).collect();
        sorting::sort_by_key(&mut classes, |&(_, text)| (text.parse::<i64>().map_err(drop), text));
        classes
    }
}

/// What an added column counts.
#[doc(hidden)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Counted<'a> {
    /// The items of one class, from that call of [`Options::stratify`], counting from 0.
    Class(usize, &'a str),
    All,
}

impl Options {
    /// The columns that follow those of the weights.
    #[doc(hidden)]
    pub fn counted(&self) -> Vec<Counted<'_>> {
        let classes = self.strata.iter().enumerate().flat_map(|(kind, classes)| {
            classes.in_order().into_iter().map(move |(_, text)| Counted::Class(kind, text))
        });
        classes.chain(self.count_rows.then_some(Counted::All)).collect()
    }

    /// Fails if the columns, with those that are added, are none or past a limit.
    #[doc(hidden)]
    pub fn count_columns(&self, items: &Instance) -> Result<usize, Error> {
        let classes: usize = self.strata.iter().map(|classes| classes.0.texts.len()).sum();
        let weights = if self.has_weights { items.dimensions() } else { 0 };
        let columns = weights + classes + usize::from(self.count_rows);
        if columns == 0 {
            return Err(Error::of_options(
                "`stratify` has only blanks, so there is nothing to balance",
            ));
        }
        Instance::check_size(items.items(), columns).map(|()| columns).map_err(|cause| {
            Error::Options(match classes {
                0 => format!("with the column of `count_rows`, {cause}"),
                _ => format!("with a column for each of the {classes} classes of `stratify`, {cause}; give fewer classes, or balance a measurement by `means`"),
            })
        })
    }
}

/// The items with the columns that the options add.
pub(crate) fn with_counts(items: Instance, options: &Options) -> Result<Instance, Error> {
    if !options.counts_any() {
        return Ok(items);
    }
    options.count_columns(&items)?;
    let one = power_of_ten(items.decimals());
    let mut columns = Vec::new();
    for classes in &options.strata {
        let of_item = &classes.0.of_item;
        let column = |(class, _)| marks(of_item.iter().map(|&own| own == Some(class)), &one);
        columns.extend(classes.in_order().into_iter().map(column));
    }
    columns.extend(options.count_rows.then(|| marks((0..items.items()).map(|_| true), &one)));
    if columns.is_empty() {
        return Ok(items);
    }
    items.with_columns(columns, options.has_weights).map_err(Error::of_options)
}

fn marks(is_counted: impl Iterator<Item = bool>, one: &BigUint) -> Numbers {
    match u64::try_from(one) {
        Ok(one) => Numbers::Narrow(is_counted.map(|is| one * u64::from(is)).collect()),
        Err(_) => is_counted.map(|is| one * u8::from(is)).collect(),
    }
}

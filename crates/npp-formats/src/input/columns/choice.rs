//! Which columns have the weights, which the names, the groups, the pins and the classes.

use std::collections::HashSet;

use super::cells::{Cells, Places};
use super::column::{Column, Holds, Marked, describe, titles};
use super::header::Layout;
use super::headings::is_known_heading;
use super::lookup::{column_letters, find};
use super::moments::is_year;
use super::naming::{fittest_for_names, name_column};
use super::several::{given_weights, note_on_row_numbers};
use super::weighing::{PIN, Taken, check_classes, check_taken, check_unit_column, weight_column};
use crate::input::fault::{Fault, quoted};
use crate::input::names::Names;
use crate::input::reading::Reading;
use crate::input::rows::row::Row;

const STRATIFY: &str = "--stratify";

/// The places of the chosen columns, and the width of the table.
pub(crate) struct Columns {
    /// `None` if rows are only counted.
    pub(crate) weight: Option<usize>,
    /// The other columns of weights.
    pub(crate) further: Vec<usize>,
    pub(crate) name: Option<usize>,
    pub(crate) group: Option<usize>,
    pub(crate) pin: Option<usize>,
    pub(crate) classes: Vec<usize>,
    pub(crate) width: usize,
}

impl Columns {
    /// Flags go first, then the file's syntax, and then what the columns look like. The choice is
    /// told in the origin and the notes of `cells`.
    pub(crate) fn choose(
        layout: &Layout,
        marked: &Marked,
        reading: &Reading,
        cells: &mut Cells,
    ) -> Result<Self, Fault> {
        let (columns, width) = describe(layout, marked);
        let given = Given::find(&columns, marked, reading)?;
        cells.notes.extend(note_on_row_numbers(&columns, &given.weights, reading));
        let known = columns.iter().find(|column| Some(column.place) == marked.weight);
        let is_list =
            layout.header.is_none() && width == 1 && columns.iter().all(Column::is_numeric);
        let is_counted = reading.counts_rows() && !(is_list && given.classes.is_empty());
        let weight = match given.weights.first().copied() {
            None if is_counted => None,
            weight => match weight.or(known) {
                None => Some(guess_weight(&columns, &given, layout, &mut cells.notes)?),
                weight => weight,
            },
        };
        let further = given.weights.get(1..).unwrap_or_default();
        let weighed: HashSet<_> =
            further.iter().chain(&weight).map(|column| column.place).collect();
        let unweighed = || columns.iter().filter(|column| !weighed.contains(&column.place));
        if let Some(pin) = given.pin.filter(|pin| weighed.contains(&pin.place)) {
            return Err(Taken { flag: PIN, column: pin }.refusal());
        }
        let is_class = |column: &Column| given.classes.iter().any(|class| column.is(Some(class)));
        let may_name =
            |column: &&Column| !column.is_hidden && !column.is(given.pin) && !is_class(column);
        let others: Vec<_> = unweighed().filter(may_name).collect();
        let name = match given.name {
            Some(name) => Some(name),
            None if marked.has_only_weights => None,
            None => guess_name(&others, weight, given.group, layout, reading)?,
        };
        match weight {
            Some(weight) if !others.is_empty() && !marked.has_only_weights => {
                warn_of_year_as_heading(layout, weight, cells);
            }
            None if matches!(cells.places, Places::Lines | Places::Cells(..)) => {
                warn_of_item_as_header(layout, reading, cells);
            }
            _ => {}
        }
        let Given { group, pin, classes, .. } = &given;
        let chosen = Chosen { weight, further, name, group: *group, pin: *pin, classes };
        chosen.begin_columns(cells);
        chosen.tell_used(width, cells);
        chosen.tell_unused(unweighed(), reading, cells);
        cells.has_more_columns = columns.len() > weighed.len();
        Ok(chosen.places(width))
    }
}

/// The columns that flags name.
struct Given<'a> {
    weights: Vec<&'a Column<'a>>,
    name: Option<&'a Column<'a>>,
    group: Option<&'a Column<'a>>,
    pin: Option<&'a Column<'a>>,
    classes: Vec<&'a Column<'a>>,
    /// All but those of the weights.
    taken: Vec<Taken<'a>>,
}

impl<'a> Given<'a> {
    fn find(columns: &'a [Column<'a>], marked: &Marked, reading: &Reading) -> Result<Self, Fault> {
        let mut taken = Vec::new();
        let mut column = |given: &Option<String>, flag| {
            let found = given.as_deref().map(|given| find(columns, given, flag)).transpose();
            found.inspect(|found| taken.extend(found.map(|column| Taken { flag, column })))
        };
        let name = column(&reading.name_column, "--name-column")?;
        let group = column(&reading.group_column, "--group-by")?;
        let pin = column(&reading.pin_column, PIN)?;
        let mut classes: Vec<&Column> = Vec::new();
        for given in &reading.class_columns {
            let class = find(columns, given, STRATIFY)?;
            if classes.iter().any(|&earlier| class.is(Some(earlier))) {
                let title = class.title();
                return Err(Fault::new(format_args!(
                    "{STRATIFY} names column {title} twice; give each once"
                )));
            }
            classes.push(class);
            taken.push(Taken { flag: STRATIFY, column: class });
        }
        let weights = given_weights(columns, &taken, marked, reading)?;
        Ok(Self { weights, name, group, pin, classes, taken })
    }
}

fn visible<'a>(columns: &'a [Column<'a>]) -> impl Iterator<Item = &'a Column<'a>> {
    columns.iter().filter(|column| !column.is_hidden)
}

fn guess_weight<'a>(
    columns: &'a [Column<'a>],
    given: &Given,
    layout: &Layout,
    notes: &mut Vec<String>,
) -> Result<&'a Column<'a>, Fault> {
    let is_free = |column: &&Column| Taken::is_free(&given.taken, column);
    let mut candidates: Vec<_> = visible(columns).filter(is_free).collect();
    if candidates.is_empty() {
        candidates.extend(visible(columns));
    } else if columns.iter().all(|column| !column.is_hidden) {
        check_taken(&given.taken, &candidates)?;
    }
    if given.group.is_some() {
        check_classes(&candidates, notes)?;
    }
    let weight = weight_column(&candidates, layout, notes).map_err(|fault| {
        if columns.iter().any(|column| column.is_hidden) {
            Fault::new(format_args!("{}; --with-hidden adds the hidden columns", fault.message))
        } else {
            fault
        }
    })?;
    // Parts may well be called GB and US.
    if given.pin.is_none_or(|pin| pin.place != weight.place + 1) {
        check_unit_column(weight, layout)?;
    }
    check_hidden_rival(weight, columns)?;
    Ok(weight)
}

/// Fails if a label like a year was taken only because the likely weights are hidden.
fn check_hidden_rival(weight: &Column, columns: &[Column]) -> Result<(), Fault> {
    match columns.iter().find(|column| column.is_hidden && column.is_headed_as_weight()) {
        Some(hidden) if weight.is_label() && !weight.is_headed_as_weight() => {
            Err(Fault::new(format_args!(
                "the weights could be in column {}, or in the hidden {}; choose one with --column",
                weight.title(),
                hidden.title()
            )))
        }
        _ => Ok(()),
    }
}

/// `others` are the visible columns beside the weights.
fn guess_name<'a>(
    others: &[&'a Column<'a>],
    weight: Option<&Column>,
    group: Option<&Column>,
    layout: &Layout,
    reading: &Reading,
) -> Result<Option<&'a Column<'a>>, Fault> {
    // Even numbers can be names, as when `du` lists folders that are named by years.
    if let [only] = others
        && layout.header.is_none()
        && (weight.is_none_or(|weight| weight.holds == Holds::Amounts) || only.is_label())
    {
        return Ok(Some(only));
    }
    // A table of people or samples has many columns of text, and the first that tells them apart will do.
    if reading.counts_rows() || reading.means || reading.keep_columns {
        let distinct = others.iter().copied().filter(|column| column.is_distinct);
        let found =
            [distinct.collect(), others.to_vec()].map(|among| fittest_for_names(&among, group));
        return Ok(found.into_iter().flatten().next());
    }
    match name_column(others, group) {
        Err(_) if reading.without_names => Ok(None),
        found => found,
    }
}

/// With no weights, nothing but its words tells a header from an item.
fn warn_of_item_as_header(layout: &Layout, reading: &Reading, cells: &mut Cells) {
    let is_heading = |cell: &str| {
        is_known_heading(cell)
            || reading.label_columns().any(|given| given.eq_ignore_ascii_case(cell))
    };
    let is_doubted = |header: &&Row| header.line > 0 && !header.cells().any(is_heading);
    if let Some(header) = layout.header.filter(is_doubted).filter(|_| reading.header_row.is_none())
    {
        let place = cells.places.row(header.line);
        cells.notes.push(format!(
            "warning: {place} is read as the header; if it is an item, give --header-row 0"
        ));
    }
}

fn warn_of_year_as_heading(layout: &Layout, weight: &Column, cells: &mut Cells) {
    if layout.header.is_none() && has_year_for_heading(layout, weight.place) {
        let line = layout.data[0].line;
        cells.notes.push(format!(
            "warning: {} is read as an item; if it is the header, give --header-row {line}",
            cells.places.row(line)
        ));
    }
}

/// As in `Country,2023`, where no other weight has four digits.
fn has_year_for_heading(layout: &Layout, column: usize) -> bool {
    let mut cells = layout.data.iter().map(|row| row.cell(column));
    cells.next().is_some_and(is_year) && layout.data.len() > 2 && cells.all(|cell| cell.len() != 4)
}

struct Chosen<'a> {
    weight: Option<&'a Column<'a>>,
    further: &'a [&'a Column<'a>],
    name: Option<&'a Column<'a>>,
    group: Option<&'a Column<'a>>,
    pin: Option<&'a Column<'a>>,
    classes: &'a [&'a Column<'a>],
}

impl Chosen<'_> {
    fn begin_columns(&self, cells: &mut Cells) {
        let begin = |column: &Column, cells: &mut Cells| {
            (cells.heading, cells.column) = (column.heading.to_owned(), column.place);
            if let Places::Cells(_, letters) = &mut cells.places {
                *letters = column_letters(column.place);
            }
            if !self.further.is_empty() {
                cells.title = column.title();
            }
        };
        self.weight.into_iter().for_each(|weight| begin(weight, cells));
        cells.has_no_weights = self.weight.is_none();
        let name = |column: &Column| {
            if column.heading.is_empty() { column.title() } else { column.heading.to_owned() }
        };
        cells.classes =
            self.classes.iter().map(|column| (name(column), Names::default())).collect();
        self.further.iter().for_each(|column| begin(column, cells.add_column()));
    }

    fn tell_used(&self, width: usize, cells: &mut Cells) {
        let Self { weight, further, name, group, pin, classes } = self;
        let source = match (weight, further) {
            (None, _) => "rows without weights".to_owned(),
            (Some(weight), []) => format!("column {}", weight.title()),
            _ if further.len() + 1 == width => format!("all {width} columns"),
            _ => format!("columns {}", titles(weight.iter().chain(*further).copied())),
        };
        cells.origin = match &cells.places {
            Places::Cells(sheet, _) => format!("from sheet {}, {source}", quoted(sheet)),
            _ if width == 1 && weight.is_some_and(|own| own.heading.is_empty()) => {
                "from a list".to_owned()
            }
            _ => format!("from {source}"),
        };
        cells.origin.extend(name.map(|name| format!(", named by column {}", name.title())));
        cells.origin.extend(group.map(|group| format!(", grouped by column {}", group.title())));
        cells.origin.extend(pin.map(|pin| format!(", pinned by column {}", pin.title())));
        cells
            .origin
            .extend(classes.iter().map(|own| format!(", stratified by column {}", own.title())));
    }

    fn tell_unused<'a>(
        &self,
        unweighed: impl Iterator<Item = &'a Column<'a>>,
        reading: &Reading,
        cells: &mut Cells,
    ) {
        let labels = || {
            [self.name, self.group, self.pin]
                .into_iter()
                .flatten()
                .chain(self.classes.iter().copied())
        };
        let unused = unweighed.filter(|column| !labels().any(|label| column.is(Some(label))));
        let (hidden, visible): (Vec<_>, Vec<_>) = unused.partition(|column| column.is_hidden);
        if !visible.is_empty() {
            let is_weighable = |column: &&Column| {
                matches!(column.holds, Holds::Numbers | Holds::Amounts)
                    && !column.is_id()
                    && !column.counts_up
            };
            let has_more = reading.columns().next().is_none() && visible.iter().any(is_weighable);
            let hint = if has_more { " (to balance several, repeat --column)" } else { "" };
            cells.origin += &format!("; not used: {}{hint}", titles(visible));
        }
        if !hidden.is_empty() {
            let hidden = titles(hidden);
            cells.notes.push(format!("skipped hidden columns: {hidden}; --column takes them too"));
        }
    }

    fn places(&self, width: usize) -> Columns {
        Columns {
            weight: self.weight.map(|column| column.place),
            further: self.further.iter().map(|column| column.place).collect(),
            name: self.name.map(|column| column.place),
            group: self.group.map(|column| column.place),
            pin: self.pin.map(|column| column.place),
            classes: self.classes.iter().map(|column| column.place).collect(),
            width,
        }
    }
}

//! JSON: numbers, names with numbers, pairs or records, as an array, an object or one on each line.
//!
//! Numbers are taken as written, and never pass through a float.

mod logs;
mod syntax;
mod wrapper;

use std::borrow::Cow;

use serde_json::value::RawValue;

pub(super) use self::syntax::MOST_DEPTH;
use self::syntax::{Member, check_depth, is_nested, members, scalar};
use super::cells::{Cells, Places};
use super::table::{Table, is_total_word};
use crate::input::fault::{Fault, quoted};
use crate::input::names::Names;
use crate::input::reading::Reading;
use crate::input::rows::lines::{self, LineCounter, start_in};
use crate::input::rows::row::Row;

/// Each field is looked for among those before it, so further ones are ignored.
const MOST_FIELDS: usize = 1000;

/// `None` if the text is not meant as JSON, or is a list in brackets that JSON is too strict for.
pub(crate) fn read(text: &str, reading: &Reading) -> Option<Result<Cells, Fault>> {
    let (_, first) =
        lines::content_lines(text).next().filter(|(_, line)| line.starts_with(['[', '{']))?;
    let body = text[start_in(text, first)..].trim_end().trim_end_matches("```");
    let mut reader = Reader { text, reading, lines: LineCounter::new(text) };
    let result = check_depth(body).and_then(|()| reader.document(body));
    let inner = body[1..].trim_start();
    let is_structured =
        inner.starts_with(['"', '[', '{']) || result.as_ref().is_err_and(|fault| fault.is_final);
    let is_cut_short =
        inner.starts_with(|c: char| c.is_ascii_digit()) && !body.contains([']', '}']);
    (result.is_ok() || is_structured || is_cut_short).then_some(result)
}

/// Only the few records that are pinned may have the field, and none of them need be among the first.
fn late_pin_key<'a>(text: &str, reading: &'a Reading, keys: &[Cow<str>]) -> Option<&'a str> {
    let key = reading.pin_column.as_deref()?;
    let is_known = keys.iter().any(|known| known.to_lowercase() == key.to_lowercase());
    let last_step = format!("\"{}\"", key.rsplit('.').next()?);
    let is_key =
        |(at, _): (usize, &str)| text[at + last_step.len()..].trim_start().starts_with(':');
    (!is_known && text.match_indices(&last_step).any(is_key)).then_some(key)
}

/// Takes a field's key and value, and whether it is nested.
type Field<'a, 'f> = dyn FnMut(Option<Cow<'a, str>>, &'a str, bool) + 'f;

/// Where the members of the items go, as the first item shows.
enum Sink<'a> {
    Numbers(Box<Cells>),
    /// With the records' keys, of which nested ones are joined by points; pairs have none.
    Rows(Box<Table<'a>>, Vec<Cow<'a, str>>),
}

struct Reader<'a> {
    text: &'a str,
    reading: &'a Reading,
    lines: LineCounter<'a>,
}

impl<'a> Reader<'a> {
    fn document(&mut self, body: &'a str) -> Result<Cells, Fault> {
        let (text, mut sink, mut notes) = (self.text, None, Vec::new());
        let mut lines = body.lines().map(str::trim).filter(|line| !line.is_empty());
        let is_whole = |line| serde_json::from_str::<&RawValue>(line).is_ok();
        if lines.clone().nth(1).is_some() && lines.clone().next().is_some_and(is_whole) {
            logs::refuse_known(text, lines.clone().next().unwrap_or_default())?;
            super::refuse_key(self.reading)?;
            lines.try_for_each(|value| self.item(&mut sink, Member { key: None, value }))?;
        } else {
            let items = wrapper::items(text, body, self.reading, &mut notes)?;
            // A null does not tell whether numbers or records follow, so it waits for a member that does.
            let mut nulls = Vec::new();
            members(text, items, |member| {
                if self.reading.key.as_deref() == Some(wrapper::ITSELF) && is_nested(member.value) {
                    return Ok(());
                }
                if sink.is_none() && member.value == "null" && nulls.len() < MOST_FIELDS {
                    nulls.push(member);
                    return Ok(());
                }
                sink.get_or_insert_with(|| self.sink_for(&member));
                nulls.drain(..).chain([member]).try_for_each(|member| self.item(&mut sink, member))
            })?;
            nulls.into_iter().try_for_each(|member| self.item(&mut sink, member))?;
        }
        let mut cells = match sink.ok_or_else(|| Fault::new("there are no numbers"))? {
            Sink::Numbers(cells) => *cells,
            Sink::Rows(table, _) => table.finish()?,
        };
        cells.notes.extend(notes);
        Ok(cells)
    }

    /// Passes on a record's fields, and in place of an object, the fields of that. Those of a pair have no key.
    fn fields(
        text: &str,
        record: &'a str,
        path: Option<&str>,
        visit: &mut Field<'a, '_>,
    ) -> Result<(), Fault> {
        members(text, record, |Member { key, value }| {
            let key = key.map(|key| scalar(key).0);
            let key =
                key.map(|key| path.map_or(key.clone(), |path| format!("{path}.{key}").into()));
            match key {
                Some(key) if value.starts_with('{') => Self::fields(text, value, Some(&key), visit),
                key => {
                    visit(key, value, path.is_some());
                    Ok(())
                }
            }
        })
    }

    fn item(&mut self, sink: &mut Option<Sink<'a>>, item: Member<'a>) -> Result<(), Fault> {
        let (line, name) = (self.lines.line_of(item.value), item.key.map(|key| scalar(key).0));
        let sink = match sink {
            Some(sink) => sink,
            None => sink.insert(self.sink_for(&item)),
        };
        match sink {
            Sink::Numbers(cells) => {
                cells.names.iter_mut().zip(&name).for_each(|(names, name)| names.push(name));
                cells
                    .totals
                    .extend(name.is_some_and(|name| is_total_word(&*name)).then_some(cells.len()));
                let (text, is_typed) = scalar(item.value);
                cells.push(text.trim(), line, is_typed)
            }
            Sink::Rows(table, _) if item.value == "null" && name.is_some() => {
                let mut row = Row::default();
                row.begin(line);
                name.iter().for_each(|name| row.push(name, false));
                table.push(&row)
            }
            Sink::Rows(_, _) if !is_nested(item.value) => Err(Fault::at_line(
                line,
                format_args!("{} is no pair or record like the first", quoted(item.value)),
            )),
            Sink::Rows(table, keys) => {
                let (mut values, known) = (vec!["null"; keys.len()], keys.len());
                // The first record may lack a field, as a skipped test lacks its duration.
                let (is_open, first_key) = (!table.has_chosen(), usize::from(name.is_some()));
                Self::fields(self.text, item.value, None, &mut |key, value, is_nested| {
                    let Some(key) = key else { return values.push(value) };
                    match keys.iter().position(|known| *known == key) {
                        Some(place) => values[place] = value,
                        None if is_open && keys.len() < MOST_FIELDS => {
                            table.marked.nested.resize(first_key + keys.len(), false);
                            table.marked.nested.push(is_nested);
                            keys.push(key);
                            values.push(value);
                        }
                        None => {}
                    }
                })?;
                if known > 0 && table.is_about_to_choose() {
                    keys.extend(late_pin_key(self.text, self.reading, keys).map(Cow::from));
                    values.resize(keys.len(), "null");
                }
                if keys.len() > known {
                    let mut header = Row::default();
                    let headings = name.iter().map(|_| "name").chain(keys.iter().map(|key| &**key));
                    headings.for_each(|key| header.push(key, false));
                    table.set_header(Some(header));
                }
                let mut row = Row::default();
                row.begin(line);
                name.iter().for_each(|name| row.push(name, false));
                values
                    .into_iter()
                    .map(scalar)
                    .for_each(|(text, is_typed)| row.push(&text, is_typed));
                if row.is_blank() {
                    return Err(Fault::at_line(
                        line,
                        format_args!("the weight of {} is missing", quoted(item.value)),
                    ));
                }
                table.push(&row)
            }
        }
    }

    fn sink_for(&self, first: &Member<'a>) -> Sink<'a> {
        if !is_nested(first.value) {
            let mut cells = Cells::default();
            (cells.places, cells.names) =
                (Places::LinesAndItems, first.key.map(|_| Names::default()));
            cells.origin =
                format!("from a JSON {}", if first.key.is_some() { "object" } else { "array" });
            return Sink::Numbers(cells.into());
        }
        let mut table = Table::new(self.reading, Places::LinesAndItems);
        table.set_header(None);
        Sink::Rows(table.into(), Vec::new())
    }
}

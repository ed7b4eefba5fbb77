//! Frame 1: the mean difference for each size and algorithm.

use std::collections::BTreeMap;

use npp_core::BigUint;
use npp_experiment::Record;
use num_traits::ToPrimitive;

use crate::table::table;
use crate::{claims, paper};

/// The values of one algorithm at one size: for each instance, one for each seed.
type Cell<'a> = BTreeMap<&'a str, Vec<&'a BigUint>>;

/// Frame 1 of a complete experiment with the paper's eight algorithms.
#[derive(Debug)]
pub struct Frame<'a> {
    rows: BTreeMap<usize, [Cell<'a>; 8]>,
}

impl<'a> Frame<'a> {
    /// `None` unless the records are of the eight, all succeeded, and all eight ran equally often
    /// on each instance: a mean over fewer runs would flatter.
    pub fn new(records: &'a [Record]) -> Option<Self> {
        let mut rows = BTreeMap::<_, [Cell; 8]>::new();
        for record in records {
            let cell = &mut rows.entry(record.items).or_default()[column(&record.key.algorithm)?];
            cell.entry(&record.key.instance)
                .or_default()
                .push(record.value.as_ref().ok()?);
        }
        let shape = |cell: &Cell<'a>| {
            cell.iter()
                .map(|(&name, values)| (name, values.len()))
                .collect::<Vec<_>>()
        };
        rows.values()
            .all(|row| row.iter().all(|cell| shape(cell) == shape(&row[0])))
            .then_some(Self { rows })
    }

    /// The text of `frame1.csv`. Means are exact, then rounded to one decimal, halves up.
    pub fn csv(&self) -> String {
        let mut text = format!(
            "n,{}\n",
            paper::COLUMNS.map(|(_, heading)| heading).join(",")
        );
        for (items, row) in &self.rows {
            let means = row
                .each_ref()
                .map(mean_in_tenths)
                .map(|tenths| format!("{}.{}", &tenths / 10u8, &tenths % 10u8));
            text += &format!("{items},{}\n", means.join(","));
        }
        text
    }

    /// Our means as a terminal table, with each row's best marked.
    pub fn table(&self) -> String {
        let mean = |cell| float(&mean_in_tenths(cell)) / 10.0;
        means_table(
            self.rows
                .iter()
                .map(|(&items, row)| (items, row.each_ref().map(mean))),
        )
    }

    /// The paper's means, in the same form.
    pub fn paper_table() -> String {
        means_table(
            paper::ROWS
                .into_iter()
                .map(|(items, _, means)| (items, means)),
        )
    }

    /// Each of the paper's claims with its interval and verdict, as a terminal table.
    pub fn claims_table(&self) -> String {
        claims::claims_table(self)
    }

    /// An algorithm's values at one size, by instance and seed.
    pub(crate) fn values(&self, items: usize, algorithm: &str) -> Option<Vec<Vec<f64>>> {
        let cell = &self.rows.get(&items)?[column(algorithm)?];
        Some(
            cell.values()
                .map(|seeds| seeds.iter().copied().map(float).collect())
                .collect(),
        )
    }
}

fn column(label: &str) -> Option<usize> {
    paper::COLUMNS
        .iter()
        .position(|(_, heading)| *heading == paper::heading(label))
}

fn float(value: &BigUint) -> f64 {
    value.to_f64().unwrap_or(f64::INFINITY)
}

fn mean_in_tenths(cell: &Cell) -> BigUint {
    let count: usize = cell.values().map(Vec::len).sum();
    (cell.values().flatten().copied().sum::<BigUint>() * 20u8 + count) / (2 * count)
}

fn means_table(rows: impl Iterator<Item = (usize, [f64; 8])>) -> String {
    let rows = rows.map(|(items, means)| {
        let best = means.into_iter().fold(f64::INFINITY, f64::min);
        let cells = means.map(|mean| {
            let mark = if mean == best { '*' } else { ' ' };
            match mean {
                ..1e8 => format!("{mean:.1}{mark}"),
                1e8..1e10 => format!("{mean:.0}{mark}"),
                1e10.. => format!("{mean:.3e}{mark}"),
                _ => "unreadable ".to_owned(),
            }
        });
        [items.to_string()].into_iter().chain(cells).collect()
    });
    let headings = paper::COLUMNS.map(|(_, heading)| format!("{heading} "));
    table(
        ["n".to_owned()].into_iter().chain(headings).collect(),
        rows,
        0,
        1,
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn means_are_exact_the_best_is_marked_and_a_gap_is_refused() {
        let rows = (0..).zip(paper::COLUMNS).flat_map(|(place, (name, _))| {
            (0..4).map(move |seed| {
                (
                    1,
                    15,
                    name,
                    seed,
                    if place == 0 {
                        u64::MAX
                    } else {
                        place + seed / 3
                    },
                )
            })
        });
        let records = crate::records(rows);
        let frame = Frame::new(&records).unwrap();
        let expected = "n,HIC,RGT,SA,TSSTM,GA,MA,ILS,ILS+PR\n15,18446744073709551615.0,1.3,2.3,3.3,4.3,5.3,6.3,7.3\n";
        assert_eq!(frame.csv(), expected);
        assert!(frame.table().contains("1.3*") && frame.table().matches('*').count() == 1);
        assert!(Frame::new(&records[1..]).is_none());
    }
}

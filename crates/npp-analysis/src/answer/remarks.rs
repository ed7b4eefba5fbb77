//! A few words for someone who is no specialist: what the numbers mean, and why they are no better.

use std::collections::HashMap;

use npp_core::{BigUint, Fraction, Objective, Scale};
use npp_formats::{counted, printable};

use super::Answer;
use super::wording::percent_from;

/// In a longer table, the items are seldom people, and their counts matter little.
const FEW_DOZEN: usize = 64;
const FRACTIONS: [&str; 5] = ["half", "a third", "a quarter", "a fifth", "a sixth"];

impl Answer<'_> {
    pub(super) fn remarks(&self) -> impl Iterator<Item = String> {
        [self.forcing_item(), self.uneven_counts()].into_iter().flatten().chain(self.meanings())
    }

    fn meanings(&self) -> Vec<String> {
        let (objective, has_levels) =
            (self.instance.goal().objective(), self.instance.shares().is_some());
        let of = if self.has_means() {
            "mean"
        } else if has_levels {
            "level"
        } else {
            "sum"
        };
        let meaning = match objective {
            Objective::Makespan => format!("the largest {of}"),
            Objective::MaxMin => format!("the smallest {of}"),
            _ => format!("the largest {of} less the smallest"),
        };
        let column = if self.columns.len() > 1 { ", in the worst column" } else { "" };
        let value =
            format!("The {} is {meaning}{column}. No split can beat the bound.", objective.name());
        let level = match self.instance.scale() {
            Scale::None => {
                "A part's level is its sum over its share, where the least share counts as 1."
            }
            _ => "A part's level is its sum over its target.",
        };
        let alone = "A column's own bound ignores the other columns, so it may be out of reach.";
        [(has_levels && !self.has_means(), level), (self.columns.len() > 1, alone)]
            .into_iter()
            .filter(|&(applies, _)| applies)
            .map(|(_, remark)| remark.to_owned())
            .chain([value])
            .collect()
    }

    fn uneven_counts(&self) -> Option<String> {
        let is_free =
            !self.has_shares() && self.parts.cap.is_none() && self.instance.items() <= FEW_DOZEN;
        let counts = is_free.then(|| self.counts())?;
        let (fewest, most) = (counts.iter().min()?, counts.iter().max()?);
        (most - fewest > 1).then(|| {
            format!(
                "The parts have {fewest} to {most} items. For equal numbers, add --equal-count."
            )
        })
    }

    /// One that is more than any part should have, in a column that gives the value.
    fn forcing_item(&self) -> Option<String> {
        let parts = self.instance.goal().parts();
        if self.has_means() || self.parts.cap.is_some() || parts > self.instance.items() {
            return None;
        }
        let is_worst = |&place: &usize| {
            self.columns.len() == 1
                || self.own_value(place) * self.instance.level_factor(place)
                    == *self.outcome.value()
        };
        (0..self.columns.len()).filter(is_worst).find_map(|place| self.forcing_item_in(place))
    }

    fn forcing_item_in(&self, place: usize) -> Option<String> {
        let (column, parts) = (&self.columns[place], self.instance.goal().parts());
        let (total, heading) = (column.alone.total(), printable(&column.heading.name));
        let (who, weight) = self.heaviest(place);
        let largest = self.instance.shares().and_then(|shares| shares.iter().max().cloned());
        if &weight * self.instance.total_share() <= total * largest.clone().unwrap_or(1u8.into()) {
            return None;
        }
        let rows =
            self.shown(total).parse().ok().filter(|&rows| column.heading.is_count && rows < parts);
        if let Some(rows) = rows {
            return Some(format!(
                "{heading} has only {} for {parts} parts, so it cannot be even.",
                counted(rows, "row")
            ));
        }
        let fair = match FRACTIONS.get(parts - 2) {
            _ if largest.is_some() => "the largest share".to_owned(),
            Some(&words) => words.to_owned(),
            None => format!("1/{parts}"),
        };
        let whole = if self.columns.len() > 1 { heading } else { "the total".to_owned() };
        let percent = percent_from(&Fraction::new(weight, total.clone()), 0);
        Some(format!(
            "{who} alone is more than {fair} of {whole} ({percent}), so no split can be even."
        ))
    }

    /// The item or the group that weighs most in a column, and its weight.
    fn heaviest(&self, place: usize) -> (String, BigUint) {
        let alone = &self.columns[place].alone;
        let item = alone.numbers().place_of_largest().expect("there is one");
        let mut sums = HashMap::<_, BigUint>::new();
        let grouped = self.groups.iter().flat_map(|groups| groups.iter().enumerate());
        for (item, group) in grouped.filter(|(_, group)| !group.is_empty()) {
            *sums.entry(group).or_default() += alone.number(item);
        }
        match sums.into_iter().map(|(group, sum)| (sum, group)).max() {
            Some((sum, group)) if sum > alone.number(item) => {
                (format!("The group \"{}\"", printable(group)), sum)
            }
            _ => match self.names.map(|names| names.get(item)) {
                Some(name) if !name.is_empty() => {
                    (format!("\"{}\"", printable(name)), alone.number(item))
                }
                _ => (format!("Item {}", item + 1), alone.number(item)),
            },
        }
    }
}

//! Rows that stay together, as the items of a smaller instance, in an order that does not depend on theirs.
//!
//! Equal counts are of rows. For those, each row weighs an offset more, which is above all the weights together, and
//! fillers of the offset alone make the count a multiple of the parts. Where two fillers could share a part, there
//! is one for each part instead, some of them empty, and each has a second offset that is above all the rest.
//! Any partition with equal counts then beats all others, and has each sum raised by the same amount. So the
//! best value and any bound carry over.

use std::collections::HashMap;

use anyhow::{Context, Result};
use npp_core::{BigUint, Goal, Instance, Objective, Outcome};
use npp_formats::{Input, Names};

pub(super) struct Groups {
    /// What is searched.
    pub(super) instance: Instance,
    /// Each row's item of it.
    items: Vec<u32>,
    /// Each item's count of rows.
    sizes: Vec<usize>,
    /// What equal counts add to each part's sum.
    added: BigUint,
}

/// Each row's leader. Rows with one text in any of the lists have the same; a blank is like no other.
fn leaders(rows: usize, lists: &[&Names]) -> Vec<usize> {
    fn root(leaders: &mut [usize], mut row: usize) -> usize {
        while leaders[row] != row {
            leaders[row] = leaders[leaders[row]];
            row = leaders[row];
        }
        row
    }
    let mut leaders: Vec<_> = (0..rows).collect();
    for list in lists {
        let mut firsts = HashMap::new();
        for (row, text) in list.iter().enumerate().filter(|(_, text)| !text.is_empty()) {
            let [own, first] =
                [row, *firsts.entry(text).or_insert(row)].map(|row| root(&mut leaders, row));
            leaders[own] = first;
        }
    }
    (0..rows).map(|row| root(&mut leaders, row)).collect()
}

impl Groups {
    /// With `by_name`, rows of one name stay together too.
    pub(super) fn of(input: &Input, by_name: bool) -> Result<Self> {
        let (rows, goal) = (input.instance.items(), input.instance.goal());
        let lists: Vec<_> =
            input.groups.iter().chain(input.names.iter().filter(|_| by_name)).collect();
        let leaders = leaders(rows, &lists);
        // For each leader: its least name, its weight, and its count of rows.
        let mut groups = vec![(None, BigUint::ZERO, 0); rows];
        for (row, &leader) in leaders.iter().enumerate() {
            let (least, weight, size) = &mut groups[leader];
            *least = input.names.iter().map(|names| names.get(row)).chain(*least).min();
            *weight += input.instance.number(row);
            *size += 1;
        }
        let mut order: Vec<_> = (0..rows).filter(|&row| leaders[row] == row).collect();
        order.sort_by(|&a, &b| groups[a].cmp(&groups[b]));
        let mut places = vec![0; rows];
        (0..).zip(&order).for_each(|(place, &leader)| places[leader] = place);

        let has_offset = goal.equal_count() && order.len() < rows;
        let offset = if has_offset { input.instance.total() + 1u8 } else { BigUint::ZERO };
        let fillers = if has_offset { rows.next_multiple_of(goal.parts()) - rows } else { 0 };
        let weights = order.iter().map(|&leader| &groups[leader].1 + &offset * groups[leader].2);
        let apart = if fillers > 1 { &offset * (rows + goal.parts()) } else { BigUint::ZERO };
        let filler = |place: usize| &apart + &offset * u8::from(place < fillers);
        let numbers = weights
            .chain((0..if fillers > 1 { goal.parts() } else { fillers }).map(filler))
            .collect();
        let searched =
            Goal::new(goal.parts() as u32, goal.objective(), goal.equal_count() && !has_offset)?;
        let instance =
            Instance::from_numbers("", numbers).context("with the rows of each group added up")?;
        Ok(Self {
            instance: instance.with_goal(searched).with_decimals(input.instance.decimals()),
            items: leaders.iter().map(|&leader| places[leader]).collect(),
            sizes: order.iter().map(|&leader| groups[leader].2).collect(),
            added: apart + offset * rows.div_ceil(goal.parts()),
        })
    }

    pub(super) fn joins_rows(&self) -> bool {
        self.sizes.len() < self.items.len()
    }

    /// Whether its sums are far above those of the rows.
    pub(super) fn has_offset(&self) -> bool {
        self.added.bits() > 0
    }

    /// The outcome for the `rows`, from that for the groups.
    pub(super) fn restate(&self, rows: &Instance, outcome: Outcome) -> Result<Outcome> {
        let mut parts = outcome.assignment().to_vec();
        npp_solver::spread_zeros(&self.instance, &mut parts, |item| self.sizes[item]);
        let assignment: Vec<_> = self.items.iter().map(|&item| parts[item as usize]).collect();
        let value = rows.value(&assignment).context(
            "no split was found that keeps the groups whole and the parts' counts of rows equal; leave out --equal-count",
        )?;
        let bound = match rows.goal().objective() {
            Objective::Spread => outcome.bound().clone(),
            _ => outcome.bound() - outcome.bound().min(&self.added),
        };
        Ok(outcome.restated(assignment, [value, bound]))
    }
}

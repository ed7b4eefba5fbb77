//! The best packing and the bound, which all the methods share.

use std::cmp::Reverse;

use npp_core::{BigUint, Instance, Limits, Standing, Stop};

use super::bound::fewest_bins;
use crate::multi_way::multifit::first_fit;
use crate::multi_way::problem::heaviest_first;
use crate::word::Word;

/// Items in parts whose sums are at most a cap.
#[doc(hidden)]
#[derive(Clone, Debug)]
pub struct Packing {
    /// Each item's part. No part is empty.
    pub assignment: Vec<u32>,
    pub parts: usize,
    /// The fewest parts that are not ruled out.
    pub parts_bound: usize,
    pub evaluations: u64,
    pub stop: Stop,
}

/// Numbers the parts that are in use from zero, and returns how many they are.
#[doc(hidden)]
pub fn drop_empty_parts(assignment: &mut [u32]) -> usize {
    let highest = assignment.iter().copied().max().unwrap_or(0);
    let (mut numbers, mut used) = (vec![None; highest as usize + 1], 0);
    for part in assignment {
        *part = *numbers[*part as usize].get_or_insert_with(|| {
            used += 1;
            used - 1
        });
    }
    used as usize
}

pub(super) struct Best<W> {
    /// Heaviest first, without zeros, and like the capacity in units of the common divisor.
    pub(super) weights: Vec<W>,
    pub(super) capacity: W,
    pub(super) bins: usize,
    pub(super) bound: usize,
    /// Each weight's position in the instance.
    positions: Vec<u32>,
    assignment: Vec<u32>,
    instance: Instance,
    gap: f64,
    standing: Option<Standing>,
}

impl<W: Word> Best<W> {
    /// Starts from first-fit decreasing.
    #[inline(never)]
    pub(super) fn new(instance: &Instance, cap: &BigUint, limits: &Limits) -> Self {
        let (unit, items) = (instance.common_divisor(), heaviest_first::<W>(instance));
        let cap = cap.min(instance.total()) / unit;
        // Any two bins that first fit opens hold more than the capacity together.
        let most = instance.total() / unit * 2u8 / cap.clone().max(1u8.into()) + 1u8;
        let most = usize::try_from(most).map_or(items.len(), |most| most.min(items.len()));
        let capacity = W::from_big(&cap);
        let mut assignment = first_fit(&items, most, capacity).expect("no item is above the cap");
        let bins = drop_empty_parts(&mut assignment);
        let weighty = items.into_iter().filter(|&(Reverse(weight), _)| weight > W::ZERO);
        let (weights, positions): (Vec<_>, _) =
            weighty.map(|(Reverse(weight), item)| (weight, item)).unzip();
        let best = Self {
            bound: fewest_bins(&weights, capacity, bins),
            weights,
            capacity,
            bins,
            positions,
            assignment,
            instance: instance.clone(),
            gap: limits.gap.unwrap_or(0.0),
            standing: limits.standing.clone(),
        };
        best.show();
        best
    }

    /// Hands in a packing with fewer bins than the best, as each item's bin.
    pub(super) fn offer(&mut self, mut assignment: Vec<u32>) -> Result<(), Stop> {
        (self.bins, self.assignment) = (drop_empty_parts(&mut assignment), assignment);
        self.show();
        self.stop_if_done()
    }

    /// Each item's bin, from each weight's.
    pub(super) fn of_items(&self, bins: &[u32]) -> Vec<u32> {
        let mut assignment = vec![bins[0]; self.assignment.len()];
        self.positions.iter().zip(bins).for_each(|(&item, &bin)| assignment[item as usize] = bin);
        assignment
    }

    /// Hands in that so many bins are too few.
    pub(super) fn refute(&mut self, bins: usize) -> Result<(), Stop> {
        self.bound = self.bound.max(bins + 1);
        self.stop_if_done()
    }

    pub(super) fn stop_if_done(&self) -> Result<(), Stop> {
        match self.bins.checked_sub(self.bound).expect("no packing beats the bound") {
            0 => Err(Stop::Optimal),
            open if open as f64 <= self.gap * self.bound as f64 => Err(Stop::Gap),
            _ => Ok(()),
        }
    }

    fn makespan(&self) -> BigUint {
        let sums = self.instance.numbers().sums(&self.assignment, self.bins);
        sums.into_iter().max().unwrap_or_default()
    }

    /// An onlooker sees the makespan and the mean sum, which bounds it for so many parts.
    fn show(&self) {
        if let Some(standing) = &self.standing {
            standing.set([self.makespan(), self.instance.total() / self.bins]);
        }
    }

    pub(super) fn finish(self, evaluations: u64, stop: Stop) -> Packing {
        let capacity = self.capacity.to_big() * self.instance.common_divisor();
        assert!(self.makespan() <= capacity, "a packing keeps to the cap");
        let Self { assignment, bins: parts, bound: parts_bound, .. } = self;
        Packing { assignment, parts, parts_bound, evaluations, stop }
    }
}

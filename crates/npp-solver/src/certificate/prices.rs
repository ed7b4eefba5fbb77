//! Prices that may show that some part must reach a sum. The caller checks them.

use std::cmp::Reverse;

use npp_core::{BigUint, Instance, Lattice, Limits, sorting};
use npp_verify::Effort;

/// The weights seldom do as prices unless there are two parts, so with more they get this many steps only.
const FEW_STEPS: u64 = 1 << 22;

/// The claim that in every partition of a plain instance, some part has at least this sum.
pub(super) struct Overflow {
    /// It begins with the caller's items.
    instance: Instance,
    sum: BigUint,
}

impl Overflow {
    /// For a bound on the makespan of one column. `None` if that would pass a limit on instances.
    ///
    /// Under shares or pins, each part has its own room for free items below the bound. One capacity and a filler
    /// for each part leave just those rooms. The capacity is twice the greatest room and one item more, so that no two
    /// fillers fit together and all keep the common divisor. Let P be the highest price of a set that fits. A room
    /// holds at most P less its filler's price, so prices that refute this instance refute the rooms too.
    pub(super) fn of_makespan(instance: &Instance, bound: &BigUint) -> Option<Self> {
        // With one column, values are the same whole numbers on either scale.
        let column = instance.column(0);
        if column.are_parts_alike() {
            return Some(Self { instance: column, sum: bound.clone() });
        }
        (bound.bits() > 0).then_some(())?;
        let lattice = Lattice::of(&column);
        let (caps, loads) = (lattice.caps(&(bound - 1u8)), lattice.caps(&BigUint::ZERO));
        let rooms: Vec<_> = caps.into_iter().zip(loads).map(|(cap, load)| cap - load).collect();
        let free = (0..column.items())
            .map(|item| column.pin(item).map_or_else(|| column.number(item), |_| BigUint::ZERO));
        let least = free.clone().filter(|weight| weight.bits() > 0).min()?;
        let capacity = rooms.iter().max()? * 2u8 + least;
        let numbers = free.chain(rooms.iter().map(|room| &capacity - room)).collect();
        let filled = Instance::from_numbers("", numbers).ok()?.with_goal(column.goal());
        Some(Self { instance: filled, sum: capacity + 1u8 })
    }

    /// Of the q × parts + 1 largest items, some part has q + 1. If even the lightest so many of them reach the
    /// sum, a price of one for each shows it.
    pub(super) fn prices_by_crowding(&self) -> Option<Vec<BigUint>> {
        let (weights, parts) = (self.instance.numbers().to_vec(), self.instance.goal().parts());
        let mut order: Vec<_> = (0..weights.len()).collect();
        sorting::sort_by_key(&mut order, |&item| Reverse(&weights[item]));
        let mut sum = BigUint::ZERO;
        let before: Vec<_> = order
            .iter()
            .map(|&item| {
                let before = sum.clone();
                sum += &weights[item];
                before
            })
            .collect();
        let last = (0..weights.len()).step_by(parts).find(|&last| {
            &before[last] + &weights[order[last]] >= &self.sum + &before[last - last / parts]
        })?;
        let mut prices = vec![BigUint::ZERO; weights.len()];
        order[..=last].iter().for_each(|&item| prices[item] = 1u8.into());
        Some(prices)
    }

    pub(super) fn prices_by_weight(&self) -> Vec<BigUint> {
        let divisor = self.instance.common_divisor();
        (0..self.instance.items()).map(|item| self.instance.number(item) / divisor).collect()
    }

    /// What the check of those is worth.
    pub(super) fn steps_for_weights(&self) -> u64 {
        if self.instance.goal().parts() == 2 { Effort::MOST.steps } else { FEW_STEPS }
    }

    pub(super) fn prices_by_relaxation(&self, limits: &Limits) -> Option<Vec<BigUint>> {
        let prices = npp_exact::prices_for(&self.instance, &self.sum, limits)?;
        Some(prices.into_iter().map(Into::into).collect())
    }
}

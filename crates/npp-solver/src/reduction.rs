//! From the caller's items to the instance that is searched, and back.
//!
//! Each group becomes one item, and so do all the items that are pinned to one part. Those are sorted by weight, and
//! equal ones by name or label, so that the search does not depend on the order in which named items came. Items with
//! no names, groups or pins stay as they are, so a call gives what an experiment's run with the same seed does.

use npp_core::{BigUint, Feature, Goal, Instance, Numbers, Outcome, Padding, Solver, greedy};
use npp_exact::AUTO;

use crate::counts::{Lack, check_room};
use crate::groups::Groups;
use crate::order::{heaviest_first, inverse};
use crate::{Error, Options, counts, pins};

pub(crate) struct Reduction {
    /// With an item for each group.
    pub(crate) merged: Instance,
    /// Each item's place there; `None` if it is its own.
    places: Option<Vec<u32>>,
    /// For each place, the number of its items; `None` if each has one.
    sizes: Option<Vec<u32>>,
    padding: Option<Padding>,
    /// Whether the algorithm answers for the result by any means.
    is_auto: bool,
}

impl Reduction {
    /// The search will stop within `gap` of its bound.
    pub(crate) fn new(
        items: &Instance,
        options: &Options,
        solver: &Solver,
        gap: &BigUint,
    ) -> Result<Self, Error> {
        Self::merging(items, options)?.for_solver(solver, gap)
    }

    /// With the fillers that the solver needs.
    pub(crate) fn for_solver(mut self, solver: &Solver, gap: &BigUint) -> Result<Self, Error> {
        let (merged, is_auto) = (&self.merged, solver.name() == AUTO.name());
        // One column with fillers gets all of auto's exact methods. Other algorithms need them for sizes.
        let is_padded = merged.has_rules()
            && match is_auto {
                true => merged.dimensions() == 1 && merged.shares().is_none(),
                false => {
                    merged.features().contains(&Feature::Sizes)
                        && solver.check_instance(merged).is_err()
                }
            };
        if is_padded && merged.goal().parts() > 1 {
            let padding = Padding::new(merged, None, gap).map_err(|cause| {
                Error::Options(format!("with the weights that stand for pins and counts, {cause}"))
            });
            self.padding = Some(padding?);
        }
        Ok(Self { is_auto, ..self })
    }

    pub(crate) fn merging(items: &Instance, options: &Options) -> Result<Self, Error> {
        let unchanged = Self {
            merged: items.clone(),
            places: None,
            sizes: None,
            padding: None,
            is_auto: false,
        };
        if items.goal().parts() == 1 {
            return Ok(unchanged);
        }
        let (groups, names) = (options.joining_groups(), options.tie_breaks());
        let pinned =
            items.pins().map(|pins| pins::joined(pins, groups, &options.part_names)).transpose()?;
        match (pinned.as_ref().or(groups), names) {
            (Some(groups), names) => {
                let (mut merged, places, sizes) = merge(items, groups, names.as_deref())?;
                if merged.goal().equal_count() {
                    let interrupt = &options.limits.interrupt;
                    let example = counts::example(&merged, &sizes, &options.part_names, interrupt);
                    let example = example.map_err(|lack| lack.of_equal_counts(pinned.is_some()))?;
                    merged = merged.with_sizes(sizes.clone(), example);
                }
                Ok(Self { merged, places: Some(places), sizes: Some(sizes), ..unchanged })
            }
            (None, Some(names)) => {
                let columns: Vec<_> = items.columns().collect();
                let columns: Vec<_> = columns.iter().map(Instance::numbers).collect();
                let order = heaviest_first(&columns, |item| (names[item], 1));
                let merged = instance_like(items, &columns, &order)?;
                Ok(Self { merged, places: Some(inverse(&order)), ..unchanged })
            }
            (None, None) => Ok(unchanged),
        }
    }

    pub(crate) fn size(&self, place: usize) -> u32 {
        self.sizes.as_ref().map_or(1, |sizes| sizes[place])
    }

    /// The same items, where each part has exactly its count, and that for its share.
    ///
    /// The searches know equal counts only. So each part that has fewer than the most gets the difference as a pinned
    /// item without weight.
    pub(crate) fn with_counts(&self, counts: &[usize], options: &Options) -> Result<Self, Lack> {
        let (merged, most) = (&self.merged, counts.iter().copied().max().unwrap_or(0));
        let mut sizes: Vec<_> = (0..merged.items()).map(|place| self.size(place)).collect();
        let mut pins = merged.pins().map_or_else(|| vec![None; sizes.len()], <[_]>::to_vec);
        let mut spare: Vec<_> = counts.iter().map(|count| (most - count) as u32).collect();
        for (place, size) in sizes.iter_mut().enumerate() {
            let pin = merged.pin(place);
            check_room(*size, pin, pin.map_or(most, |part| counts[part]), &options.part_names)?;
            *size += pin.map_or(0, |part| std::mem::take(&mut spare[part]));
        }
        for (part, size) in (0..).zip(spare).filter(|&(_, size)| size > 0) {
            sizes.push(size);
            pins.push(Some(part));
        }
        let lengthened = |column: Instance| {
            let mut numbers = column.numbers().clone();
            (numbers.len()..sizes.len()).for_each(|_| numbers.push(BigUint::ZERO));
            numbers
        };
        let columns = Instance::from_columns("", merged.columns().map(lengthened).collect());
        let goal = Goal::new(counts.len() as u32, merged.goal().objective(), true);
        let counted = columns.map_err(|_| Lack::NotFound)?.with_levels_of(merged);
        let shares: Vec<_> = counts.iter().map(|&count| count.into()).collect();
        let counted = counted.with_goal(goal.expect("they are a goal's parts"));
        let mut counted = counted.with_shares(&shares).with_pins(&pins);
        if counts.len() > 1 && (counted.pins().is_some() || self.sizes.is_some()) {
            let example =
                counts::example(&counted, &sizes, &options.part_names, &options.limits.interrupt)?;
            counted = counted.with_sizes(sizes.clone(), example);
        }
        let places = self.places.clone().unwrap_or_else(|| (0..merged.items() as u32).collect());
        Ok(Self {
            merged: counted,
            places: Some(places),
            sizes: Some(sizes),
            padding: None,
            is_auto: false,
        })
    }

    /// How many of the first places stand for items. The others only make up counts.
    pub(crate) fn real_places(&self) -> usize {
        let last = self.places.as_ref().and_then(|places| places.iter().max());
        last.map_or(self.merged.items(), |&last| last as usize + 1)
    }

    /// The place of an item in the merged instance.
    pub(crate) fn place(&self, item: usize) -> usize {
        self.places.as_ref().map_or(item, |places| places[item] as usize)
    }

    pub(crate) fn searched(&self) -> &Instance {
        self.padding.as_ref().map_or(&self.merged, |padding| &padding.padded)
    }

    /// A value and a bound of the search, for the items; `None` if the value may be of no partition that they allow.
    pub(crate) fn standing(&self, [value, bound]: [BigUint; 2]) -> Option<[BigUint; 2]> {
        match &self.padding {
            Some(padding) => Some([padding.value(&value)?, padding.bound(&bound)]),
            None => Some([value, bound]),
        }
    }

    /// The outcome for the `items`, from one for the merged instance.
    pub(crate) fn restate(&self, items: &Instance, outcome: Outcome) -> Outcome {
        let Some(places) = &self.places else { return outcome };
        let assignment: Vec<_> =
            places.iter().map(|&place| outcome.assignment()[place as usize]).collect();
        let value = items.value(&assignment).filter(|value| value == outcome.value());
        let bound = outcome.bound().clone();
        outcome.restated(assignment, [value.expect("a reduction is exact"), bound])
    }

    /// The outcome for the merged instance, from that of the search.
    pub(crate) fn unpadded(&self, outcome: Outcome) -> Result<Outcome, Error> {
        let Some(padding) = &self.padding else { return Ok(outcome) };
        let restored = padding.restored(outcome.assignment());
        let assignment =
            restored.or_else(|| self.is_auto.then(|| greedy(&self.merged))).ok_or_else(|| {
                Error::Options(
                    "the search found no split that keeps the groups whole and has equal counts; \
                 use auto, or leave out `equal_count`"
                        .to_owned(),
                )
            })?;
        let value = self.merged.value(&assignment).expect("it keeps to the rules");
        let bound = padding.bound(outcome.bound());
        Ok(outcome.restated(assignment, [value, bound]))
    }
}

/// The instance with an item for each group, each item's place in it, and each place's size.
fn merge(
    items: &Instance,
    groups: &Groups,
    names: Option<&[u64]>,
) -> Result<(Instance, Vec<u32>, Vec<u32>), Error> {
    let sums = |column: Instance| column.numbers().sums(groups.of_item(), groups.count());
    let columns: Vec<Numbers> =
        items.columns().map(|column| sums(column).into_iter().collect()).collect();
    let columns: Vec<_> = columns.iter().collect();
    // Each group's least name, and its size.
    let mut ties = vec![(u64::MAX, 0); groups.count()];
    for (item, &group) in groups.of_item().iter().enumerate() {
        let (name, size) = ties[group as usize];
        ties[group as usize] = (names.map_or(name, |names| name.min(names[item])), size + 1);
    }
    let order = heaviest_first(&columns, |group| ties[group]);
    let (sizes, place) =
        (order.iter().map(|&group| ties[group as usize].1).collect(), inverse(&order));
    let places: Vec<_> = groups.of_item().iter().map(|&group| place[group as usize]).collect();
    let mut pins = vec![None; items.pins().map_or(0, |_| groups.count())];
    for (pin, &place) in items.pins().unwrap_or_default().iter().zip(&places) {
        pins[place as usize] = pin.or(pins[place as usize]);
    }
    Ok((instance_like(items, &columns, &order)?.with_pins(&pins), places, sizes))
}

/// The `columns` in that `order`, with the goal, the units and the shares of the `items`.
fn instance_like(items: &Instance, columns: &[&Numbers], order: &[u32]) -> Result<Instance, Error> {
    let is_carried =
        |feature| matches!(feature, &(Feature::Columns | Feature::Shares | Feature::Pins));
    assert!(items.features().iter().all(is_carried), "nothing of the problem is lost");
    let sorted = |weights: &&Numbers| match weights {
        Numbers::Narrow(weights) => {
            Numbers::Narrow(order.iter().map(|&item| weights[item as usize]).collect())
        }
        Numbers::Wide(weights) => {
            order.iter().map(|&item| weights[item as usize].clone()).collect()
        }
    };
    let instance =
        Instance::from_columns("", columns.iter().map(sorted).collect()).map_err(|cause| {
            Error::Options(format!("with the weights of each group added up, {cause}"))
        })?;
    let instance =
        instance.with_levels_of(items).with_goal(items.goal()).with_decimals(items.decimals());
    Ok(instance.with_shares(items.shares().unwrap_or_default()))
}

//! The goal and the limits of a call.

use std::fmt::Display;
use std::time::Duration;

use npp_core::{BigUint, Goal, Instance, Interrupt, Limits, Objective, Scale};
use npp_exact::AUTO;

use crate::classes::Classes;
use crate::groups::Groups;
use crate::pins::{self, Pins};
use crate::{Error, Quantity, Unfit, Weight, labels, shares};

const MOST_THREADS: usize = 1024;

/// By default: two parts of any sizes, the least spread, the algorithm `auto`, and a fixed budget of a
/// second or two at most.
#[derive(Clone, Debug)]
#[must_use]
pub struct Options {
    parts: Option<usize>,
    /// Or else why they cannot be used.
    shares: Option<Result<Vec<BigUint>, String>>,
    pins: Option<Pins>,
    pub(crate) part_names: Vec<String>,
    cap: Option<Result<Quantity, Unfit>>,
    objective: Option<Objective>,
    pub(crate) equal_count: bool,
    pub(crate) scale: Option<Scale>,
    pub(crate) strata: Vec<Classes>,
    pub(crate) count_rows: bool,
    /// Or else the only column is a stand-in, and is left out.
    pub(crate) has_weights: bool,
    pub(crate) means: bool,
    /// For the first columns, which weights are below zero. The instance has their sizes.
    pub(crate) negatives: Vec<Vec<bool>>,
    groups: Option<Groups>,
    /// The digests of the groups' labels, and of the names.
    labels: Option<Vec<u64>>,
    names: Option<Vec<u64>>,
    pub(crate) certificate: bool,
    pub(crate) algorithm: String,
    pub(crate) seed: u64,
    pub(crate) threads: Option<usize>,
    pub(crate) limits: Limits,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            parts: None,
            shares: None,
            pins: None,
            part_names: Vec::new(),
            cap: None,
            objective: None,
            equal_count: false,
            scale: None,
            strata: Vec::new(),
            count_rows: false,
            has_weights: true,
            means: false,
            negatives: Vec::new(),
            groups: None,
            labels: None,
            names: None,
            certificate: false,
            algorithm: AUTO.name().to_owned(),
            seed: 1,
            threads: None,
            limits: Limits::default(),
        }
    }
}

impl Options {
    /// From 1 to a million.
    pub fn parts(self, parts: usize) -> Self {
        Self { parts: Some(parts), ..self }
    }

    /// A positive number for each of up to 4,096 parts, in any scale: target sizes, or machines' speeds. It sets the
    /// number of parts.
    ///
    /// The objective is then taken of each sum over its share, where the least share counts as 1.
    pub fn shares(self, shares: impl IntoIterator<Item: Weight>) -> Self {
        Self { shares: Some(shares::as_integers(shares)), ..self }
    }

    /// For each weight, the part that it must be in: its number from 0, or its [name](Self::part_names). One with `None`
    /// or a blank is free. A load that is already there is a pinned weight.
    pub fn pins(self, pins: impl IntoIterator<Item = Option<impl Display>>) -> Self {
        Self { pins: Some(Pins::new(within_limit(pins))), ..self }
    }

    /// A name for each part, for the [pins](Self::pins) to use. It sets the number of parts.
    pub fn part_names(self, names: impl IntoIterator<Item: AsRef<str>>) -> Self {
        let names = within_limit(names).map(|name| name.as_ref().trim().to_owned());
        Self { part_names: names.collect(), ..self }
    }

    /// Asks for the fewest parts whose sums are at most this, and among those for the least makespan.
    ///
    /// It takes one column, with groups and names, and no option that says what the parts are. A [`gap`](Self::gap) also
    /// ends the search for fewer parts, once their number is within that share of its bound.
    ///
    /// ```
    /// use npp_solver::{Options, partition};
    ///
    /// let split = partition([4, 4, 3, 3, 2], &Options::default().cap(7.5))?;
    /// assert_eq!((split.parts().len(), split.parts_bound()), (3, Some(3)));
    /// assert_eq!(split.value().to_string(), "6");
    /// # Ok::<(), npp_solver::Error>(())
    /// ```
    pub fn cap(self, cap: impl Weight) -> Self {
        Self { cap: Some(cap.to_quantity()), ..self }
    }

    /// What is measured of the parts' sums.
    pub fn objective(self, objective: Objective) -> Self {
        Self { objective: Some(objective), ..self }
    }

    /// Whether the parts' sizes may differ by one at most.
    pub fn equal_count(self, equal_count: bool) -> Self {
        Self { equal_count, ..self }
    }

    /// How columns are compared. By default, several are on the scale `Relative`, and one is on the scale `None`.
    pub fn scale(self, scale: Scale) -> Self {
        Self { scale: Some(scale), ..self }
    }

    /// A class for each item. This adds a [column](crate::Partition::columns) for each class, which counts its items.
    /// Classes are compared as text, and an item with `None` or a blank is in none. Call it again for a further kind
    /// of class.
    pub fn stratify(mut self, classes: impl IntoIterator<Item = Option<impl Display>>) -> Self {
        self.strata.push(Classes::new(within_limit(classes)));
        self
    }

    /// Whether to add a last column that counts all the items.
    pub fn count_rows(self, count_rows: bool) -> Self {
        Self { count_rows, ..self }
    }

    /// Whether to balance the parts' means in place of their sums. Weights may then be negative.
    ///
    /// The counts are equal, or in proportion to any [shares](Self::shares). The objective is the spread. On the scale
    /// `Relative`, the unit of a column, and that of a [`gap`](Self::gap), is its standard deviation.
    ///
    /// ```
    /// use npp_solver::{Options, partition};
    ///
    /// let split = partition([-4, -1, 0, 2, -8], &Options::default().means(true))?;
    /// assert_eq!(split.exact_value(), (1u8.into(), 3u8.into()));
    /// assert_eq!(split.columns()[0].means()[1].to_f64(), -2.0);
    /// # Ok::<(), npp_solver::Error>(())
    /// ```
    pub fn means(self, means: bool) -> Self {
        Self { means, ..self }
    }

    #[doc(hidden)]
    pub fn negatives(self, negatives: Vec<Vec<bool>>) -> Self {
        Self { negatives, ..self }
    }

    #[doc(hidden)]
    pub fn without_weights(self) -> Self {
        Self { has_weights: false, ..self }
    }

    /// A label for each weight. Weights whose labels print alike stay in one part, and one with `None` or a blank
    /// label is free. [`equal_count`](Self::equal_count) then counts weights, not groups.
    pub fn groups(self, labels: impl IntoIterator<Item = Option<impl Display>>) -> Self {
        let (groups, digests) = labels::grouped(within_limit(labels));
        Self { groups: Some(groups), labels: Some(digests), ..self }
    }

    /// Also keeps the weights with equal labels together. It needs as many labels as the groups have.
    #[doc(hidden)]
    pub fn further_groups(self, labels: impl IntoIterator<Item = Option<impl Display>>) -> Self {
        let (further, _) = labels::grouped(within_limit(labels));
        let groups = self.groups.as_ref().map(|groups| groups.joined_with(&further));
        Self { groups: groups.or(Some(further)), ..self }
    }

    /// A name for each weight. The split then does not depend on the order of the weights, and is the one that
    /// `npp solve` gives for rows with these names. Weights of one name may still go to different parts.
    pub fn names(self, names: impl IntoIterator<Item: AsRef<str>>) -> Self {
        let digests = within_limit(names).map(|name| labels::digest(name.as_ref()));
        Self { names: Some(digests.collect()), ..self }
    }

    /// Whether to seek a [certificate](crate::Partition::certificate) too. It does not go with groups, classes, a count
    /// of rows or means.
    pub fn certificate(self, certificate: bool) -> Self {
        Self { certificate, ..self }
    }

    /// One of [`ALGORITHMS`](crate::ALGORITHMS), with optional parameters, as in `ils-pr:elite=8`.
    pub fn algorithm(self, algorithm: &str) -> Self {
        Self { algorithm: algorithm.to_owned(), ..self }
    }

    /// Stops after this long, in place of the default budget. The result then depends on the machine.
    pub fn time(mut self, time: Duration) -> Self {
        self.limits.time = Some(time);
        self
    }

    /// Stops after this many evaluations, the suite's unit of work.
    pub fn budget(mut self, evaluations: u64) -> Self {
        self.limits.budget = Some(evaluations);
        self
    }

    /// Also stops once value and bound differ by at most this many times the mean part's sum. With several columns,
    /// that is the least mean above zero.
    pub fn gap(mut self, gap: f64) -> Self {
        self.limits.gap = Some(gap);
        self
    }

    /// The most bytes for the lists of a search; 2 GiB by default.
    pub fn memory(mut self, bytes: u64) -> Self {
        self.limits.memory = bytes;
        self
    }

    /// Once it is raised, the call returns the best partition so far.
    pub fn interrupt(mut self, interrupt: &Interrupt) -> Self {
        self.limits.interrupt = interrupt.clone();
        self
    }

    /// The seed of the random choices; 1 by default. Under `auto`, another seed gives another split where it finds one
    /// that is as good.
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Starts this many threads for the call. By default it uses the current rayon pool.
    pub fn threads(self, threads: usize) -> Self {
        Self { threads: Some(threads), ..self }
    }

    /// Whether they add a column.
    pub(crate) fn counts_any(&self) -> bool {
        self.count_rows || !self.strata.is_empty()
    }

    /// With so many columns of `weights`. Classes count as several, however many there are.
    pub(crate) fn has_several_columns(&self, weights: usize) -> bool {
        weights > 1 || !self.strata.is_empty() || self.count_rows && self.has_weights
    }

    pub(crate) fn has_shares(&self) -> bool {
        self.shares.is_some()
    }

    pub(crate) fn has_pins(&self) -> bool {
        self.pins.is_some()
    }

    pub(crate) fn has_cap(&self) -> bool {
        self.cap.is_some()
    }

    /// The cap, unless it does not go with the other options or with the instance.
    pub(crate) fn checked_cap(&self, instance: &Instance) -> Result<Option<&Quantity>, Error> {
        let Some(cap) = &self.cap else { return Ok(None) };
        let (finds, one_sum) = ("it finds the number of parts", "it limits one sum in each part");
        let (alike, scale) = ("its parts are all alike", self.scale.unwrap_or(instance.scale()));
        let others = [
            (self.parts.is_some(), "`parts`", finds),
            (self.shares.is_some(), "`shares`", alike),
            (self.pins.is_some(), "`pins`", alike),
            (!self.part_names.is_empty(), "`part_names`", finds),
            (self.equal_count, "`equal_count`", "it limits sums, and not counts"),
            (
                self.objective.is_some_and(|objective| objective != Objective::Makespan),
                "an `objective` other than makespan",
                "it seeks the least makespan of the fewest parts",
            ),
            (!self.strata.is_empty(), "`stratify`", one_sum),
            (self.count_rows && self.has_weights, "`count_rows` beside weights", one_sum),
            (self.means, "`means`", "it limits sums"),
            (instance.dimensions() > 1, "several columns", one_sum),
            (scale == Scale::Relative, "the relative `scale`", "it is in the weights' units"),
        ];
        if let Some((_, other, why)) = others.into_iter().find(|&(is_given, ..)| is_given) {
            return Err(Error::Options(format!("`cap` does not go with {other}, as {why}")));
        }
        cap.as_ref().map(Some).map_err(|cause| Error::Options(format!("the cap {cause}")))
    }

    pub(crate) fn tie_breaks(&self) -> Option<Vec<u64>> {
        labels::tie_breaks(self.names.as_deref(), self.labels.as_deref())
    }

    /// `None` unless some group has two weights.
    pub(crate) fn joining_groups(&self) -> Option<&Groups> {
        self.groups.as_ref().filter(|groups| groups.join_any())
    }

    /// Sets all that a goal has.
    #[doc(hidden)]
    pub fn with_goal(self, goal: Goal) -> Self {
        self.parts(goal.parts()).objective(goal.objective()).equal_count(goal.equal_count())
    }

    /// The number of parts, on which all the options that set it must agree.
    #[doc(hidden)]
    pub fn count_parts(&self) -> Result<usize, Error> {
        pins::check_names(&self.part_names)?;
        let counts = [
            ("parts", self.parts),
            ("shares", Some(self.share_list()?.len()).filter(|&count| count > 0)),
            ("part_names", Some(self.part_names.len()).filter(|&count| count > 0)),
        ];
        let mut given = counts.into_iter().filter_map(|(option, count)| Some((option, count?)));
        let Some((option, parts)) = given.next() else { return Ok(Goal::default().parts()) };
        match given.find(|&(_, count)| count != parts) {
            Some((other, count)) => Err(Error::Options(format!(
                "the number of parts is {parts} by `{option}`, and {count} by `{other}`; make them agree"
            ))),
            None => Ok(parts),
        }
    }

    fn share_list(&self) -> Result<&[BigUint], Error> {
        let shares =
            self.shares.as_ref().map(|shares| shares.as_deref().map_err(Error::of_options));
        shares.unwrap_or(Ok(&[]))
    }

    /// The problem that they pose on the numbers of an instance, whatever its own goal. It keeps its scale unless they
    /// give one. Under a cap, the number of parts is a stand-in until the search has found it.
    #[doc(hidden)]
    pub fn pose(&self, instance: &Instance) -> Result<Instance, Error> {
        let usual = self.checked_cap(instance)?.map_or(Objective::Spread, |_| Objective::Makespan);
        let (parts, objective) = (self.count_parts()?, self.objective.unwrap_or(usual));
        let goal = u32::try_from(parts).map_err(|_| {
            Error::Options(format!("parts must be from 1 to {}, not {parts}", Goal::MAX_PARTS))
        });
        let goal = Goal::new(goal?, objective, self.equal_count).map_err(Error::of_options)?;
        self.check(instance.items())?;
        let items = instance.with_goal(goal).with_scale(self.scale.unwrap_or(instance.scale()));
        if self.shares.is_none() && self.pins.is_none() && !items.has_rules() {
            return Ok(items);
        }
        let pins = self.pins.as_ref().map(|pins| pins.resolved(parts, &self.part_names));
        Ok(items.with_shares(self.share_list()?).with_pins(&pins.transpose()?.unwrap_or_default()))
    }

    /// A message has other options than its subject in backticks, which the command turns into its flags.
    fn check(&self, weights: usize) -> Result<(), Error> {
        let lists = [
            ("groups", self.groups.as_ref().map(|groups| groups.of_item().len())),
            ("names", self.names.as_ref().map(Vec::len)),
            ("pins", self.pins.as_ref().map(Pins::len)),
        ];
        let strata = self.strata.iter().map(|classes| ("stratify", Some(classes.len())));
        let unstated = [
            (self.joining_groups().is_some(), "`groups`", "which items stay together"),
            (!self.strata.is_empty(), "`stratify`", "classes"),
            (self.count_rows, "`count_rows`", "a count of rows"),
            (self.means, "`means`", "means"),
        ];
        let unstated = unstated.into_iter().find(|&(is_given, ..)| is_given && self.certificate);
        let wrong_length = lists.into_iter().chain(strata).find_map(|(option, length)| {
            length.filter(|&length| length != weights).map(|length| (option, length))
        });
        let cause = if let Some((option, length)) = wrong_length {
            format!("{option} must have an entry for each weight: {weights}, not {length}")
        } else if let Some((_, option, what)) = unstated {
            format!("`certificate` does not go with {option}, as a certificate cannot state {what}")
        } else if !self.has_weights && !self.counts_any() {
            "items with no weights need `stratify` or `count_rows`".to_owned()
        } else if self.means && self.objective.is_some_and(|own| own != Objective::Spread) {
            "`means` does not go with an `objective` other than spread, as it brings the means together".to_owned()
        } else if self.limits.budget == Some(0) {
            "budget must be at least 1".to_owned()
        } else if let Some(gap) = self.limits.gap.filter(|gap| !(0.0..f64::INFINITY).contains(gap))
        {
            format!("gap must be a share of zero or more, such as 1e-4, not {gap}")
        } else if let Some(threads) =
            self.threads.filter(|threads| !(1..=MOST_THREADS).contains(threads))
        {
            format!("threads must be from 1 to {MOST_THREADS}, not {threads}")
        } else {
            return Ok(());
        };
        Err(Error::Options(cause))
    }
}

/// One more than there can be weights, so that an endless list is refused too.
fn within_limit<T>(entries: impl IntoIterator<Item = T>) -> impl Iterator<Item = T> {
    entries.into_iter().take(Instance::MAX_ITEMS + 1)
}

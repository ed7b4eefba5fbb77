//! Whether each algorithm beats `greedy`, the least that a baseline should do.

use std::collections::HashMap;

use npp_core::{BigUint, Instance, greedy};
use npp_formats::printable;
use rayon::prelude::*;

use super::pair::{ALPHA, Pair, Verdict};
use super::render::probability;
use super::scores::Scores;
use crate::score::Score;

const GREEDY: &str = "greedy";
/// With fewer instances on which the two differ, no test could find a difference.
const FEWEST_TO_DECIDE: usize = 6;

/// An algorithm against `greedy`.
pub(super) struct Floor(Pair);

impl Floor {
    /// For each algorithm; `None` for `greedy` itself, and where the instances' numbers are not known.
    pub(super) fn of_each(
        algorithms: &[String],
        scores: &Scores,
        instances: &HashMap<&str, Instance>,
    ) -> Vec<Option<Self>> {
        // It is worked out here, as an experiment seldom includes it.
        let values: HashMap<_, BigUint> = instances
            .par_iter()
            .filter_map(|(&name, instance)| Some((name, instance.value(&greedy(instance))?)))
            .collect();
        let floors: HashMap<_, _> = values
            .iter()
            .map(|(&name, value)| (name, Score::new(vec![value.clone()], &scores.known[name].unit)))
            .collect();
        let against_greedy = |(place, name): (usize, &String)| {
            let differences = scores.differences_from(place, &floors);
            let is_tested = !differences.is_empty() && name.split('@').next() != Some(GREEDY);
            is_tested.then(|| Self(Pair::new([name, GREEDY], &differences, scores.objective)))
        };
        algorithms.par_iter().enumerate().map(against_greedy).collect()
    }

    fn is_ahead(&self) -> bool {
        self.0.lead == Verdict::Better && self.0.effect > 0.0
    }

    /// Each algorithm is tested by itself, so that adding others brings no warning about it.
    pub(super) fn is_cleared(&self) -> bool {
        self.is_ahead() && (self.0.p < ALPHA || self.0.wins + self.0.losses < FEWEST_TO_DECIDE)
    }

    pub(super) fn note(&self) -> Option<String> {
        let Pair { a, wins, ties, losses, p, .. } = &self.0;
        let (how, why) = match self.is_ahead() {
            true => ("not significantly", format!("; p = {}", probability(*p))),
            false if wins > losses => ("no", "; the losses are the larger".to_owned()),
            false if wins + losses == 0 => {
                ("no", "; it may be the same method, or the instances too easy".to_owned())
            }
            false => ("no", String::new()),
        };
        (!self.is_cleared()).then(|| {
            format!(
                "{} is {how} better than greedy (instances won {wins}, tied {ties}, lost {losses}{why}), so a win over it means little.",
                printable(a)
            )
        })
    }
}

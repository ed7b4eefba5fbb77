//! The best known values of the suites' instances, which `scripts/records.py` keeps.

use std::collections::{BTreeMap, HashMap};
use std::path::Path;

use npp_core::Instance;
use npp_experiment::{BestKnown, ValueUnit};

/// Those of these instances of the suites, by name.
pub(crate) fn built_in<'a>(
    instances: impl IntoIterator<Item = &'a Instance>,
) -> BTreeMap<String, BestKnown> {
    let by_name: HashMap<_, _> =
        instances.into_iter().map(|instance| (instance.name(), instance)).collect();
    let text = include_str!("../../../results/best-known.csv");
    let table = BestKnown::parse(Path::new("results/best-known.csv"), text, |name| {
        by_name.get(name).map(|instance| (ValueUnit::of(instance), instance.goal().objective()))
    });
    let mut table = table.expect("a test reads it");
    table.values_mut().for_each(|record| record.is_built_in = true);
    table
}

#[cfg(test)]
mod tests {
    use npp_core::Limits;
    use npp_experiment::Suite;

    use super::*;
    use crate::registry::prover;

    #[test]
    fn every_instance_has_a_record_that_its_assignment_gives() {
        let instances = Vec::from_iter(Suite::all_instances());
        let records = built_in(&instances);
        for instance in instances {
            let record = &records[instance.name()];
            assert_eq!(
                instance.value(&record.assignment).as_ref(),
                Some(&record.value),
                "{}",
                instance.name()
            );
            assert!(
                record.bound.as_ref().is_some_and(|bound| *bound >= instance.bound()),
                "{}",
                instance.name()
            );
        }
    }

    #[test]
    fn a_fresh_search_agrees_with_the_records() {
        let instances = Vec::from_iter(Suite::all_instances());
        let (records, limits) = (built_in(&instances), Limits::evaluations(20_000));
        for instance in instances {
            let (record, outcome) =
                (&records[instance.name()], prover().run(&instance, 7, &limits).unwrap());
            assert!(
                *outcome.bound() <= record.value && record.value <= *outcome.value(),
                "{}",
                instance.name()
            );
        }
    }
}

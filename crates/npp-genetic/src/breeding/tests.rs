use std::cell::RefCell;

use npp_core::{Definition, Heuristic, Instance, Kernels, Limits};

use super::*;

struct Probe(Breeding);

impl Heuristic for Probe {
    fn search(&self, search: &mut impl Search) -> Result<(), Stop> {
        let mut population = self.0.populate(search, |_, _| Ok(()))?;
        for _ in 0..50 {
            let mut before: Vec<_> = population.members.iter().map(Solution::value).collect();
            before.sort_unstable();
            self.0.next_generation(search, &mut population, |_, _| Ok(()))?;
            assert_eq!([population.members[0].value(), population.members[1].value()], before[..2]);
        }
        Ok(())
    }
}

#[test]
fn the_elite_survive_and_each_child_costs_one_evaluation() {
    const PROBE: Definition =
        Definition::new("probe", "", &Breeding::parameters("9"), |settings| {
            Ok(Box::new(Probe(Breeding::from_settings(settings)?)))
        });
    let mut stream = Stream::keyed(&[]);
    let instance = Instance::new("", (0..30).map(|_| stream.word() >> 20)).unwrap();
    let outcome = PROBE.configure("elite=2").unwrap().run(&instance, 1, &Limits::default());
    assert_eq!(outcome.unwrap().evaluations(), 9 + 50 * 7);
}

/// The stream's next word after a few generations, then each member's value and parts.
fn last_generation(instance: &Instance, settings: &str, kernels: Kernels) -> Vec<u64> {
    thread_local!(static SEEN: RefCell<Vec<u64>> = const { RefCell::new(Vec::new()) });
    struct Recorder(Breeding);
    impl Heuristic for Recorder {
        fn search(&self, search: &mut impl Search) -> Result<(), Stop> {
            let mut population = self.0.populate(search, |_, _| Ok(()))?;
            for _ in 0..4 {
                self.0.breed(search, &mut population, |_, children, floor| {
                    assert!(children.iter().all(|child| child.value() >= floor));
                    Ok(())
                })?;
            }
            let mut seen = vec![search.run().stream().word()];
            for member in &population.members {
                seen.push(member.value());
                seen.extend((0..search.items()).map(|item| u64::from(member.part(item))));
            }
            SEEN.set(seen);
            Ok(())
        }
    }
    const RECORDER: Definition =
        Definition::new("recorder", "", &Breeding::parameters("9"), |settings| {
            Ok(Box::new(Recorder(Breeding::from_settings(settings)?)))
        });
    let mut limits = Limits::default();
    limits.kernels = kernels;
    RECORDER.configure(settings).unwrap().run(instance, 1, &limits).unwrap();
    SEEN.take()
}

/// Weights of few sizes make ties in the tournaments. The populations leave some lanes without a couple.
#[test]
fn vector_lanes_breed_the_same_children() {
    let mut stream = Stream::keyed(&[]);
    for items in [5, 63, 64, 65, 100, 128] {
        let sizes = [(); 3].map(|()| stream.word() >> 12);
        let instance = Instance::new("", (0..items).map(|item| sizes[item % 3])).unwrap();
        for settings in [
            "population=257",
            "population=300,elite=0,mutation=0",
            "population=1000,elite=6,mutation=3",
        ] {
            let [fastest, plain] = [Kernels::Fastest, Kernels::Plain]
                .map(|kernels| last_generation(&instance, settings, kernels));
            assert!(!plain.is_empty() && fastest == plain, "{settings} at n = {items}");
        }
    }
}

//! The genetic operators, which the memetic algorithm shares.

use std::hint::select_unpredictable;

use npp_core::{Parameter, Search, Settings, Solution, SpecError, Stop, Stream};

/// The mutation rate is rounded to a multiple of one over this.
const RATE_STEPS: usize = 1 << 16;

/// How one generation gives the next.
#[derive(Debug)]
pub struct Breeding {
    population: usize,
    tournament: usize,
    mutation_steps: usize,
    elite: usize,
}

impl Breeding {
    /// The parameters that [`Breeding::from_settings`] reads, with these defaults.
    pub const fn parameters(
        population: &'static str,
        tournament: &'static str,
        mutation: &'static str,
    ) -> [Parameter; 4] {
        [
            Parameter::new("population", population, "Members of a generation"),
            Parameter::new(
                "tournament",
                tournament,
                "Members drawn to choose each parent",
            ),
            Parameter::new(
                "mutation",
                mutation,
                "Mean number of random flips in a child",
            ),
            Parameter::new("elite", "1", "Best members that survive unchanged"),
        ]
    }

    /// Reads and checks the parameters.
    pub fn from_settings(settings: &Settings) -> Result<Self, SpecError> {
        // A whole tournament comes from one random word: at most 4 × 12 bits of it.
        let population = settings.number("population", 2..=4096)?;
        Ok(Self {
            population,
            tournament: settings.number("tournament", 1..=4)?,
            mutation_steps: (settings.number("mutation", 0.0..=100.0)? * RATE_STEPS as f64).round()
                as usize,
            elite: settings.number("elite", 0..=population - 1)?,
        })
    }

    /// A first generation of random members, each passed through `improve`.
    pub fn populate<S: Search>(
        &self,
        search: &mut S,
        improve: impl Fn(&mut S, &mut S::Solution) -> Result<(), Stop>,
    ) -> Result<Vec<S::Solution>, Stop> {
        let members = (0..self.population).map(|_| {
            let mut member = search.random_start()?;
            improve(search, &mut member)?;
            Ok(member)
        });
        members.collect()
    }

    /// Replaces all but the elite by children, each passed through `improve`.
    /// `spare` is working room, to be kept between calls.
    #[inline]
    pub fn next_generation<S: Search>(
        &self,
        search: &mut S,
        population: &mut [S::Solution],
        spare: &mut Vec<S::Solution>,
        improve: impl Fn(&mut S, &mut S::Solution) -> Result<(), Stop>,
    ) -> Result<(), Stop> {
        let births = population.len() - self.elite;
        spare.resize_with(births.next_multiple_of(2), || population[0].clone());
        // A local copy stays in registers.
        let mut stream = search.run().stream().clone();
        for siblings in spare.as_chunks_mut().0 {
            let parents = [
                self.select(&mut stream, population),
                self.select(&mut stream, population),
            ];
            search.cross(parents, siblings, &mut stream);
        }
        let children = &mut spare[..births];
        for child in children.iter_mut() {
            self.mutate(search, child, &mut stream);
        }
        *search.run().stream() = stream;
        for child in children.iter_mut() {
            search.evaluate(child)?;
            improve(search, child)?;
        }
        for rank in 0..self.elite {
            let best = (rank..population.len()).min_by_key(|&member| population[member].value());
            population.swap(rank, best.unwrap_or(rank));
        }
        population[self.elite..].swap_with_slice(children);
        Ok(())
    }

    #[inline]
    fn select<'a, T: Solution>(&self, stream: &mut Stream, population: &'a [T]) -> &'a T {
        let mut draw = stream.draw();
        let mut winner = &population[draw.below(population.len())];
        for _ in 1..self.tournament {
            let rival = &population[draw.below(population.len())];
            winner = select_unpredictable(rival.value() < winner.value(), rival, winner);
        }
        winner
    }

    /// Flips the whole part of the rate, and once more with the probability of its fraction.
    #[inline]
    fn mutate<S: Search>(&self, search: &mut S, child: &mut S::Solution, stream: &mut Stream) {
        let items = search.items();
        let (whole, fraction) = (
            self.mutation_steps / RATE_STEPS,
            self.mutation_steps % RATE_STEPS,
        );
        let extra = fraction > 0 && stream.below(RATE_STEPS) < fraction;
        for _ in 0..whole + usize::from(extra) {
            let item = stream.below(items);
            search.flip(child, item);
        }
    }
}

#[cfg(test)]
mod tests {
    use npp_core::{Definition, Heuristic, Instance, Limits};

    use super::*;

    struct Probe(Breeding);

    impl Heuristic for Probe {
        fn search(&self, search: &mut impl Search) -> Result<(), Stop> {
            let mut population = self.0.populate(search, |_, _| Ok(()))?;
            let mut spare = Vec::new();
            for _ in 0..50 {
                let mut before: Vec<_> = population.iter().map(Solution::value).collect();
                before.sort_unstable();
                self.0
                    .next_generation(search, &mut population, &mut spare, |_, _| Ok(()))?;
                assert_eq!([population[0].value(), population[1].value()], before[..2]);
            }
            Ok(())
        }
    }

    #[test]
    fn the_elite_survive_and_each_child_costs_one_evaluation() {
        const PROBE: Definition = Definition::new(
            "probe",
            "",
            &Breeding::parameters("9", "2", "1.5"),
            |settings| Ok(Box::new(Probe(Breeding::from_settings(settings)?))),
        );
        let mut stream = Stream::keyed(&[]);
        let instance = Instance::new("", (0..30).map(|_| stream.word() >> 20)).unwrap();
        let outcome = PROBE
            .configure("elite=2")
            .unwrap()
            .run(&instance, 1, &Limits::default());
        assert_eq!(outcome.unwrap().evaluations(), 9 + 50 * 7);
    }
}

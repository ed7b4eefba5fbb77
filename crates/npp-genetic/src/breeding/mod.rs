//! The genetic operators, which the memetic algorithm shares.

use std::hint::{cold_path, select_unpredictable};
use std::ops::RangeInclusive;

use npp_core::{
    Parameter, Search, Settings, Solution, SpecError, Stop, Stream, with_best_instructions,
};

/// The mutation rate is rounded to a multiple of one over this.
const RATE_STEPS: usize = 1 << 16;
/// Both tournaments of a mating come from one random word: at most 4 × 12 bits of it.
const MOST_MEMBERS: usize = 4096;
const MUTATIONS: RangeInclusive<f64> = 0.0..=100.0;
/// The sizes of a population that is fitted to the limit.
const FITTED: RangeInclusive<usize> = 4..=1000;

/// A generation, with the room to breed the next.
#[derive(Debug)]
pub struct Population<T> {
    members: Vec<T>,
    couples: Vec<[usize; 2]>,
    /// Room for the elite and for each couple's children. It changes places with the members.
    next: Vec<T>,
    /// With an odd number of places, the room for the last child.
    spare: Option<T>,
}

impl<T: Solution> Population<T> {
    /// The members with the best one first, to be read or replaced.
    pub fn best_first(&mut self) -> &mut [T] {
        bring_best_to_front(&mut self.members);
        &mut self.members
    }
}

#[inline]
fn bring_best_to_front(members: &mut [impl Solution]) {
    let (mut best, mut least) = (0, (u64::MAX, u64::MAX));
    for (place, member) in members.iter().enumerate() {
        if member.rank() < least {
            cold_path();
            (best, least) = (place, member.rank());
        }
    }
    members.swap(0, best);
}

/// How one generation gives the next.
#[derive(Debug)]
pub struct Breeding {
    /// The first generation grows within these sizes, until it has used `first_share` of the run's limit.
    population: RangeInclusive<usize>,
    first_share: f64,
    mutation_steps: usize,
    elite: usize,
    crossover: Crossover,
}

#[derive(Clone, Copy, Debug)]
enum Crossover {
    Uniform,
    /// With the number of items whose parts are dissolved.
    Parts(usize),
}

impl Breeding {
    /// The parameters that [`Breeding::from_settings`] reads, with this default population.
    pub const fn parameters(population: &'static str) -> [Parameter; 3] {
        [
            Parameter::new("population", population, "Members of a generation"),
            Parameter::new("mutation", "1", "Mean number of random flips in a child"),
            Parameter::new("elite", "1", "Best members that survive unchanged"),
        ]
    }

    /// The parameters that [`Breeding::for_any_parts`] reads, with these defaults.
    #[doc(hidden)]
    pub const fn all_parameters(
        population: &'static str,
        generations: &'static str,
    ) -> [Parameter; 6] {
        let [_, mutation, elite] = Self::parameters(population);
        [
            Parameter::new("population", population, "Members of a generation, or auto")
                .in_more_parts("auto"),
            mutation.in_more_parts("auto"),
            elite,
            Parameter::new(
                "generations",
                generations,
                "With population=auto: the first generation may use the limit divided by this",
            )
            .only_with("population", "auto"),
            Parameter::new(
                "crossover",
                "uniform",
                "What a child inherits: uniform for items, or whole parts",
            )
            .in_more_parts("parts"),
            Parameter::new(
                "dissolve",
                "2",
                "With crossover=parts: random items whose parts are not inherited",
            )
            .only_with("crossover", "parts"),
        ]
    }

    /// Reads and checks the parameters.
    pub fn from_settings(settings: &Settings) -> Result<Self, SpecError> {
        let size = settings.number("population", 2..=MOST_MEMBERS)?;
        Self::new(settings, size..=size, settings.number("mutation", MUTATIONS)?)
    }

    /// Reads and checks all the parameters.
    #[doc(hidden)]
    pub fn for_any_parts(settings: &Settings) -> Result<Self, SpecError> {
        let by_parts = Crossover::Parts(settings.number("dissolve", 0..=1000)?);
        let crossover = settings
            .choice("crossover", &[("uniform", Crossover::Uniform), ("parts", by_parts)])?;
        // Dissolving parts is a mutation already, and a flip would spoil two more.
        let flips = if matches!(crossover, Crossover::Uniform) { 1.0 } else { 0.0 };
        let mutation = settings.number_or_auto("mutation", MUTATIONS)?.unwrap_or(flips);
        let size = settings.number_or_auto("population", 2..=MOST_MEMBERS)?;
        Ok(Self {
            first_share: 1.0 / settings.number("generations", 1.0..=1e12)?,
            crossover,
            ..Self::new(settings, size.map_or(FITTED, |size| size..=size), mutation)?
        })
    }

    fn new(
        settings: &Settings,
        sizes: RangeInclusive<usize>,
        mutation: f64,
    ) -> Result<Self, SpecError> {
        let elite = settings.number("elite", 0..=sizes.end() - 1)?;
        Ok(Self {
            population: (elite + 1).max(*sizes.start())..=*sizes.end(),
            first_share: 0.0,
            mutation_steps: (mutation * RATE_STEPS as f64).round() as usize,
            elite,
            crossover: Crossover::Uniform,
        })
    }

    /// A first generation of random members, each passed through `improve`.
    pub fn populate<S: Search>(
        &self,
        search: &mut S,
        improve: impl Fn(&mut S, &mut S::Solution) -> Result<(), Stop>,
    ) -> Result<Population<S::Solution>, Stop> {
        let (mut members, mut next) = (Vec::new(), Vec::new());
        let until = search.run().progress() + self.first_share;
        while members.len() < *self.population.start()
            || members.len() < *self.population.end() && search.run().progress() < until
        {
            let mut member = search.random_start()?;
            improve(search, &mut member)?;
            // Copied here, where the clock is read: a population of large partitions takes seconds to copy.
            next.push(member.clone());
            members.push(member);
        }
        let couples = vec![[0; 2]; (members.len() - self.elite).div_ceil(2)];
        let spare = (self.elite + 2 * couples.len() > members.len()).then(|| members[0].clone());
        Ok(Population { next, members, couples, spare })
    }

    /// Replaces all but the elite by children, each passed through `improve`.
    #[inline]
    pub fn next_generation<S: Search>(
        &self,
        search: &mut S,
        population: &mut Population<S::Solution>,
        improve: impl Fn(&mut S, &mut S::Solution) -> Result<(), Stop>,
    ) -> Result<(), Stop> {
        self.breed(search, population, |search, children, _| {
            children.iter_mut().try_for_each(|child| {
                search.evaluate(child)?;
                improve(search, child)
            })
        })
    }

    /// Replaces all but the elite by children, which `evaluate` pays for. It is told a floor for their values.
    #[inline]
    pub(crate) fn breed<S: Search>(
        &self,
        search: &mut S,
        Population { members, couples, next, spare }: &mut Population<S::Solution>,
        evaluate: impl Fn(&mut S, &mut [S::Solution], u64) -> Result<(), Stop>,
    ) -> Result<(), Stop> {
        next.extend(spare.take());
        let floor =
            self.make_children(search, members, couples, next[self.elite..].as_chunks_mut().0)?;
        // With an odd number of places, the last child is dropped unevaluated.
        *spare = next.drain(members.len()..).next();
        evaluate(search, &mut next[self.elite..], floor)?;
        for rank in 0..self.elite {
            // The best so far mostly stands first already, and no member can beat it.
            if members[rank].rank() > (search.best_value(), 0) {
                bring_best_to_front(&mut members[rank..]);
            }
            std::mem::swap(&mut members[rank], &mut next[rank]);
        }
        std::mem::swap(members, next);
        Ok(())
    }

    /// Returns a value that no child is below.
    #[inline]
    fn make_children<S: Search>(
        &self,
        search: &mut S,
        members: &[S::Solution],
        couples: &mut [[usize; 2]],
        children: &mut [[S::Solution; 2]],
    ) -> Result<u64, Stop> {
        if matches!(self.crossover, Crossover::Uniform)
            && self.mutation_steps.is_multiple_of(RATE_STEPS)
            && let Some(floor) =
                search.breed_at_once(members, children, self.mutation_steps / RATE_STEPS)
        {
            return Ok(floor);
        }
        select(search.run().stream(), members, couples);
        match self.crossover {
            Crossover::Uniform => search.cross(members, couples, children),
            Crossover::Parts(dissolved) => {
                search.cross_parts(members, couples, children, dissolved)?
            }
        }
        self.mutate(search, children);
        Ok(0)
    }

    /// Flips the whole part of the rate, and once more with the probability of its fraction.
    #[inline(never)]
    fn mutate<S: Search>(&self, search: &mut S, children: &mut [[S::Solution; 2]]) {
        let items = search.items();
        let (whole, fraction) =
            (self.mutation_steps / RATE_STEPS, self.mutation_steps % RATE_STEPS);
        let kernels = search.run().limits().kernels;
        for round in 0..self.mutation_steps.div_ceil(RATE_STEPS) {
            // A flip can be slow with many parts. If the run is over, the next evaluation says so.
            if round > 0 && search.run().watch().check().is_err() {
                break;
            }
            with_best_instructions(
                kernels,
                #[inline(always)]
                || {
                    // A local copy stays in registers.
                    let mut stream = search.run().stream().clone();
                    for [first, second] in children.iter_mut() {
                        if round < whole || stream.below(RATE_STEPS) < fraction {
                            let mut draw = stream.draw();
                            search.flip(first, draw.below(items));
                            search.flip(second, draw.below(items));
                        }
                    }
                    *search.run().stream() = stream;
                },
            );
        }
    }
}

/// Each parent is the better of two random members.
#[inline(never)]
fn select(stream: &mut Stream, members: &[impl Solution], couples: &mut [[usize; 2]]) {
    // A local copy stays in registers.
    let mut copy = stream.clone();
    for couple in couples {
        let mut draw = copy.draw();
        for parent in couple {
            let (first, second) = (draw.below(members.len()), draw.below(members.len()));
            *parent =
                select_unpredictable(members[second].rank() < members[first].rank(), second, first);
        }
    }
    *stream = copy;
}

#[cfg(test)]
mod tests;

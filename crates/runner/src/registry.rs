//! The algorithms that a command line can name.

use anyhow::{Result, ensure};
use npp_core::{Definition, Solver};
use npp_experiment::Contender;

/// Every built-in algorithm. The paper's eight come first, in the order of Frame 1.
pub const ALGORITHMS: &[Definition] = npp_solver::ALGORITHMS;

pub(crate) const PAPERS_EIGHT: &[Definition] = ALGORITHMS.split_at(8).0;

pub(crate) fn is_built_in(name: &str) -> bool {
    ALGORITHMS.iter().any(|known| known.name() == name)
}

/// The solver whose proofs the suite relies on.
pub(crate) fn prover() -> Solver {
    Solver::from_spec(ALGORITHMS, "auto").expect("it is built in")
}

/// The built-in algorithms, then those of the user's program.
pub(crate) struct Registry(Vec<Definition>);

impl Registry {
    pub(crate) fn new(more: &[Definition]) -> Result<Self> {
        let mut all = ALGORITHMS.to_vec();
        for definition in more {
            let name = definition.name();
            let is_word =
                !name.is_empty() && !name.contains(|c: char| c == ':' || c.is_whitespace());
            ensure!(is_word, "the algorithm name {name:?} must be one word with no colon");
            ensure!(
                all.iter().all(|known| known.name() != name),
                "two algorithms are named {name:?}"
            );
            all.push(*definition);
        }
        Ok(Self(all))
    }

    pub(crate) fn definitions(&self) -> &[Definition] {
        &self.0
    }

    pub(crate) fn solver(&self, spec: &str) -> Result<Solver> {
        Ok(Solver::from_spec(&self.0, spec)?)
    }

    pub(crate) fn contender(&self, spec: &str) -> Result<Contender> {
        let solver = self.solver(spec)?;
        Ok(if is_built_in(solver.name()) {
            Contender::Trusted(solver)
        } else {
            Contender::Isolated(solver)
        })
    }
}

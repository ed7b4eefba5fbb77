//! `npp reproduce`.

use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use npp_analysis::Frame;
use npp_core::Solver;
use npp_experiment::{
    Allowance, Contender, Earlier, Generator, Plan, Record, prove_optima, read_runs,
};
use npp_formats::write_whole;

use super::Status;
use crate::console::{note, show};
use crate::flags::{DEFAULT_SEEDS, PAPER_BUDGET, positive_count};
use crate::launch;
use crate::registry::{PAPERS_EIGHT, Registry, prover};

const QUICK_BUDGET: u64 = 2_000_000;

#[derive(clap::Args)]
#[command(after_help = "Example: npp reproduce --quick --set ils-pr:elite=8")]
pub(crate) struct Args {
    /// Use a hundredth of the paper's budget
    #[arg(long)]
    quick: bool,
    /// Runs of each algorithm on each instance
    #[arg(long, value_name = "N", default_value_t = DEFAULT_SEEDS, value_parser = positive_count)]
    seeds: u64,
    /// Evaluations a run [default: 2e8, or 2e6 with --quick]
    #[arg(long, value_name = "N", value_parser = positive_count)]
    budget: Option<u64>,
    /// Parameters for one of the algorithms, as in ils-pr:elite=8
    #[arg(long, value_name = "A:K=V", num_args = 1..)]
    set: Vec<String>,
    /// Keep the runs that this build has already finished in the folder
    #[arg(long)]
    resume: bool,
    /// Folder for frame1.csv and runs.csv, whose runs are replaced [default: results, or a folder in it for other settings]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
}

impl Args {
    fn budget(&self) -> u64 {
        self.budget.unwrap_or(if self.quick { QUICK_BUDGET } else { PAPER_BUDGET })
    }

    /// Only the default settings may replace the committed table.
    fn folder(&self) -> PathBuf {
        let results = Path::new("results");
        match (&self.out, self.budget(), self.seeds) {
            (Some(out), ..) => out.clone(),
            _ if !self.set.is_empty() => results.join("custom"),
            (_, PAPER_BUDGET, DEFAULT_SEEDS) => results.into(),
            (_, QUICK_BUDGET, DEFAULT_SEEDS) => results.join("quick"),
            (_, budget, seeds) => results.join(format!("budget-{budget:e}-seeds-{seeds}")),
        }
    }

    fn solvers(&self) -> Result<Vec<Solver>> {
        let set = self
            .set
            .iter()
            .map(|spec| Solver::from_spec(PAPERS_EIGHT, spec))
            .collect::<Result<Vec<_>, _>>()?;
        let solvers = PAPERS_EIGHT.iter().map(|definition| {
            let mut given = set.iter().filter(|solver| solver.name() == definition.name());
            let solver = given.next().cloned().map_or_else(|| definition.configure(""), Ok)?;
            ensure!(
                given.next().is_none(),
                "--set names {} twice; join its parameters with commas",
                definition.name()
            );
            Ok(solver)
        });
        solvers.collect()
    }
}

pub(crate) fn run(args: &Args, registry: &Registry) -> Result<Status> {
    let instances = Generator::suite();
    let contenders = args.solvers()?.into_iter().map(Contender::Trusted).collect();
    let optima = prove_optima(&prover(), &instances, u64::MAX);
    let allowance = Allowance::new(Some(args.budget()), None);
    let plan = Plan::new(instances, contenders, args.seeds, allowance)?.ending_at(optima.clone());
    let folder = args.folder();
    let path = folder.join("frame1.csv");
    ensure!(!path.is_dir(), "{}: is a folder, where the table would be written", path.display());
    let mut earlier = Earlier::default();
    (earlier.replace, earlier.advice) = (!args.resume, "Leave out --resume to start again.");
    launch::run_into(&folder, &plan, &earlier, "add --resume to go on from there", registry)?;
    let records = read_runs(&folder.join("runs.csv"))?;

    let Some(frame) = Frame::new(&records, &optima) else {
        note("No table was written, as some runs failed.");
        return Ok(Status::Failed);
    };
    write_whole(&path, frame.csv().as_bytes())?;
    show(report(args, &frame))?;
    let is_optimal = |run: &&Record| run.value.as_ref().ok() == optima.get(&run.key.instance);
    note(format_args!(
        "{} of {} runs reached the optimum. A run ends there, and runs.csv has what it spent until then.",
        records.iter().filter(is_optimal).count(),
        records.len()
    ));
    note(format_args!("Wrote frame1.csv and runs.csv to {}", folder.display()));
    Ok(Status::Done)
}

fn report(args: &Args, frame: &Frame) -> String {
    let (budget, seeds) = (args.budget(), args.seeds);
    let mut caveats = String::new();
    if budget < PAPER_BUDGET {
        caveats += "This is a quick run on a small budget: it does not test the paper, whose scale is 2e8.\n";
    }
    if seeds < DEFAULT_SEEDS {
        caveats += "With fewer than 3 seeds the intervals below can be too narrow.\n";
    }
    caveats.extend(args.set.iter().map(|spec| format!("Parameters set: {spec}\n")));
    let too_short = if budget < PAPER_BUDGET { ", which are too short to test them" } else { "" };
    let (ours, papers, claims) = (frame.table(), Frame::paper_table(), frame.claims_table());
    format!(
        "\
Frame 1: mean difference over 5 instances; seeds: {seeds}; evaluations a run: {budget:e}
{caveats}
{ours}

The paper's Frame 1 (Oliveira et al., 2017)

{papers}

* is the best of its row; every optimum is proven. The paper's instances were not published, so ours
are regenerated from the same class: compare magnitudes and order, not digits.

The paper's claims, on our runs{too_short}

{claims}

Each ratio is the claimed winner's mean over its rival's, with a 95% bootstrap interval (widened
for seven rivals where the claim is to be best). Below 1 the claim holds; a tie is no win."
    )
}

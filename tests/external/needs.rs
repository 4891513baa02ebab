//! What a test may need beyond the repository.

use std::process::Command;

use crate::sandbox::public_data;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Need {
    Chromium,
    Highspy,
    Irace,
    /// pdflatex, with the packages booktabs and pgfplots.
    Latex,
    /// MiniZinc with Gecode.
    MiniZinc,
    /// A file or folder of the public data. It is not a tool that could be installed, so it is never demanded.
    Data(&'static str),
    Python,
    /// Slurm with munge, and the tests run as root.
    Slurm,
    Strace,
}

impl Need {
    pub fn is_met(self) -> bool {
        let runs =
            |words: &[&str]| Command::new(words[0]).args(&words[1..]).output().is_ok_and(|run| run.status.success());
        match self {
            Need::Chromium => runs(&["chromium", "--version"]),
            Need::Highspy => runs(&["python3", "-c", "import highspy"]),
            Need::Irace => runs(&["Rscript", "-e", "library(irace)"]),
            Need::Latex => runs(&["pdflatex", "--version"]) && runs(&["kpsewhich", "booktabs.sty", "pgfplots.sty"]),
            Need::MiniZinc => runs(&["minizinc", "--version"]),
            Need::Data(path) => public_data().join(path).exists(),
            Need::Python => runs(&["python3", "--version"]),
            Need::Slurm => is_root() && runs(&["slurmctld", "-V"]) && runs(&["munged", "--version"]),
            Need::Strace => runs(&["strace", "true"]),
        }
    }
}

pub fn is_root() -> bool {
    #[cfg(unix)]
    return nix::unistd::geteuid().is_root();
    #[cfg(not(unix))]
    false
}

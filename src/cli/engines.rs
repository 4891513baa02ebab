//! `engines`.

use clap::ValueEnum;

use super::roster::Roster;
use crate::error::Result;
use crate::family::{Family, Kind, with_family};
use crate::io::output::print;

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// List one family's engines only
    #[arg(long, value_name = "FAMILY")]
    problem: Option<Kind>,
}

impl Arguments {
    pub fn run(&self, roster: &Roster) -> Result<()> {
        let kinds = Kind::value_variants().iter().filter(|&&kind| self.problem.is_none_or(|chosen| chosen == kind));
        let lists: String = kinds.map(|&kind| with_family!(kind, F => list::<F>(roster))).collect();
        print(format!("{lists}MILP back end: {}\n", prepack_mip::BACKEND))
    }
}

fn list<F: Family>(roster: &Roster) -> String {
    let mut text = format!("{}\n", F::NAME);
    for entrant in roster.all::<F>() {
        text += &format!("  {}: {}\n", entrant.engine().name(), entrant.engine().summary());
        for parameter in entrant.engine().parameters() {
            let setting = format!("{}={}", parameter.name, parameter.default);
            text += &format!("      {setting:26} {} ({})\n", parameter.help, parameter.domain);
        }
    }
    text + "\n"
}

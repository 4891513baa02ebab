//! `engines`.

use clap::builder::PossibleValuesParser;

use super::client::Client;
use super::terminal::print;
use crate::error::Result;
use crate::planning::{Control, ProblemKind};

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// List one family's engines only
    #[arg(long, value_name = "FAMILY", value_parser = PossibleValuesParser::new(ProblemKind::ALL.iter().map(|kind| kind.name())))]
    problem: Option<String>,
}

impl Arguments {
    pub fn run(&self, client: &Client) -> Result<()> {
        let kinds =
            ProblemKind::ALL.iter().filter(|&&kind| self.problem.as_ref().is_none_or(|chosen| kind.name() == chosen));
        let lists: String = kinds.map(|&kind| list(kind, &client.base)).collect();
        print(format!("{lists}MILP back end: {}\n", prepack_mip::BACKEND))
    }
}

fn list(kind: ProblemKind, control: &Control) -> String {
    let mut text = format!("{}\n", kind.name());
    for engine in control.engines(kind) {
        text += &format!("  {}: {}\n", engine.name, engine.summary);
        for parameter in engine.parameters {
            let setting = format!("{}={}", parameter.name, parameter.default);
            text += &format!("      {setting:26} {} ({})\n", parameter.help, parameter.domain);
        }
    }
    text + "\n"
}

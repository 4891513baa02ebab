//! The commands, flags and engine parameters of release 0.1. `tests/released` lists them, and is never remade.

use prepack::planning::{Control, ProblemKind};

use crate::sandbox::Sandbox;

#[test]
fn every_released_flag_is_still_taken() {
    let (sandbox, mut command, mut count) = (Sandbox::new(), "", 0);
    for line in include_str!("../released/flags.txt").lines().filter(|line| !line.starts_with('#')) {
        let flags = line.strip_prefix("  ").unwrap_or_default();
        command = if flags.is_empty() { line } else { command };
        // The parser gets as far as the request for help only if it takes all that comes before.
        for flag in flags.split(';') {
            sandbox.run(&format!("{command} {flag} --help")).ok();
            count += 1;
        }
    }
    assert!(count > 500, "{count}");
    sandbox.run("race --no-such-flag --help").fails(2, &["--no-such-flag"]);
    sandbox.run("race --threads many --help").fails(2, &["many"]);
}

#[test]
fn every_released_engine_has_its_parameters() {
    for line in include_str!("../released/engines.txt").lines() {
        let words: Vec<&str> = line.split(' ').collect();
        let engines = Control::new().engines(*ProblemKind::ALL.iter().find(|kind| kind.name() == words[0]).unwrap());
        let engine = engines.iter().find(|engine| engine.name == words[1]).expect(line);
        assert!(words[2..].iter().all(|name| engine.parameters.iter().any(|known| known.name == *name)), "{line}");
    }
}

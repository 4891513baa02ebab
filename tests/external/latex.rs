//! What pdflatex makes of an analysis.

use std::process::Command;

use crate::sandbox::{Run, Sandbox};

pub fn the_analysis_compiles_whole_and_in_parts() {
    let sandbox = Sandbox::new();
    sandbox.edit("socks.json", "odd.json", |instance| instance["name"] = r"[a]_b & 5% \stop{ #1 ~^$".into());
    let bench = "bench odd.json vendor.json --engines search,memetic --seeds 2 --work-limit 20000";
    sandbox.run(&format!("{bench} -o runs --report whole.tex --latex parts")).ok();
    let parts = sandbox.list("parts").into_iter().filter(|name| name != "packages.tex");
    let inputs: String = parts.map(|name| format!("\\input{{parts/{name}}}\\clearpage\n")).collect();
    let preamble = r"\documentclass[twocolumn]{article}\input{parts/packages}";
    sandbox.write(
        "paper.tex",
        format!("{preamble}\\begin{{document}}\n{inputs}\\ref{{tab:objectives}}\\end{{document}}\n"),
    );
    for file in ["whole.tex", "paper.tex"] {
        let mut pdflatex = Command::new("pdflatex");
        pdflatex.args(["-interaction=nonstopmode", "-halt-on-error", "-draftmode", file]).current_dir(sandbox.path(""));
        let log = Run::of(pdflatex.output().unwrap());
        assert!(log.code == 0 && !log.stdout.contains("Overfull"), "{}", log.stdout);
    }
}

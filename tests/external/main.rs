//! Tests that need an outside tool or the public data.
//!
//! A test whose need is not met shows as ignored, with the reason. Under `PREPACK_REQUIRE_TOOLS`, which `.ci/run` sets,
//! a missing tool fails it.

mod browser;
mod latex;
mod minizinc;
mod needs;
mod programs;
mod public_data;
#[path = "../sandbox/mod.rs"]
mod sandbox;
mod slurm;

use std::process::{Command, ExitCode};

use libtest_mimic::{Arguments, Completion, Trial};
use needs::Need::{self, *};

const REQUIRE_TOOLS: &str = "PREPACK_REQUIRE_TOOLS";

/// A test that is not listed here is dead code, which fails the lints.
macro_rules! trials {
    ($($test:path: $($need:expr),*;)*) => { vec![$(trial(stringify!($test), $test, &[$($need),*])),*] };
}

fn main() -> ExitCode {
    let trials = trials! {
        a_missing_tool_is_ignored_here_and_fails_in_ci:;
        browser::the_page_stays_light_at_ten_thousand_stores: Chromium;
        browser::the_page_works_offline_and_runs_no_name: Chromium;
        latex::the_analysis_compiles_whole_and_in_parts: Latex;
        minizinc::a_number_beyond_32_bits_is_refused_by_name_or_kept_out_of_the_model: MiniZinc;
        minizinc::gecode_finds_the_enumerated_optimum_under_mixed_rules: MiniZinc;
        minizinc::names_stay_text: MiniZinc;
        programs::highs_gives_solutions_that_are_read_as_optimal_plans: Highspy;
        programs::highs_reads_our_models_and_accepts_our_solutions_at_the_same_objective: Highspy;
        programs::irace_completes_a_small_tuning: Irace;
        programs::the_folder_is_synced_after_the_rename: Strace;
        public_data::allcolor58_as_a_workbook_of_either_shape_gives_42: Data("prepack/real/allcolor58.json");
        public_data::check_verifies_allcolor58_and_nearly_all_of_the_bounds_of_forecasts_and_seasons:
            Data("prepack/real/allcolor58.json"), Data("prepack/forecasts"), Data("prepack/season/men.json");
        public_data::miplibs_model_gives_the_same_figures_as_the_json:
            Data("prepack/real/allcolor58.json"), Data("prepack/real/allcolor58.mps.gz");
        public_data::the_authors_containers_are_the_built_in_ones: Data("cargo/uld.csv"), Data("cargo/boxes");
        public_data::the_race_proves_the_real_optima_and_the_independent_checker_agrees:
            Data("prepack/real/black58.json"), Data("check_plan.py"), Python;
        public_data::the_race_proves_the_ten_reference_optima: Data("suitcase/reference");
        slurm::a_task_gets_whole_cores_and_the_users_options_win: Slurm;
        slurm::slurm_arrays_give_what_a_local_run_does: Slurm;
    };
    libtest_mimic::run(&Arguments::from_args(), trials).exit_code()
}

fn trial(name: &str, test: fn(), needs: &'static [Need]) -> Trial {
    Trial::ignorable_test(name, move || match needs.iter().find(|need| !need.is_met()) {
        None => {
            test();
            Ok(Completion::Completed)
        }
        Some(need) if !matches!(need, Data(_)) && std::env::var_os(REQUIRE_TOOLS).is_some() => {
            Err(format!("it needs {need:?}, which is missing").into())
        }
        Some(need) => Ok(Completion::ignored_with(format!("skipped: it needs {need:?}; see CONTRIBUTING.md"))),
    })
}

fn a_missing_tool_is_ignored_here_and_fails_in_ci() {
    let mut tests = Command::new(std::env::current_exe().unwrap());
    tests.arg("browser::").env("PATH", "/nowhere").env_remove(REQUIRE_TOOLS);
    let here = sandbox::Run::of(tests.output().unwrap()).ok().stdout;
    assert!(here.contains("0 passed; 0 failed; 2 ignored") && here.contains("it needs Chromium"), "{here}");
    let in_ci = sandbox::Run::of(tests.env(REQUIRE_TOOLS, "1").output().unwrap());
    assert!(in_ci.code != 0 && in_ci.stdout.contains("0 passed; 2 failed"), "{}", in_ci.stdout);
}

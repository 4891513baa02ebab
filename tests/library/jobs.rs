//! Each of the planner's jobs, called as a function of the library.

use std::sync::{Arc, Mutex};

use prepack::planning::{
    self, BatchOptions, Control, Event, Format, Instance, RaceOptions, ReadOptions, Source, SweepOptions,
};
use prepack::research::{self, BenchOptions, Contender, Experiment, Selector};
use prepack::{ErrorKind, Status, StopHandle, retail};

use crate::sandbox::{Sandbox, root};

pub fn example(name: &str) -> Instance {
    planning::read(&Source::open(root().join("instances").join(name)).unwrap(), &ReadOptions::default()).unwrap()
}

pub fn repeatable(work: u64, seed: u64) -> RaceOptions {
    let mut options = RaceOptions::default();
    (options.limits.work_limit, options.limits.threads, options.limits.seed) = (Some(work), Some(1), seed);
    options
}

#[test]
fn the_example_goes_from_a_workbook_to_a_report_with_a_sweep() {
    let sandbox = Sandbox::new();
    crate::buy_plan::plan(&sandbox.path("tees.xlsx"), &sandbox.path("tees.toml"), &sandbox.path("a.html")).unwrap();
    let page = sandbox.read("a.html");
    assert!(page.contains(&example("tees.json").outline()) && page.contains("Order by item"));
    assert!(page.contains("How many pack types are worth having?"));
}

#[test]
fn a_plan_of_each_family_is_the_command_s_and_passes_the_check() {
    for name in ["socks.json", "jewels.json", "freight.csv"] {
        let instance = example(name);
        let solution = planning::race(&instance, &repeatable(200_000, 0), &Control::new()).unwrap();
        let saved = Source::read("plan.json", &solution.render(Format::Json).unwrap()[..]).unwrap();
        let expected = Sandbox::new().plan(&format!("race {name}"), 0.2)["objective"].as_f64();
        assert_eq!([solution.objective(), planning::check(&instance, &saved).unwrap().objective()], [expected; 2]);
        assert_eq!(solution.plan::<retail::Plan>().is_some(), name == "socks.json");
    }
}

#[test]
fn an_allocation_designs_no_packs() {
    let mut definition = example("socks.json").get::<retail::Instance>().unwrap().definition().clone();
    definition.fixed_packs = vec![retail::FixedPack::new("old", vec![1, 2, 1])];
    let instance = retail::Instance::new(definition).unwrap().into();
    let solution = planning::allocate(&instance, &repeatable(10_000_000, 0), &Control::new()).unwrap();
    assert_eq!((solution.status(), solution.objective()), (Status::Optimal, Some(141.0)));
}

#[test]
fn bad_options_are_errors_and_not_panics() {
    let (socks, control) = (example("socks.json"), Control::new());
    type Fault = fn(&mut RaceOptions);
    let faults: [(Fault, &str); 5] = [
        (|options| options.limits.time_limit = Some(f64::NAN), "time_limit"),
        (|options| options.limits.threads = Some(0), "threads"),
        (|options| options.target = Some(f64::NAN), "target"),
        (|options| options.set = vec!["elite_size=2".to_owned()], "one engine"),
        (|options| options.engines = vec!["serch".to_owned()], "did you mean `search`?"),
    ];
    for (fault, phrase) in faults {
        let mut options = RaceOptions::default();
        fault(&mut options);
        let error = planning::race(&socks, &options, &control).unwrap_err();
        assert!(error.kind() == ErrorKind::BadInput && error.to_string().contains(phrase), "{error}");
    }
    let (mut read, mut sweep) = (ReadOptions::default(), SweepOptions::default());
    (read.sheet.round, sweep.to) = (Some(40), Some(usize::MAX));
    assert!(planning::read(&planning::example("example").unwrap(), &read).is_err());
    assert!(planning::sweep(&socks, &sweep, &control).is_err());
    assert!(planning::sweep(&example("jewels.json"), &SweepOptions::default(), &control).is_err());
    assert!(planning::allocate(&socks, &RaceOptions::default(), &control).is_err());
}

#[test]
fn a_stop_before_the_baseline_is_priced_is_no_error() {
    let (tees, stop, mut options) = (example("tees.json"), StopHandle::new(), repeatable(20_000, 0));
    let earlier = planning::race(&tees, &options, &Control::new()).unwrap().render(Format::Json).unwrap();
    options.baseline = Some(Source::read("earlier.json", &earlier[..]).unwrap());
    stop.stop();
    let solution = planning::race(&tees, &options, &Control::new().stopped_by(&stop)).unwrap();
    assert!(String::from_utf8(solution.render(Format::Json).unwrap()).unwrap().contains(r#""ended": "interrupted""#));
}

#[test]
fn a_batch_tells_its_progress_and_resumes_after_a_stop() {
    let (sandbox, stop, lines) = (Sandbox::new(), StopHandle::new(), Arc::new(Mutex::new(Vec::new())));
    ["a", "b", "c"].iter().for_each(|name| sandbox.write(&format!("in/{name}.json"), sandbox.read("socks.json")));
    sandbox.write("in/d.json", "{");
    let (handle, log) = (stop.clone(), Arc::clone(&lines));
    let control = Control::new().stopped_by(&stop).on_event(move |event| {
        if let Event::JobEnded(Some(line)) = event {
            log.lock().unwrap().push(line.to_owned());
            handle.stop();
        }
    });
    let mut options = BatchOptions::default();
    options.limits = repeatable(20_000, 0).limits;
    let batch = |control: &Control| planning::batch(&sandbox.path("in"), &sandbox.path("plans"), &options, control);
    assert!(batch(&control).unwrap_err().to_string().starts_with("interrupted"));
    assert!(matches!(&lines.lock().unwrap()[..], [line] if line.starts_with("a: ")));
    let report = batch(&Control::new()).unwrap();
    assert_eq!((report.kept, report.solved, report.failures[0].0.as_str()), (1, 2, "d"));
    assert_eq!(report.require_plans().unwrap_err().kind(), ErrorKind::BadInput);
}

#[test]
fn a_bench_trains_a_selector() {
    let (sandbox, control) = (Sandbox::new(), Control::new());
    let (mut experiment, mut options) = (Experiment::default(), BenchOptions::default());
    experiment.instances = vec![sandbox.path("socks.json").display().to_string()];
    (experiment.engines, experiment.work_limit) = (vec![Contender::engine("cp").unwrap()], Some(10_000));
    options.program = env!("CARGO_BIN_EXE_prepack").into();
    research::bench(&experiment, &sandbox.path("runs"), &options, &control).unwrap();
    assert!(research::analyse(&sandbox.path("runs")).unwrap().to_text(None).starts_with("1 runs of 10000 work units"));
    let selector = Selector::train(&[sandbox.path("runs")]).unwrap();
    assert_eq!(selector.recommend(&example("tees.json"), &[], &control).unwrap().engine, "cp");
}

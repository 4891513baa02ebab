//! The library beside a host's own threads.

use std::sync::Barrier;
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};
use std::thread;

use prepack::planning::{self, Control, Event, Format, RaceOptions, Solution};
use prepack::{Status, StopHandle};
use serde_json::Value;

use crate::jobs::{example, repeatable};

fn as_json(solution: &Solution) -> Value {
    serde_json::from_slice(&solution.render(Format::Json).unwrap()).unwrap()
}

#[test]
fn eight_races_at_once_end_as_each_does_alone() {
    let (tees, socks, start) = (example("tees.json"), example("socks.json"), Barrier::new(8));
    let race = |seed: u64| {
        let (instance, mut options) =
            if seed < 4 { (&tees, repeatable(600_000, seed)) } else { (&socks, repeatable(60_000_000, seed)) };
        options.engines.extend((seed >= 4).then(|| "milp".to_owned()));
        let mut plan = as_json(&planning::race(instance, &options, &Control::new()).unwrap());
        let endings: Vec<Value> = plan["engines"].as_array().unwrap().iter().map(|row| row["ended"].clone()).collect();
        assert!(!endings.contains(&"failed".into()) && (seed < 4 || plan["status"] == "optimal"), "{plan}");
        (plan["packs"].take(), plan["allocation"].take(), endings)
    };
    let together = thread::scope(|scope| {
        let (start, race) = (&start, &race);
        let spawn = |seed| scope.spawn(move || (start.wait(), race(seed)).1);
        [0, 1, 2, 3, 4, 5, 6, 7].map(spawn).map(|thread| thread.join().unwrap())
    });
    assert_eq!(together, [0, 1, 2, 3, 4, 5, 6, 7].map(race));
}

/// Races without end until `stop`, and calls `on_plan` about fifty times a second once there is a plan.
fn race_until(stop: &StopHandle, mut options: RaceOptions, on_plan: impl Fn() + Send + Sync + 'static) -> Solution {
    options.limits.time_limit = Some(600.0);
    options.engines = vec!["memetic".to_owned()];
    let control = Control::new().stopped_by(stop).on_event(move |event| match event {
        Event::Standings { standings, .. } if standings.objective.is_some() => on_plan(),
        _ => {}
    });
    planning::race(&example("tees.json"), &options, &control).unwrap()
}

#[test]
fn a_handle_stops_its_own_race_and_no_other() {
    let [first, second] = [StopHandle::new(), StopHandle::new()];
    thread::scope(|scope| {
        let other = scope.spawn(|| race_until(&second, RaceOptions::default(), || {}));
        let handle = first.clone();
        let stopped = race_until(&first, RaceOptions::default(), move || handle.stop());
        assert_eq!((stopped.status(), &as_json(&stopped)["ended"]), (Status::Feasible, &"interrupted".into()));
        assert!(!other.is_finished());
        second.stop();
    });
}

#[test]
fn a_race_does_not_answer_for_its_host_s_memory() {
    static TICKED: AtomicBool = AtomicBool::new(false);
    let (stop, mut options) = (StopHandle::new(), RaceOptions::default());
    options.limits.memory_limit = Some(100);
    thread::scope(|scope| {
        let race = scope.spawn(|| race_until(&stop, options, || TICKED.store(true, SeqCst)));
        let await_tick =
            || crate::sandbox::eventually(|| (TICKED.swap(false, SeqCst) || race.is_finished()).then_some(()));
        let hoard: Vec<Vec<u8>> = (0..12).map(|_| (await_tick(), std::hint::black_box(vec![1; 40 << 20])).1).collect();
        (0..3).for_each(|_| await_tick());
        stop.stop();
        assert_eq!(as_json(&race.join().unwrap())["engines"][0]["ended"], "stopped");
        drop(hoard);
    });
}

/// This test reads the state of the whole process, so it starts the test program again to be alone in one.
#[test]
#[cfg(target_os = "linux")]
fn a_race_stops_inside_the_solver_and_leaves_the_process_as_it_was() {
    use prepack::planning::Generator;

    if std::env::var_os("ALONE").is_none() {
        let mut alone = std::process::Command::new("sh");
        alone.args(["-c", "ulimit -S -n 200 && exec \"$0\" leaves_the_process_as_it_was"]).env("ALONE", "1");
        let run = crate::sandbox::Run::of(alone.arg(std::env::current_exe().unwrap()).output().unwrap());
        return assert!(run.stdout.contains("1 passed"), "{}", run.stdout);
    }
    let read = |name: &str| std::fs::read_to_string(format!("/proc/self/{name}")).unwrap();
    let signals = || {
        read("status")
            .lines()
            .filter(|line| line.starts_with("SigIgn") || line.starts_with("SigCgt"))
            .collect::<String>()
    };
    let has_worker = || {
        let mut processes = std::fs::read_dir("/proc").unwrap().flatten();
        let is_our_worker = |stat: String| {
            stat.contains("(prepack-milp)") && stat.split(' ').nth(3) == Some(&std::process::id().to_string())
        };
        processes.any(|process| std::fs::read_to_string(process.path().join("stat")).is_ok_and(is_our_worker))
    };
    // The C library installs handlers of its own with the first thread.
    thread::spawn(|| {}).join().unwrap();
    let (before, stop, mut options) = ((read("limits"), signals()), StopHandle::new(), RaceOptions::default());

    // This model keeps the solver for minutes where it polls no interrupt.
    let generator: Generator = "chain --stores 50 --colours 4 --max-pack-types 12".parse().unwrap();
    (options.engines, options.limits.time_limit) = (vec!["milp".to_owned()], Some(600.0));
    let handle = stop.clone();
    let control = Control::new().stopped_by(&stop).on_event(move |_| {
        if has_worker() {
            handle.stop()
        }
    });
    let solution = planning::race(&planning::generate(&generator, 0).unwrap(), &options, &control).unwrap();
    assert_eq!(as_json(&solution)["ended"], "interrupted");
    crate::sandbox::eventually(|| (!has_worker()).then_some(()));
    assert_eq!((read("limits"), signals()), before);
}

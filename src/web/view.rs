//! The session as the page draws it. `page/types.d.ts` has the same shapes.

use serde_json::{Value, json};

use super::draft::Draft;
use super::results::Numbered;
use super::session::Session;
use crate::error::Note;
use crate::planning::{Field, Limits, OptionSpec, Solution, Wording};

const SHOWN_ROWS: usize = 40;

pub(super) fn note(note: &Note) -> Value {
    json!({
        "kind": note.kind(),
        "message": Wording::Labels.say(note),
        "options": note.options(),
        "file": note.place().file,
        "choices": note.choices(),
    })
}

/// The part that changes while a task runs, with the revision of the rest.
pub(super) fn pulse(session: &Session) -> Value {
    let running = session.running.as_ref().map(|running| {
        let limit = Limits::from(&running.request).seconds();
        json!({ "task": running.task, "progress": running.progress, "steps": running.steps, "limit": limit })
    });
    json!({ "revision": session.revision, "running": running })
}

pub(super) fn view(session: &Session) -> Value {
    let (draft, results) = (&*session.draft, &session.results);
    let (request, preview, is_whole) = (&draft.request, &draft.preview, draft.refused.is_empty());
    let current = results.plan_for(request).filter(|_| is_whole);
    let problem = draft.refusal().or(preview.problem.clone()).or(results.failure_of(request).cloned());
    let files = preview
        .fields
        .iter()
        .filter_map(|field| Some((field.name.to_owned(), json!(request.attached(field.name)?.path()))));
    let plan = |plan: &Numbered<Solution>| {
        let warnings: Vec<Value> = plan.result.typed_notes().iter().map(note).collect();
        let is_unbeaten = results.unbeaten == Some(plan.number);
        json!({ "number": plan.number, "is_current": current.is_some(), "is_unbeaten": is_unbeaten, "overview": plan.result.overview(), "warnings": warnings })
    };
    let comparison = results.comparison_for(request).filter(|_| is_whole).map(|known| {
        let points = known.result.iter().map(|(types, solution)| {
            json!({ "types": types, "overview": solution.objective().map(|_| solution.overview()) })
        });
        json!({ "number": known.number, "points": points.collect::<Vec<_>>() })
    });
    let backtest = results.backtest_for(request).filter(|_| is_whole).map(
        |known| json!({ "number": known.number, "verdict": known.result.verdict(), "table": known.result.table() }),
    );
    let mut view = json!({
        "fields": fields(draft),
        "files": Value::Object(files.collect()),
        "unplaced": draft.unplaced.first().map(|file| file.path()),
        "forgotten": forgotten(draft),
        "problem": problem.map(|error| note(error.note())),
        "can_start": draft.obstacle().is_none(),
        "demand": preview.outline.as_ref().map(|outline| json!({
            "outline": outline,
            "is_forecast": preview.is_forecast,
            "tables": preview.tables.iter().map(|table| table.clone().first_rows(SHOWN_ROWS)).collect::<Vec<_>>(),
        })),
        "notes": preview.notes.iter().map(note).collect::<Vec<_>>(),
        "columns": preview.columns.iter().map(|(file, table)| json!([file, table.clone().first_rows(SHOWN_ROWS)])).collect::<Vec<_>>(),
        "styles": preview.styles,
        "can_compare": preview.designs_packs,
        "can_backtest": preview.can_backtest,
        "plan": current.or(results.earlier_plan(request)).map(|known| plan(known)),
        "comparison": comparison,
        "backtest": backtest,
    });
    view["pulse"] = pulse(session);
    view
}

fn fields(draft: &Draft) -> Vec<Value> {
    let refused_alone =
        draft.refused.keys().filter(|name| draft.preview.fields.iter().all(|field| field.name != **name));
    let field = |(name, state): (&str, Option<&Field>)| {
        let refused = draft.refused.get(name);
        json!({
            "option": OptionSpec::named(name).ok(),
            "state": state,
            "value": refused.map(|refused| refused.0.clone()).or(draft.request.get(name)),
            "refusal": refused.map(|refused| Wording::Labels.say(refused.1.note())),
        })
    };
    let states = draft.preview.fields.iter().map(|field| (field.name, Some(field)));
    states.chain(refused_alone.map(|name| (*name, None))).map(field).collect()
}

/// Each as its label and its value.
fn forgotten(draft: &Draft) -> Vec<[String; 2]> {
    let Some((names, before)) = &draft.forgotten else { return Vec::new() };
    let gone =
        names.iter().filter(|name| draft.request.get(name).is_none()).filter_map(|name| OptionSpec::named(name).ok());
    // A file's reading options go with it.
    let unnoticed = gone.filter(|spec| !spec.file.is_some_and(|file| names.contains(&file)));
    unnoticed.map(|spec| [spec.label.to_owned(), before.get(spec.name).unwrap_or_default()]).collect()
}

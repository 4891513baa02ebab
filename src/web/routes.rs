//! What each address does. Every change is answered with the whole view.

use std::collections::BTreeMap;
use std::sync::Arc;

use axum::body::Bytes;
use axum::extract::rejection::BytesRejection;
use axum::extract::{DefaultBodyLimit, Path, Query, State};
use axum::http::{StatusCode, header};
use axum::response::{IntoResponse, Redirect, Response};
use axum::routing::{get, post, put};
use axum::{Json, Router, middleware};
use serde::Deserialize;

use super::draft::{Draft, STYLES_FILE};
use super::guard::{self, Guard};
use super::results::Task;
use super::session::{Session, Shared};
use super::view;
use crate::error::{Error, Result};
use crate::planning::{Format, Source};

const LARGEST_UPLOAD: usize = 256 << 20;
const HTML: &str = "text/html; charset=utf-8";
const OUT_OF_DATE: &str = "This result is out of date, since the files or settings have changed. Go back to the page.";
const EXAMPLE: &str = include_str!("../../instances/tees.csv");
/// The report has its styles and its script within it. The sandbox keeps that script from the page's address.
const REPORT_POLICY: &str =
    "sandbox allow-scripts allow-modals; default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'";

macro_rules! assets {
    ($($kind:expr => $($name:literal),+;)+) => { [$($(($name, $kind, include_str!(concat!("page/", $name)))),+),+] };
}

const ASSETS: [(&str, &str, &str); 12] = assets! {
    HTML => "index.html";
    "text/css" => "page.css";
    "text/javascript" => "app.js", "comparison.js", "dom.js", "field.js", "files.js", "form.js", "notices.js", "plan.js", "reading.js", "styles.js";
};

pub(super) fn router(guard: Guard, shared: Shared) -> Router {
    let at = |path: &str| format!("/{}/{path}", guard.token);
    let (mut router, home) = (Router::new(), Redirect::temporary(&at("")));
    for (name, kind, text) in ASSETS {
        router = router.route(&at(name.trim_end_matches("index.html")), get(([(header::CONTENT_TYPE, kind)], text)));
    }
    router
        .route(at("").trim_end_matches('/'), get(home))
        .route(&at("state"), get(|shared| answer(shared, |_| Ok(()))))
        .route(
            &at("pulse"),
            get(|shared| blocking(shared, |shared| Ok(Json(view::pulse(&shared.lock())).into_response()))),
        )
        .route(&at("files"), put(|shared, query, body| upload(shared, None, query, body)))
        .route(
            &at("files/{role}"),
            put(|shared, Path(role), query, body| upload(shared, Some(role), query, body)).delete(remove),
        )
        .route(&at("place"), post(place))
        .route(
            &at("example"),
            post(|shared| edit(shared, |draft| draft.put("demand", Source::read("tees.csv", EXAMPLE.as_bytes())?))),
        )
        .route(&at("choices"), post(choose))
        .route(&at("answer"), post(take_choice))
        .route(
            &at("styles"),
            post(|shared, Json(cells): Json<Vec<_>>| edit(shared, move |draft| draft.edit_styles(&cells))),
        )
        .route(&at("restore"), post(|shared| edit(shared, Draft::restore)))
        .route(&at("dismiss"), post(|shared| edit(shared, dismiss)))
        .route(&at("reset"), post(|shared| edit(shared, reset)))
        .route(&at("plan"), post(|shared| answer(shared, |shared| shared.start(Task::Plan))))
        .route(&at("compare"), post(|shared| answer(shared, |shared| shared.start(Task::Compare))))
        .route(&at("backtest"), post(|shared| answer(shared, |shared| shared.start(Task::Backtest))))
        .route(
            &at("take"),
            post(|shared, Json((number, types))| answer(shared, move |shared| shared.take_point(number, types))),
        )
        .route(&at("stop"), post(|shared| answer(shared, stop)))
        .route(
            &at("download/{name}"),
            get(|shared, Path(name): Path<String>, Query(wanted)| {
                blocking(shared, move |shared| download(shared, &name, wanted))
            }),
        )
        .layer(DefaultBodyLimit::max(LARGEST_UPLOAD))
        .layer(middleware::from_fn_with_state(guard, guard::check))
        .with_state(shared)
}

/// Reading a file takes long, so nothing touches the session on the server's own thread.
async fn blocking(
    State(shared): State<Shared>,
    work: impl FnOnce(&Shared) -> Result<Response> + Send + 'static,
) -> Response {
    match tokio::task::spawn_blocking(move || work(&shared)).await.unwrap_or_else(|error| Err(Error::failed(error))) {
        Ok(response) => response,
        Err(error) => (StatusCode::BAD_REQUEST, Json(view::note(error.note()))).into_response(),
    }
}

async fn answer(shared: State<Shared>, act: impl FnOnce(&Shared) -> Result<()> + Send + 'static) -> Response {
    blocking(shared, |shared| act(shared).map(|()| Json(view::view(&shared.lock())).into_response())).await
}

async fn edit(shared: State<Shared>, change: impl FnOnce(&mut Draft) -> Result<()> + Send + 'static) -> Response {
    answer(shared, |shared| shared.change(change)).await
}

/// A name only says what format the bytes are in, and what to call them.
#[derive(Deserialize)]
struct Upload {
    name: Option<String>,
    /// For several files one after another: each one's name and length, as JSON.
    parts: Option<String>,
}

async fn upload(
    shared: State<Shared>,
    role: Option<String>,
    Query(Upload { name, parts }): Query<Upload>,
    body: std::result::Result<Bytes, BytesRejection>,
) -> Response {
    let incomplete = || {
        Error::input(format!(
            "the files did not arrive whole; the page takes up to {} MiB at once",
            LARGEST_UPLOAD >> 20
        ))
    };
    edit(shared, move |draft| {
        let mut bytes = body.map_err(|_| incomplete())?;
        let parts: Vec<(String, usize)> = match parts {
            Some(parts) => serde_json::from_str(&parts).map_err(Error::input)?,
            None => vec![(name.unwrap_or_default(), bytes.len())],
        };
        let file = |(name, length): (String, usize)| match length <= bytes.len() {
            true => Source::read(name, &*bytes.split_to(length)),
            false => Err(incomplete()),
        };
        let files = parts.into_iter().map(file).collect::<Result<Vec<_>>>()?;
        match (role, &files[..]) {
            (Some(role), [file]) => draft.put(&role, file.clone()),
            _ => draft.add(files),
        }
    })
    .await
}

async fn remove(shared: State<Shared>, Path(role): Path<String>) -> Response {
    edit(shared, move |draft| draft.remove(&role)).await
}

#[derive(Deserialize)]
struct Placing {
    from: Option<String>,
    name: String,
    to: Option<String>,
}

async fn place(shared: State<Shared>, Json(Placing { from, name, to }): Json<Placing>) -> Response {
    edit(shared, move |draft| draft.place(from.as_deref(), &name, to.as_deref())).await
}

async fn choose(shared: State<Shared>, Json(changes): Json<BTreeMap<String, Option<String>>>) -> Response {
    edit(shared, move |draft| changes.iter().try_for_each(|(name, text)| draft.choose(name, text.as_deref()))).await
}

async fn take_choice(shared: State<Shared>, Json((option, value)): Json<(String, String)>) -> Response {
    edit(shared, move |draft| draft.answer(&option, &value)).await
}

fn dismiss(draft: &mut Draft) -> Result<()> {
    draft.forgotten = None;
    Ok(())
}

fn reset(draft: &mut Draft) -> Result<()> {
    *draft = Draft::new();
    Ok(())
}

fn stop(shared: &Shared) -> Result<()> {
    shared.stop();
    Ok(())
}

/// The number of the result that the page shows.
#[derive(Deserialize)]
struct Wanted {
    result: Option<u64>,
}

/// A result is given only while it answers the request as that stands.
fn download(shared: &Shared, name: &str, Wanted { result }: Wanted) -> Result<Response> {
    let (draft, plan, backtest) = {
        let Session { draft, results, .. } = &*shared.lock();
        (Arc::clone(draft), results.plan_for(&draft.request).cloned(), results.backtest_for(&draft.request).cloned())
    };
    let is_wanted = |number: u64| draft.refused.is_empty() && result.is_none_or(|wanted| wanted == number);
    let (plan, backtest) = (plan.filter(|plan| is_wanted(plan.number)), backtest.filter(|test| is_wanted(test.number)));
    let format = || Format::of(name.as_ref());
    let bytes = match name {
        "settings.toml" => Some(draft.refusal().map_or_else(|| draft.request.settings_file(), Err)?.into_bytes()),
        STYLES_FILE => Some(draft.preview.styles_workbook(&[])?),
        "instance.json" => plan.map(|plan| plan.result.instance().render("json")).transpose()?,
        "plan.json" | "buy-plan.xlsx" | "report.html" | "plan.svg" => {
            plan.map(|plan| plan.result.render(format()?)).transpose()?
        }
        "backtest.html" => backtest.map(|test| test.result.render(Format::Html)).transpose()?,
        _ => return Ok(StatusCode::NOT_FOUND.into_response()),
    };
    let Some(bytes) = bytes else { return Ok((StatusCode::CONFLICT, OUT_OF_DATE).into_response()) };
    let shown = |kind: &'static str| [(header::CONTENT_TYPE, kind), (header::CONTENT_SECURITY_POLICY, REPORT_POLICY)];
    Ok(match format() {
        Ok(Format::Html) => (shown(HTML), bytes).into_response(),
        Ok(Format::Svg) => (shown("image/svg+xml"), bytes).into_response(),
        _ => ([(header::CONTENT_DISPOSITION, format!("attachment; filename=\"{name}\""))], bytes).into_response(),
    })
}

//! What each address does. Every change is answered with the whole view.

use std::collections::BTreeMap;

use axum::body::Bytes;
use axum::extract::rejection::BytesRejection;
use axum::extract::{DefaultBodyLimit, Path, Query, State};
use axum::http::{StatusCode, header};
use axum::response::{IntoResponse, Redirect, Response};
use axum::routing::{get, post, put};
use axum::{Json, Router, middleware};

use super::choices::{DEMAND, FILES};
use super::guard::{self, Guard};
use super::plain::problem;
use super::session::Shared;
use crate::error::{Error, ErrorKind, Result};
use crate::planning::{Format, Source};

const LARGEST_UPLOAD: usize = 256 << 20;
const HTML: &str = "text/html; charset=utf-8";
const EXAMPLE: &str = include_str!("../../instances/tees.csv");
/// The report has its styles and its script within it. The sandbox keeps that script from the page's address.
const REPORT_POLICY: &str =
    "sandbox allow-scripts allow-modals; default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'";

macro_rules! assets {
    ($($kind:expr => $($name:literal),+;)+) => { [$($(($name, $kind, include_str!(concat!("page/", $name)))),+),+] };
}

const ASSETS: [(&str, &str, &str); 8] = assets! {
    HTML => "index.html";
    "text/css" => "page.css";
    "text/javascript" => "app.js", "dom.js", "form.js", "plan.js", "race.js", "reading.js";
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
        .route(&at("race"), get(|shared| blocking(shared, |shared| Ok(Json(shared.lock().race()).into_response()))))
        .route(
            &at("files/{role}"),
            put(upload).delete(|shared, Path(role)| answer(shared, |shared| put_file(shared, role, None))),
        )
        .route(
            &at("example"),
            post(|shared| {
                answer(shared, |shared| put_file(shared, DEMAND.into(), Some(("tees.csv".into(), EXAMPLE.into()))))
            }),
        )
        .route(&at("choices"), post(choose).delete(|shared| answer(shared, forget_reading)))
        .route(&at("plan"), post(|shared| answer(shared, |shared| shared.start(false))))
        .route(&at("one-more"), post(|shared| answer(shared, |shared| shared.start(true))))
        .route(&at("adopt"), post(|shared| answer(shared, |shared| shared.lock().adopt_one_more())))
        .route(&at("stop"), post(|shared| answer(shared, stop)))
        .route(
            &at("download/{name}"),
            get(|shared, Path(name): Path<String>| blocking(shared, move |shared| download(shared, &name))),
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
        Err(error) if error.kind() == ErrorKind::Failed => {
            (StatusCode::CONFLICT, Json(problem(&error))).into_response()
        }
        Err(error) => (StatusCode::BAD_REQUEST, Json(problem(&error))).into_response(),
    }
}

async fn answer(shared: State<Shared>, change: impl FnOnce(&Shared) -> Result<()> + Send + 'static) -> Response {
    blocking(shared, |shared| change(shared).map(|()| Json(shared.lock().view()).into_response())).await
}

async fn upload(
    shared: State<Shared>,
    Path(role): Path<String>,
    Query(mut query): Query<BTreeMap<String, String>>,
    body: std::result::Result<Bytes, BytesRejection>,
) -> Response {
    let name = query.remove("name").unwrap_or_default();
    match body {
        Ok(bytes) => answer(shared, |shared| put_file(shared, role, Some((name, bytes)))).await,
        Err(refusal) => {
            let error = Error::input(format!(
                "{name}: it did not arrive whole; the page takes up to {} MiB",
                LARGEST_UPLOAD >> 20
            ));
            (refusal.status(), Json(problem(&error))).into_response()
        }
    }
}

/// The name only says what format the bytes are in, and what to call them.
fn put_file(shared: &Shared, role: String, file: Option<(String, Bytes)>) -> Result<()> {
    FILES.iter().find(|&&known| known == role).ok_or_else(|| Error::input(format!("there is no file for {role:?}")))?;
    let file = file.map(|(name, bytes)| Source::read(&name, &*bytes).map(|source| (name, source))).transpose()?;
    let mut session = shared.lock();
    session.change(|choices| {
        choices.put_file(&role, file);
        Ok(true)
    })?;
    if role == DEMAND {
        session.forget_plan();
    }
    Ok(())
}

async fn choose(shared: State<Shared>, Json(changes): Json<BTreeMap<String, Option<String>>>) -> Response {
    answer(shared, |shared| shared.lock().change(|choices| choices.update(changes))).await
}

fn forget_reading(shared: &Shared) -> Result<()> {
    shared.lock().change(|choices| {
        choices.forget_reading();
        Ok(true)
    })
}

fn stop(shared: &Shared) -> Result<()> {
    shared.lock().stop();
    Ok(())
}

fn download(shared: &Shared, name: &str) -> Result<Response> {
    let planned = || shared.lock().planned.clone().ok_or_else(|| Error::input("there is no plan yet"));
    let bytes = match name {
        "settings.toml" => shared.lock().choices.settings_file()?.into_bytes(),
        "instance.json" => planned()?.instance.render("json")?,
        "plan.json" => planned()?.solution.render(Format::Json)?,
        "buy-plan.xlsx" => planned()?.solution.render(Format::Xlsx)?,
        "report.html" => {
            let headers = [(header::CONTENT_TYPE, HTML), (header::CONTENT_SECURITY_POLICY, REPORT_POLICY)];
            return Ok((headers, planned()?.solution.render(Format::Html)?).into_response());
        }
        _ => return Ok(StatusCode::NOT_FOUND.into_response()),
    };
    Ok(([(header::CONTENT_DISPOSITION, format!("attachment; filename=\"{name}\""))], bytes).into_response())
}

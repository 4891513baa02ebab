//! The server's addresses, and a handler for each. Every change is answered with the whole view.

use std::collections::BTreeMap;

use axum::body::Bytes;
use axum::extract::rejection::BytesRejection;
use axum::extract::{DefaultBodyLimit, Path, Query, State};
use axum::http::{StatusCode, header};
use axum::response::{IntoResponse, Redirect, Response};
use axum::routing::{get, post, put};
use axum::{Json, Router, middleware};
use serde::Deserialize;

use super::downloads::{self, HTML};
use super::draft::{DEMAND, Draft};
use super::guard::{self, Guard};
use super::results::Task;
use super::session::Shared;
use super::view;
use crate::error::{Error, Result};
use crate::planning::Source;

/// In bytes, for all the files of one upload.
const LARGEST_UPLOAD: usize = 256 << 20;
const EXAMPLE: &str = include_str!("../../instances/tees.csv");

/// A file of `page/`, which is built into the program.
struct Asset {
    name: &'static str,
    content_type: &'static str,
    text: &'static str,
}

macro_rules! assets {
    ($($content_type:expr => $($name:literal),+;)+) => {
        &[$($(Asset { name: $name, content_type: $content_type, text: include_str!(concat!("page/", $name)) }),+),+]
    };
}

const ASSETS: &[Asset] = assets! {
    HTML => "index.html";
    "text/css" => "page.css";
    "text/javascript" => "app.js", "comparison.js", "dom.js", "field.js", "files.js", "form.js", "notices.js",
        "plan.js", "reading.js", "styles.js";
};

/// Every address begins with the guard's token.
pub(super) fn router(guard: Guard, shared: Shared) -> Router {
    let at = |path: &str| format!("/{}/{path}", guard.token);
    let home = at("");
    let mut router = Router::new().route(home.trim_end_matches('/'), get(Redirect::temporary(&home)));
    for asset in ASSETS {
        let address = if asset.name == "index.html" { home.clone() } else { at(asset.name) };
        router = router.route(&address, get(([(header::CONTENT_TYPE, asset.content_type)], asset.text)));
    }
    router
        .route(&at("state"), get(show_view))
        .route(&at("pulse"), get(show_pulse))
        .route(&at("files"), put(|shared, query, body| upload(shared, None, query, body)))
        .route(
            &at("files/{role}"),
            put(|shared, Path(role), query, body| upload(shared, Some(role), query, body)).delete(remove_file),
        )
        .route(&at("place"), post(move_file))
        .route(&at("example"), post(load_example))
        .route(&at("choices"), post(set_options))
        .route(&at("answer"), post(answer_question))
        .route(&at("styles"), post(edit_styles))
        .route(&at("restore"), post(restore_forgotten))
        .route(&at("dismiss"), post(dismiss_forgotten))
        .route(&at("reset"), post(reset))
        .route(&at("plan"), post(|shared| start(shared, Task::Plan)))
        .route(&at("compare"), post(|shared| start(shared, Task::Compare)))
        .route(&at("backtest"), post(|shared| start(shared, Task::Backtest)))
        .route(&at("take"), post(take_point))
        .route(&at("stop"), post(stop))
        .route(&at("download/{name}"), get(download))
        .layer(DefaultBodyLimit::max(LARGEST_UPLOAD))
        .layer(middleware::from_fn_with_state(guard, guard::check))
        .with_state(shared)
}

/// Does the work on another thread than the server's, since reading a file takes long. An error is sent as its note.
async fn off_thread(
    State(shared): State<Shared>,
    work: impl FnOnce(&Shared) -> Result<Response> + Send + 'static,
) -> Response {
    let joined = tokio::task::spawn_blocking(move || work(&shared)).await;
    match joined.unwrap_or_else(|panic| Err(Error::failed(panic))) {
        Ok(response) => response,
        Err(error) => (StatusCode::BAD_REQUEST, Json(view::note(error.note()))).into_response(),
    }
}

/// Acts on the session, and answers with the whole view.
async fn view_after(shared: State<Shared>, act: impl FnOnce(&Shared) -> Result<()> + Send + 'static) -> Response {
    off_thread(shared, |shared| {
        act(shared)?;
        Ok(Json(view::view(&shared.lock())).into_response())
    })
    .await
}

/// Changes the draft, and answers with the whole view.
async fn edit(shared: State<Shared>, change: impl FnOnce(&mut Draft) -> Result<()> + Send + 'static) -> Response {
    view_after(shared, |shared| shared.change(change)).await
}

async fn show_view(shared: State<Shared>) -> Response {
    view_after(shared, |_| Ok(())).await
}

async fn show_pulse(shared: State<Shared>) -> Response {
    off_thread(shared, |shared| Ok(Json(view::pulse(&shared.lock())).into_response())).await
}

/// The query of an upload. A file's name is never opened: it only gives the format, and what to call the file.
#[derive(Deserialize)]
struct Upload {
    /// For a body that is one file, its name.
    name: Option<String>,
    /// For a body of several files one after another, a JSON array with the name and the length of each.
    parts: Option<String>,
}

impl Upload {
    /// Cuts the body into its files.
    fn files(self, mut body: Bytes) -> Result<Vec<Source>> {
        let parts: Vec<(String, usize)> = match self.parts {
            Some(parts) => serde_json::from_str(&parts).map_err(Error::input)?,
            None => vec![(self.name.unwrap_or_default(), body.len())],
        };
        let mut files = Vec::new();
        for (name, length) in parts {
            if length > body.len() {
                return Err(incomplete_upload());
            }
            files.push(Source::read(name, &*body.split_to(length))?);
        }
        Ok(files)
    }
}

fn incomplete_upload() -> Error {
    Error::input(format!("the files did not arrive whole; the page takes up to {} MiB at once", LARGEST_UPLOAD >> 20))
}

/// Gives one file to the option `role`. Without a role, or with several files, the draft guesses what each is for.
async fn upload(
    shared: State<Shared>,
    role: Option<String>,
    Query(upload): Query<Upload>,
    body: std::result::Result<Bytes, BytesRejection>,
) -> Response {
    edit(shared, move |draft| {
        let files = upload.files(body.map_err(|_| incomplete_upload())?)?;
        match (role, files.as_slice()) {
            (Some(role), [file]) => draft.put_file(&role, file.clone()),
            _ => draft.add_files(files),
        }
    })
    .await
}

async fn remove_file(shared: State<Shared>, Path(role): Path<String>) -> Response {
    edit(shared, move |draft| draft.remove_file(&role)).await
}

/// A file by its name, with the option that has it and the option that is to have it.
#[derive(Deserialize)]
struct Placing {
    from: Option<String>,
    name: String,
    to: Option<String>,
}

async fn move_file(shared: State<Shared>, Json(Placing { from, name, to }): Json<Placing>) -> Response {
    edit(shared, move |draft| draft.move_file(from.as_deref(), &name, to.as_deref())).await
}

async fn load_example(shared: State<Shared>) -> Response {
    edit(shared, |draft| draft.put_file(DEMAND, Source::read("tees.csv", EXAMPLE.as_bytes())?)).await
}

/// The body maps each option to its text, or to null to take its value away.
async fn set_options(shared: State<Shared>, Json(changes): Json<BTreeMap<String, Option<String>>>) -> Response {
    edit(shared, move |draft| changes.iter().try_for_each(|(name, text)| draft.choose(name, text.as_deref()))).await
}

async fn answer_question(shared: State<Shared>, Json((option, value)): Json<(String, String)>) -> Response {
    edit(shared, move |draft| draft.answer(&option, &value)).await
}

/// The body lists each changed cell as its row, its column and its text.
async fn edit_styles(shared: State<Shared>, Json(cells): Json<Vec<(usize, usize, String)>>) -> Response {
    edit(shared, move |draft| draft.edit_styles(&cells)).await
}

async fn restore_forgotten(shared: State<Shared>) -> Response {
    edit(shared, Draft::restore).await
}

async fn dismiss_forgotten(shared: State<Shared>) -> Response {
    edit(shared, |draft| {
        draft.forgotten = None;
        Ok(())
    })
    .await
}

async fn reset(shared: State<Shared>) -> Response {
    edit(shared, |draft| {
        *draft = Draft::new();
        Ok(())
    })
    .await
}

async fn start(shared: State<Shared>, task: Task) -> Response {
    view_after(shared, move |shared| shared.start(task)).await
}

/// The body has the number of a comparison, and the number of pack types whose plan to take from it.
async fn take_point(shared: State<Shared>, Json((number, pack_types)): Json<(u64, usize)>) -> Response {
    view_after(shared, move |shared| shared.take_point(number, pack_types)).await
}

async fn stop(shared: State<Shared>) -> Response {
    view_after(shared, |shared| {
        shared.stop();
        Ok(())
    })
    .await
}

/// The query of a download.
#[derive(Deserialize)]
struct Wanted {
    /// The number of the result that the page shows.
    result: Option<u64>,
}

async fn download(shared: State<Shared>, Path(name): Path<String>, Query(wanted): Query<Wanted>) -> Response {
    off_thread(shared, move |shared| downloads::download(shared, &name, wanted.result)).await
}

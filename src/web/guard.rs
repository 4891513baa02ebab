//! Keeps out everyone but the page: other users of the machine, and other sites open in the same browser.

use axum::extract::{Request, State};
use axum::http::StatusCode;
use axum::http::header::{self, HeaderName, HeaderValue};
use axum::middleware::Next;
use axum::response::{IntoResponse, Response};

use crate::error::{Error, Result};

const HEADERS: [(HeaderName, &str); 4] = [
    (
        header::CONTENT_SECURITY_POLICY,
        "default-src 'self'; img-src 'self' data:; base-uri 'none'; form-action 'none'; frame-ancestors 'none'",
    ),
    (header::REFERRER_POLICY, "same-origin"),
    (header::X_CONTENT_TYPE_OPTIONS, "nosniff"),
    (header::CACHE_CONTROL, "no-store"),
];

#[derive(Clone, Debug)]
pub(super) struct Guard {
    port: u16,
    pub token: String,
}

impl Guard {
    pub fn new(port: u16) -> Result<Self> {
        let mut bytes = [0; 16];
        getrandom::fill(&mut bytes).map_err(Error::failed)?;
        Ok(Self { port, token: format!("{:032x}", u128::from_le_bytes(bytes)) })
    }

    pub fn address(&self) -> String {
        format!("http://127.0.0.1:{}/{}/", self.port, self.token)
    }

    /// A name that some site has pointed at this machine is not its own.
    fn is_own(&self, value: &HeaderValue, scheme: &str) -> bool {
        let ports = [format!(":{}", self.port)].into_iter().chain((self.port == 80).then(String::new));
        ports
            .into_iter()
            .any(|port| ["127.0.0.1", "localhost"].iter().any(|host| *value == format!("{scheme}{host}{port}")))
    }

    fn admits(&self, request: &Request) -> bool {
        let (headers, given) = (request.headers(), request.uri().path().split('/').nth(1).unwrap_or(""));
        // Every byte is compared, so that the time taken says nothing of the token.
        let differences = given
            .bytes()
            .zip(self.token.bytes())
            .fold(given.len() ^ self.token.len(), |sum, (a, b)| sum | usize::from(a ^ b));
        differences == 0
            && headers.contains_key(header::HOST)
            && headers.get_all(header::HOST).iter().all(|host| self.is_own(host, ""))
            && headers.get_all(header::ORIGIN).iter().all(|origin| self.is_own(origin, "http://"))
    }
}

pub(super) async fn check(State(guard): State<Guard>, request: Request, next: Next) -> Response {
    let mut response = match guard.admits(&request) {
        true => next.run(request).await,
        false => {
            (StatusCode::FORBIDDEN, "Open the whole address that prepack printed when it started.").into_response()
        }
    };
    for (name, value) in HEADERS {
        response.headers_mut().entry(name).or_insert(HeaderValue::from_static(value));
    }
    response
}

//! Keeps out everyone but the page: other users of the machine, and other sites open in the same browser.
//!
//! A request must begin its path with a random token, and name this server as its host and its origin.

use axum::extract::{Request, State};
use axum::http::StatusCode;
use axum::http::header::{self, HeaderName, HeaderValue};
use axum::middleware::Next;
use axum::response::{IntoResponse, Response};

use crate::error::{Error, Result};

/// Added to every response that does not set them itself.
const SECURITY_HEADERS: [(HeaderName, &str); 4] = [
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

    /// Whether a `Host` or `Origin` header names this server. Any other name that leads here is refused, since a site
    /// may have pointed it at this machine (DNS rebinding).
    fn names_this_server(&self, value: &HeaderValue, scheme: &str) -> bool {
        ["127.0.0.1", "localhost"].iter().any(|host| {
            // A browser leaves out the default port.
            *value == format!("{scheme}{host}:{}", self.port)
                || (self.port == 80 && *value == format!("{scheme}{host}"))
        })
    }

    /// Compares every byte, so that the time taken says nothing of the token.
    fn is_token(&self, given: &str) -> bool {
        let mut differences = given.len() ^ self.token.len();
        for (given_byte, token_byte) in given.bytes().zip(self.token.bytes()) {
            differences |= usize::from(given_byte ^ token_byte);
        }
        differences == 0
    }

    fn admits(&self, request: &Request) -> bool {
        let headers = request.headers();
        let first_segment = request.uri().path().split('/').nth(1).unwrap_or("");
        self.is_token(first_segment)
            && headers.contains_key(header::HOST)
            && headers.get_all(header::HOST).iter().all(|host| self.names_this_server(host, ""))
            && headers.get_all(header::ORIGIN).iter().all(|origin| self.names_this_server(origin, "http://"))
    }
}

/// The middleware that refuses whatever the guard does not admit, and adds the security headers.
pub(super) async fn check(State(guard): State<Guard>, request: Request, next: Next) -> Response {
    let mut response = if guard.admits(&request) {
        next.run(request).await
    } else {
        (StatusCode::FORBIDDEN, "Open the whole address that prepack printed when it started.").into_response()
    };
    for (name, value) in SECURITY_HEADERS {
        response.headers_mut().entry(name).or_insert(HeaderValue::from_static(value));
    }
    response
}

//! Listens on the loopback address, turns away all but its own page, and routes the rest.

use std::io;
use std::net::{Ipv4Addr, TcpListener};
use std::panic::{AssertUnwindSafe, catch_unwind};

use serde_json::Value;

use crate::http::{Connection, Head, Response, Status};
use crate::workspace::Workspace;
use crate::{Explorer, catalog, check, run, views};

/// How many connections are served at once. A browser opens up to six.
const THREADS: usize = 16;

const PAGE: &str = include_str!("../page/index.html");

const ASSETS: &[(&str, &str)] = lcc_framework::embed!("page":
    "app.js", "diagnostics.js", "dom.js", "editor.js", "graph.js", "listing.js", "output.js", "pane.js", "passes.js",
    "preferences.js", "server.js", "sidebar.js", "state.js", "tokens.js", "tree.js",
    "theme.css", "layout.css", "editor.css", "views.css", "icon.svg",
);

/// An explorer that has a port.
pub struct Server {
    explorer: Explorer,
    listener: TcpListener,
    port: u16,
    /// The secret in the URL, which keeps out other users of this machine and other pages in the browser.
    token: String,
}

impl Server {
    /// Takes a port of the loopback address, or any free one for 0.
    pub fn bind(explorer: Explorer, port: u16) -> io::Result<Server> {
        let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, port))?;
        let mut secret = [0; 16];
        getrandom::fill(&mut secret).map_err(|error| io::Error::other(error.to_string()))?;
        let token = format!("{:032x}", u128::from_le_bytes(secret));
        Ok(Server { explorer, port: listener.local_addr()?.port(), listener, token })
    }

    /// The address of the page.
    pub fn url(&self) -> String {
        format!("http://127.0.0.1:{}/?token={}", self.port, self.token)
    }

    /// Serves the page until the process ends.
    pub fn serve(&self) {
        let work = || {
            for mut connection in self.listener.incoming().flatten().map(Connection::new) {
                if connection.has_request() {
                    let response = self.answer(&mut connection).unwrap_or_else(|refusal| refusal);
                    connection.respond(response);
                }
            }
        };
        std::thread::scope(|scope| (0..THREADS).for_each(|_| _ = scope.spawn(work)));
    }

    fn answer(&self, connection: &mut Connection) -> Result<Response, Response> {
        let head = connection.read_head()?;
        let question = match (head.method.as_str(), self.admit(&head)?) {
            ("GET", "") => return Ok(Response::new("text/html", PAGE.replace("{token}", &self.token))),
            ("GET", "catalog") => return reply(|| catalog::catalog(&self.explorer)),
            ("GET", name) => return asset(name).ok_or_else(not_found),
            ("POST", "check") => check::check,
            ("POST", "view") => views::view,
            ("POST", "run") => run::run,
            _ => return Err(not_found()),
        };
        let body = connection.read_body(&head)?;
        reply(|| question(&Workspace::read(&self.explorer, &body)?))
    }

    /// What a request from the page asks for. The page is `/?token=TOKEN`, and all else is `/TOKEN/NAME`.
    fn admit<'a>(&self, head: &'a Head) -> Result<&'a str, Response> {
        let (token, name) = match head.target.strip_prefix("/?token=") {
            Some(token) => (token, ""),
            None => head.target.strip_prefix('/').and_then(|path| path.split_once('/')).unwrap_or_default(),
        };
        let is_own_host = |host: &str| {
            let (name, port) = host.split_once(':').unwrap_or((host, "80"));
            matches!(name, "127.0.0.1" | "localhost") && port == self.port.to_string()
        };
        let is_from_page = match head.values("host").collect::<Vec<_>>()[..] {
            [host] => is_own_host(host) && head.values("origin").all(|it| it.strip_prefix("http://") == Some(host)),
            _ => false,
        };
        if is_from_page && is_same_secret(token, &self.token) {
            return Ok(name);
        }
        Err(Response::refusal(Status::Forbidden, "open the whole address that `lcc explore` printed"))
    }
}

/// Does a part of the compiler's work, so that a panic in it costs only this request.
fn reply(work: impl FnOnce() -> Result<Value, String> + Send) -> Result<Response, Response> {
    match catch_unwind(AssertUnwindSafe(|| lcc_framework::with_deep_stack(work))) {
        Ok(Ok(value)) => Ok(Response::new("application/json", value.to_string())),
        Ok(Err(message)) => Err(Response::refusal(Status::BadRequest, message)),
        Err(_) => Err(Response::refusal(Status::InternalError, "this is a bug in lcc; its terminal has the details")),
    }
}

fn asset(name: &str) -> Option<Response> {
    let &(_, text) = ASSETS.iter().find(|(known, _)| *known == name)?;
    let content_type = match name.rsplit_once('.')?.1 {
        "js" => "text/javascript",
        "css" => "text/css",
        _ => "image/svg+xml",
    };
    Some(Response::new(content_type, text))
}

fn not_found() -> Response {
    Response::refusal(Status::NotFound, "there is no such page")
}

/// Compares in a time that does not tell where the first difference is.
fn is_same_secret(guess: &str, secret: &str) -> bool {
    guess.len() == secret.len() && guess.bytes().zip(secret.bytes()).fold(0, |sum, (a, b)| sum | (a ^ b)) == 0
}

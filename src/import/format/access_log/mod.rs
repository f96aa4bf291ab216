//! Any log whose lines have a quoted request, `"GET /target HTTP/1.1"`, among fields that spaces separate.
//! The first lines show where the time, the host, the status, the size and the cache's status stand.

mod line;
mod spare;
mod survey;

pub use line::resembles;

use super::{Emit, Fault, Row, Splitter};
use crate::import::Role;
use crate::import::cell::content;
use line::{Parts, Place, find_request, first_capture, is_error};
use survey::Survey;

pub struct AccessLog {
    /// The time, the host, the status and the size, and then whatever else was found.
    places: Vec<Option<Place>>,
    further: Vec<(&'static str, Role)>,
    /// The names of the last places, which have no role.
    spare: Vec<String>,
    labels: Vec<String>,
    most_after: usize,
    host_may_be_machine: bool,
    host_is_idle: bool,
    /// Whether other programs write to the same file.
    is_mixed: bool,
    parts: Parts,
    row: Row,
}

const HOST: usize = 1;
const STATUS: usize = 2;
const USUAL: [&str; 6] = ["time", "method", "host", "target", "status", "bytes"];
/// The method and the target are columns without a place.
const PLACELESS: usize = 2;

fn reach(places: &[Option<Place>]) -> usize {
    places.iter().flatten().map(|place| place.reach()).max().unwrap_or(0)
}

impl AccessLog {
    pub fn new(sample: &[&[u8]]) -> Self {
        let survey = Survey::new(sample);
        let (time, status) = (survey.time(), survey.status());
        let hosts = survey.hosts(time);
        let mut places = vec![time, hosts.first().copied(), status, survey.size(status)];
        let mut further = Vec::new();
        if let Some(cache) = survey.verdict() {
            places.push(Some(cache));
            further.push(("cache", Role::Cache));
        }
        if let Some(&other) = hosts.get(1) {
            places.push(Some(other));
            further.push(("other host", Role::Ignore));
        }
        if let Some(range) = survey.best(|cell| content::byte_range(cell).is_some()) {
            places.push(Some(range));
            further.push(("range", Role::Ignore));
        }
        // Traefik's log has no host, and its routers may tell sites apart.
        if let Some(router) = survey.best(|cell| {
            [&b"@docker"[..], b"@file", b"@kubernetes", b"@kubernetescrd"]
                .iter()
                .any(|provider| cell.ends_with(provider))
        }) {
            places.push(Some(router));
            further.push(("router", Role::Ignore));
        }
        let names: Vec<&str> = USUAL.into_iter().chain(further.iter().map(|column| column.0)).collect();
        let taken: Vec<Place> = places.iter().flatten().copied().collect();
        let (spare, spare_places): (Vec<String>, Vec<Place>) = survey.spare(&taken, &names).into_iter().unzip();
        places.extend(spare_places.into_iter().map(Some));
        let most_after = reach(&places);
        let host_is_idle = hosts.first().is_some_and(|&host| survey.is_idle_host(host, survey.size(status)));
        let host_may_be_machine = hosts.first().is_some_and(|&host| survey.may_be_machines(host));
        Self {
            places,
            further,
            spare,
            host_may_be_machine,
            host_is_idle,
            is_mixed: 5 * sample.iter().filter(|line| !line.is_empty() && !resembles(line)).count() > sample.len(),
            labels: survey.labels,
            most_after,
            parts: Parts::default(),
            row: Row::default(),
        }
    }
}

impl Splitter for AccessLog {
    fn split(&mut self, line: &[u8], emit: Emit) -> Result<(), Fault> {
        let Some((request, method, target)) = find_request(line) else {
            let is_like_request =
                || [&b"GET "[..], b"HTTP/"].iter().any(|mark| memchr::memmem::find(line, mark).is_some());
            return match line.trim_ascii() {
                b"" => Ok(()),
                _ if self.is_mixed && !is_like_request() => Err(Fault::Aside("a message that is no request")),
                _ => Err(Fault::Skip("not an HTTP request")),
            };
        };
        if is_error(&line[..request.start]) {
            return Err(Fault::Aside("a line of the error log"));
        }
        self.parts.cut(line, request, self.most_after);
        self.row.hold(line);
        for (index, place) in self.places.iter().enumerate() {
            let cell = place.map_or(&b""[..], |place| self.parts.get(line, place, &self.labels));
            match index {
                HOST => {
                    for cell in [method, first_capture(cell), target] {
                        self.row.mark(line, cell);
                    }
                }
                STATUS if place.is_some() && cell.is_empty() => return Err(Fault::Skip("no status and size")),
                _ => self.row.mark(line, cell),
            }
        }
        emit(&self.row);
        Ok(())
    }

    fn columns(&self) -> Option<Vec<(String, Option<Role>)>> {
        let found = |index: usize, role: Role| if self.places[index].is_some() { role } else { Role::Ignore };
        let host = if self.host_may_be_machine { Role::Ignore } else { Role::Key };
        let roles =
            [found(0, Role::Time), Role::Op, host, Role::Key, found(STATUS, Role::Status), found(3, Role::Size)];
        let spare = self.spare.iter().map(|name| (name.as_str(), Role::Ignore));
        let columns = USUAL.into_iter().zip(roles).chain(self.further.iter().copied()).chain(spare);
        super::named_roles(&columns.collect::<Vec<_>>())
    }

    fn spare_columns(&self) -> usize {
        self.spare.len()
    }

    fn narrow(&mut self, width: usize) {
        let kept = width.max(USUAL.len() + self.further.len());
        self.places.truncate(kept - PLACELESS);
        self.spare.truncate(kept - USUAL.len() - self.further.len());
        self.most_after = reach(&self.places);
    }

    fn key_doubt(&self) -> Option<String> {
        let doubt = "A target has the same size under each “host”, so that may be an upstream or a mirror, and no \
            part of the key.";
        self.host_is_idle.then(|| doubt.into())
    }

    fn doubt(&self) -> Option<String> {
        let has_two = self.further.iter().any(|(name, _)| *name == "other host");
        if has_two {
            return Some("two fields hold host names, and it is unclear which is the site's".into());
        }
        self.host_may_be_machine.then(|| "“host” seems to name the machine that served, but may be the site".into())
    }
}

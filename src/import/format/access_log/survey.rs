//! Finds where each field stands, from the first lines.

use super::line::{Parts, Place, find_request, first_capture, resembles};
use crate::import::Role;
use crate::import::cell::column::Column;
use crate::import::cell::hosts::{self, Named};
use crate::import::cell::{content, fields, number, units, vocabulary};

const MOST_FIELDS: usize = 40;

/// The first lines, as a column for every place.
pub struct Survey<'a> {
    lines: Vec<(&'a [u8], Parts)>,
    targets: Column<'a>,
    columns: Vec<(Place, Column<'a>)>,
    pub labels: Vec<String>,
}

impl<'a> Survey<'a> {
    pub fn new(sample: &[&'a [u8]]) -> Self {
        let mut lines: Vec<(&[u8], Parts)> = Vec::new();
        let mut targets: Vec<&[u8]> = Vec::new();
        let mut labels: Vec<String> = Vec::new();
        for &line in sample.iter().filter(|line| resembles(line)) {
            let Some((request, _, target)) = find_request(line) else { continue };
            let mut parts = Parts::default();
            parts.cut(line, request, usize::MAX);
            for (name, _) in parts.pairs(line) {
                let name = String::from_utf8_lossy(name).into_owned();
                if labels.len() < MOST_FIELDS && !labels.contains(&name) {
                    labels.push(name);
                }
            }
            lines.push((line, parts));
            targets.push(target);
        }
        let ends: [fn(usize) -> Place; 4] = [Place::AfterRequest, Place::BeforeRequest, Place::Front, Place::Back];
        let places =
            ends.into_iter().flat_map(|end| (0..MOST_FIELDS).map(end)).chain((0..labels.len()).map(Place::Labelled));
        let column = |place: Place| Column::new(lines.iter().map(|(line, parts)| parts.get(line, place, &labels)));
        let columns = places.map(|place| (place, column(place))).filter(|(_, column)| !column.is_empty()).collect();
        Self { lines, targets: Column::new(targets.into_iter()), columns, labels }
    }

    pub fn column(&self, place: Place) -> Option<&Column<'a>> {
        self.columns.iter().find(|column| column.0 == place).map(|column| &column.1)
    }

    fn label(&self, place: Place) -> Option<&str> {
        if let Place::Labelled(label) = place { Some(&self.labels[label]) } else { None }
    }

    /// How many fields most lines have before the request, and how many after it.
    pub fn usual_widths(&self) -> (usize, usize) {
        let usual = |side: fn((usize, usize)) -> usize| {
            let mut counts = [0; MOST_FIELDS + 1];
            self.lines.iter().for_each(|(_, parts)| counts[side(parts.widths()).min(MOST_FIELDS)] += 1);
            (0..counts.len()).max_by_key(|&width| counts[width]).unwrap_or(0)
        };
        (usual(|widths| widths.0), usual(|widths| widths.1))
    }

    /// Whether two places are mostly one field, or a labelled field and its value.
    pub fn is_same(&self, one: Place, other: Place) -> bool {
        let ends = |(line, parts): &(&[u8], Parts)| {
            let [one, other] = [one, other].map(|place| parts.get(line, place, &self.labels));
            let has_values = !content::is_blank(one) && !content::is_blank(other);
            has_values.then_some((one.as_ptr_range(), other.as_ptr_range()))
        };
        let overlaps: Vec<bool> = self
            .lines
            .iter()
            .filter_map(ends)
            .map(|(one, other)| one.start < other.end && other.start < one.end)
            .collect();
        2 * overlaps.iter().filter(|&&overlaps| overlaps).count() > overlaps.len()
    }

    pub fn is_quoted(&self, place: Place) -> bool {
        self.lines.first().is_some_and(|(line, parts)| {
            let start = parts.get(line, place, &self.labels).as_ptr();
            memchr::memchr_iter(b'"', line).any(|quote| line[quote + 1..].as_ptr() == start)
        })
    }

    /// Whether its fields are `name=value`, so that their values have a place of their own.
    pub fn holds_pairs(&self, place: Place) -> bool {
        let has_pairs = |column: &Column| column.mostly(|cell| fields::pair(cell, b'=').is_some());
        self.label(place).is_none() && self.column(place).is_some_and(has_pairs)
    }

    pub fn best(&self, test: fn(&[u8]) -> bool) -> Option<Place> {
        self.best_among(|_| true, test)
    }

    /// The place where the test holds on most lines. Earlier places win ties.
    fn best_among(&self, is_allowed: impl Fn(Place) -> bool, test: fn(&[u8]) -> bool) -> Option<Place> {
        let passing = self.columns.iter().rev().filter(|(place, column)| column.mostly(test) && is_allowed(*place));
        passing.max_by_key(|(_, column)| column.cells.iter().filter(|cell| test(cell)).count()).map(|column| column.0)
    }

    pub fn time(&self) -> Option<Place> {
        let is_numeric_time = |(_, column): &&(Place, Column)| column.is_numeric() && column.is_surely_time();
        let (dated, numeric) = (self.best(content::is_date_with_clock), self.columns.iter().find(is_numeric_time));
        // A log that has both gives the date only to the second.
        let is_finer = |(_, column): &&(Place, Column)| {
            dated.and_then(|dated| self.column(dated)).is_none_or(|dates| column.refines_time(dates))
        };
        numeric.filter(is_finer).map(|column| column.0).or(dated)
    }

    pub fn verdict(&self) -> Option<Place> {
        let names_cache = |(_, column): &&(Place, Column)| column.cells.iter().any(|cell| cell.ends_with(b"/<CACHE>"));
        let by_haproxy = self.columns.iter().find(names_cache).map(|column| column.0);
        by_haproxy.or_else(|| self.best_among(|place| !self.holds_pairs(place), content::is_cache_status))
    }

    pub fn status(&self) -> Option<Place> {
        let usual = Place::AfterRequest(0);
        let is_usual = self.column(usual).is_some_and(|column| column.mostly(content::is_status));
        if is_usual { Some(usual) } else { self.best(content::is_status) }
    }

    /// The size stands after the status in nearly every layout, unless a label says otherwise.
    pub fn size(&self, status: Option<Place>) -> Option<Place> {
        let is_size = |place: &Place| {
            self.column(*place).is_none_or(|column| column.mostly(|cell| number::whole(cell).is_some()))
        };
        let is_named = |place: &Place| {
            let has_role = |label: &str| vocabulary::role_of(label).is_some_and(|(role, _)| role == Role::Size);
            let is_in_bytes = |label: &str| {
                units::is_size(label) && units::of_size(label).is_none() && !vocabulary::has_word(label, "upstream")
            };
            self.label(*place).is_some_and(|label| has_role(label) || is_in_bytes(label))
        };
        let next = match status {
            Some(Place::AfterRequest(index)) => Some(Place::AfterRequest(index + 1)),
            Some(Place::Front(index)) => Some(Place::Front(index + 1)),
            Some(Place::BeforeRequest(index)) => index.checked_sub(1).map(Place::BeforeRequest),
            Some(Place::Back(index)) => index.checked_sub(1).map(Place::Back),
            _ => None,
        };
        let labelled = self.columns.iter().map(|column| column.0).find(is_named);
        labelled.into_iter().chain(next).find(is_size)
    }

    /// In the common layout the client, a dash and a user name stand before the time. These two name no site.
    fn people(&self, time: Option<Place>) -> Vec<&Column<'a>> {
        let before_time = |steps: usize| match time? {
            Place::BeforeRequest(index) => self.column(Place::BeforeRequest(index + steps)),
            Place::Front(index) => self.column(Place::Front(index.checked_sub(steps)?)),
            _ => None,
        };
        let has_dash = before_time(2).is_none_or(|identity| !identity.is_full());
        match before_time(3) {
            Some(client) if has_dash => [client].into_iter().chain(before_time(1)).collect(),
            _ => Vec::new(),
        }
    }

    /// Whether a host after the request seems not to matter: a target has the same size whichever it is.
    pub fn is_idle_host(&self, host: Place, size: Option<Place>) -> bool {
        let is_late = matches!(host, Place::AfterRequest(_) | Place::Back(_));
        let Some((hosts, sizes)) = self.column(host).zip(size.and_then(|size| self.column(size))) else { return false };
        let splits = hosts.steadiness(&[&self.targets]).is_some_and(|steady| steady < 0.8);
        is_late && splits && sizes.distinct() > 5 && sizes.follows(&self.targets)
    }

    /// A label settles it, and so does a dotted name in front, where Apache puts the site.
    pub fn may_be_machines(&self, place: Place) -> bool {
        let Some(column) = self.column(place).filter(|_| self.label(place).is_none()) else { return false };
        let is_apaches = place == Place::Front(0) && column.mostly(content::is_host);
        column.varies() && hosts::named_by("", column) != Named::Site && !is_apaches
    }

    /// Every column that may be the host, without those that say the same as an earlier one.
    pub fn hosts(&self, time: Option<Place>) -> Vec<Place> {
        if self.targets.mostly(content::is_url) {
            return Vec::new();
        }
        let people = self.people(self.best(content::is_date_with_clock).or(time));
        let is_person = |column: &Column| people.iter().any(|other| other.cells == column.cells);
        let is_host = |place: Place, column: &Column| match self.label(place) {
            Some(label) => vocabulary::is_named(label, "host vhost httphost servername authority domain h"),
            None if is_person(column) || !column.is_full() => false,
            None if column.mostly(|cell| content::is_host(first_capture(cell))) => {
                hosts::named_by("", column) != Named::Machine
            }
            // After the request, such a field is a referrer or a server behind the proxy.
            None if column.mostly(is_origin) => matches!(place, Place::BeforeRequest(_)),
            // A virtual host in front of the client need have no dot.
            None => place == Place::Front(0) && is_virtual_host(column, self.column(Place::Front(1))),
        };
        let mut hosts: Vec<(Place, &Column)> = Vec::new();
        let front_first = self.columns.iter().filter(|column| column.0 == Place::Front(0)).chain(&self.columns);
        for (place, column) in front_first.filter(|(place, column)| is_host(*place, column)) {
            if hosts.iter().all(|(_, known)| column.adds_to(known)) {
                hosts.push((*place, column));
            }
        }
        // A name that never changes may be the machine's own, and then one that does is the site's.
        if hosts.iter().any(|(_, column)| column.varies()) {
            hosts.retain(|(_, column)| column.varies());
        }
        hosts.into_iter().map(|(place, _)| place).collect()
    }
}

fn is_virtual_host(column: &Column, next: Option<&Column>) -> bool {
    let is_word = |cell: &[u8]| {
        cell[0].is_ascii_alphabetic() && cell.iter().all(|byte| byte.is_ascii_alphanumeric() || b".:-_".contains(byte))
    };
    // A colon at the end marks a log level or a program.
    let is_name = |cell: &[u8]| is_word(cell) && !cell.ends_with(b":") && !content::is_among("http https", cell);
    column.mostly(is_name) && !column.describes_request() && next.is_some_and(|next| next.mostly(content::is_address))
}

/// `https://example.com`, with no path.
fn is_origin(cell: &[u8]) -> bool {
    cell.strip_prefix(b"https://").or(cell.strip_prefix(b"http://")).is_some_and(content::is_host)
}

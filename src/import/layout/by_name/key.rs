//! Which of the named columns make the key.

use super::{Columns, ELSEWHERE, PLACES};
use crate::import::Role;
use crate::import::cell::hosts::{self, Named};
use crate::import::cell::vocabulary::{has_word, is_named};
use crate::import::cell::{content, query};

const HOSTS: &str = "requesthost clientrequesthost reqhost httphost cshost host authority vhost domain domainname \
    servername xhostheader site hostname";
impl Columns<'_> {
    /// The column that holds a request line, a URL or a path. `Err` if there are several that disagree.
    fn locator(&self) -> Result<Option<usize>, ()> {
        let is_locator = |&index: &usize| {
            let (name, column) = (&self.names[index], &self.values[index]);
            let is_of_logger = name.contains("log.file") || name.contains("headers");
            column.mostly(content::is_locator) && !has_word(name, ELSEWHERE) && !is_of_logger
        };
        let mut found: Vec<usize> = self.free().filter(is_locator).collect();
        let says_so = |index: usize| has_word(&self.names[index], "url uri path request stem target page");
        found.sort_by_key(|&index| (self.rank(index, Role::Key).unwrap_or(usize::MAX), !says_so(index)));
        let Some(&first) = found.first() else { return Ok(None) };
        // The one that tells most apart: nginx's request_uri has the query that its uri lacks.
        let refines = |&index: &usize| {
            self.values[index].adds_to(&self.values[first]) && !self.values[first].adds_to(&self.values[index])
        };
        let best = found.iter().copied().filter(|&index| says_so(index)).find(refines).unwrap_or(first);
        let has_rival = found.iter().any(|&other| self.values[other].adds_to(&self.values[best]));
        if has_rival && !says_so(best) && self.rank(best, Role::Key).is_none() { Err(()) } else { Ok(Some(best)) }
    }

    fn named_key(&self) -> Option<usize> {
        let can_be_key = |&index: &usize| {
            let is_called_key = self.rank(index, Role::Key).is_some_and(|rank| rank < 2);
            is_called_key || !(self.values[index].describes_request() || has_word(&self.names[index], ELSEWHERE))
        };
        self.free()
            .filter(can_be_key)
            .filter_map(|index| Some((self.rank(index, Role::Key)?, index)))
            .min()
            .map(|best| best.1)
    }

    /// Adds what tells apart objects of the same name: a host, a query, a bucket, a device.
    fn give_companions(&mut self, key: usize) {
        let (name, values) = (&self.names[key], &self.values[key]);
        let (is_url, is_locator) = (values.mostly(content::is_url), values.mostly(content::is_locator));
        let is_web = is_locator || has_word(name, "path uri url");
        let is_place = has_word(name, PLACES) || (has_word(name, "page") && values.is_whole());
        let host_rank = |index: usize| {
            let (name, column) = (&self.names[index], &self.values[index]);
            let is_client = has_word(name, "client") && !has_word(name, "request");
            let rank = HOSTS.split_whitespace().position(|host| is_named(name, host));
            let is_host = column.mostly(content::is_host);
            let is_machine = hosts::named_by(name, column) == Named::Machine && !is_place;
            let is_another = is_client || is_machine || has_word(name, ELSEWHERE) || column.mostly(content::is_address);
            match rank {
                _ if is_another => None,
                Some(rank) => (is_host || is_web || is_place).then_some(rank),
                None => {
                    // The second is OpenTelemetry's name for it.
                    let says_host = has_word(name, "host domain") || name.replace('_', ".").ends_with("server.address");
                    (is_host && is_web && says_host).then_some(usize::MAX)
                }
            }
        };
        // Of two columns called host, the one with dotted names is the site and the other the machine.
        let hosts = self
            .free()
            .filter_map(|index| Some((!self.values[index].mostly(content::is_host), host_rank(index)?, index)));
        if let Some((.., host)) = hosts.min().filter(|_| !is_url && !is_named(&self.names[key], "cachekey")) {
            self.roles[host] = Role::Key;
        }
        self.give_all(Role::Key, |name, column| {
            let is_query = query::is_query(name, column) && !has_word(name, ELSEWHERE);
            let is_scope = has_word(name, "bucket namespace") && !has_word(name, "owner size kubernetes");
            let is_device =
                has_word(name, "volume vol device dev disk lun asu file inode table") && !has_word(name, "size type");
            (is_web && is_query) || (!is_web && is_named(name, "db database")) || is_scope || (is_place && is_device)
        });
    }

    /// Returns what is unclear, if anything is.
    pub(super) fn give_key(&mut self) -> Option<String> {
        let Ok(locator) = self.locator() else {
            return Some("several columns hold paths or URLs, and it is unclear which is the key".into());
        };
        let named = self.named_key();
        let is_called_key = |&index: &usize| is_named(&self.names[index], "key cachekey objid objectid objectkey");
        let by_word = || {
            let says_key = |&index: &usize| {
                has_word(&self.names[index], "key url uri path") && !has_word(&self.names[index], "size count api")
            };
            self.free()
                .filter(says_key)
                .find(|&index| !has_word(&self.names[index], ELSEWHERE) && !self.values[index].describes_request())
        };
        let Some(key) = named.filter(is_called_key).or(locator).or(named).or_else(by_word) else {
            return self.guess_key();
        };
        self.roles[key] = Role::Key;
        self.give_companions(key);
        self.possible_machine(key).or_else(|| self.possible_part(key))
    }

    fn guess_key(&mut self) -> Option<String> {
        let is_table = self.find(Role::Count).is_some();
        let is_possible = |&index: &usize| {
            !self.values[index].describes_request()
                && !has_word(&self.names[index], "client user ip session agent level")
        };
        let (numbers, texts): (Vec<usize>, Vec<usize>) =
            self.free().filter(is_possible).partition(|&index| self.values[index].is_numeric());
        let candidates = if texts.is_empty() && !is_table { numbers } else { texts };
        match candidates[..] {
            [] if is_table => {}
            [only] => {
                self.roles[only] = Role::Key;
                return self.possible_part(only);
            }
            // A table's rows may be named by several columns together.
            _ if is_table => {
                for (place, &index) in candidates.iter().enumerate() {
                    if place == 0 || self.values[candidates[0]].repeats() {
                        self.roles[index] = Role::Key;
                    }
                }
            }
            _ => return Some("it is unclear which column is the key".into()),
        }
        None
    }
}

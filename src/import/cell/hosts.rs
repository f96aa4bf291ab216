//! Whether a column of host names tells of the site, which is part of the key, or of a machine, which is not.

use hashbrown::HashSet;

use super::column::Column;
use super::content::{is_among, is_host};
use super::vocabulary::{has_word, is_named};

/// A host name under one of these is the client's, or that of the machine which served.
const MACHINES: &str =
    "client user c ip from hostname computer computername node machine pod instance edge pop cache proxy";

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Named {
    Site,
    /// It looks like a machine, but a site may be called so too.
    PerhapsMachine,
    Machine,
}

/// `name` is empty for a column that has none.
pub fn named_by(name: &str, column: &Column) -> Named {
    let is_dotted = column.mostly(is_host);
    if has_word(name, "request req headers http") {
        Named::Site
    } else if column.mostly(is_backend) || (is_named(name, "hostname") && !is_dotted) {
        Named::Machine
    } else if column.mostly(is_machine) {
        Named::PerhapsMachine
    } else {
        Named::Site
    }
}

/// For a column whose name does not say that it is a host at all, which takes more to be thought the site's.
pub fn may_be_site(name: &str, column: &Column) -> bool {
    let is_machines = has_word(name, MACHINES) || are_numbered_machines(column);
    column.mostly(is_host) && !is_machines && named_by(name, column) == Named::Site
}

/// It looks like one of several machines, such as web-2, ip-10-0-0-1.ec2.internal or AMS, more than like a site.
fn is_machine(cell: &[u8]) -> bool {
    let mut labels = cell.split(|&byte| byte == b'.');
    let (first, ending) = (labels.next().unwrap_or_default(), labels.next_back());
    let is_numbered = first.iter().any(u8::is_ascii_digit);
    let stem = first.split(|byte| !byte.is_ascii_alphabetic()).next().unwrap_or_default();
    match ending {
        None => !first.contains(&b':') && (is_numbered || first.iter().all(u8::is_ascii_uppercase)),
        Some(ending) => {
            is_numbered
                && (is_among("internal lan localdomain", ending) || is_among("web node srv backend worker", stem))
        }
    }
}

/// As web1 and web2 are.
fn are_numbered_machines(hosts: &Column) -> bool {
    let without_digits = |host: &&[u8]| host.iter().copied().filter(|byte| !byte.is_ascii_digit()).collect();
    hosts.cells.iter().map(without_digits).collect::<HashSet<Vec<u8>>>().len() == 1
}

/// A server behind the proxy, by its private name or its port.
fn is_backend(cell: &[u8]) -> bool {
    let mut parts = cell.split(|&byte| byte == b':');
    let (name, port) = (parts.next().unwrap_or_default(), parts.next());
    let is_private = [&b".internal"[..], b".svc", b".cluster.local"].iter().any(|ending| name.ends_with(ending));
    is_private && port.is_some_and(|port| !is_among("80 443", port))
}

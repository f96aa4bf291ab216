//! Variants: some groups have a copy for each value of a request's header.

use super::hidden_copies::Coupons;
use super::{Cause, Suspect, by_column};
use crate::learn::inquiry::Inquiry;
use crate::server::Server;
use crate::sim::EventLog;
use crate::workload::{Journal, Meaning};

const KIND: &str = "vary";

/// As if one copy served all.
fn cure(_: &Journal, log: &mut EventLog) {
    log.merge(&log.aliases(|item| (item.key.into(), item.node, 0)));
}

pub fn find_named(inquiry: &mut Inquiry) -> Option<Suspect> {
    let may_vary = |meaning| matches!(meaning, Meaning::Agent | Meaning::Header | Meaning::Client | Meaning::Unknown);
    let split = by_column::best(inquiry, may_vary)?;
    let column = &inquiry.journal.columns[split.column].0;
    let name = match column.meaning {
        Meaning::Agent => "User-Agent".into(),
        Meaning::Client => "client".into(),
        _ => format!("“{}”", column.name),
    };
    let groups = inquiry.name_groups(split.examples.iter().map(|pair| inquiry.log.item(inquiry.event(pair[1])).group));
    let evidence = format!(
        "{} misses came soon after a fetch of the same key, each with another {name}. They are of {groups}.",
        inquiry.count(split.examples.len())
    );
    let what = format!("It keeps a separate copy for every {name}");
    let cause = Cause::new(KIND, what, evidence, inquiry.quote(split.examples.iter().copied()));
    split.apply(inquiry, |item, variant| item.variant = variant);
    Some(cause.cured_by(cure))
}

pub fn hidden(inquiry: &Inquiry, coupons: &Coupons) -> Suspect {
    let what = "It seems to keep variants of some objects, by a header that is not logged".into();
    let evidence = format!(
        "{} That points to {} variants or more of {}.",
        coupons.evidence(inquiry),
        coupons.copies,
        inquiry.name_groups(coupons.misses.iter().map(|miss| miss.group)),
    );
    let field = match inquiry.server {
        Some(Server::Nginx) => "$sent_http_vary",
        Some(Server::Varnish) => "%{Vary}o",
        _ => "the response's Vary",
    };
    let advice = format!("To be sure, log {field} and the headers that it names, such as Accept-Language.");
    Cause::new(KIND, what, evidence, coupons.lines(inquiry)).unless_logged(advice).cured_by(cure)
}

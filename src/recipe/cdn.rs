//! Any CDN: the origin's headers, and the few settings that its customers have.

use super::{Action, Found, origin};

pub fn recipe(action: &Action) -> Found {
    Ok(match action {
        Action::Ttl { keys, seconds, .. } => origin::longer_ttl(keys, *seconds)
            .mind("A TTL or a maximum TTL in the CDN's own rules outranks it, and so does a header meant for CDNs."),
        Action::AllTtls { times } => origin::longer_ttls(*times),
        Action::Grace { seconds } => origin::grace(*seconds)
            .mind("Cloudflare, CloudFront, Fastly and Google Cloud CDN honour it. Check any other's documentation."),
        Action::DropParameters(names) => origin::without_parameters(names).mind("Some plans do not have that setting."),
        Action::Vary { keys, headers, .. } => origin::without_vary(keys, headers)
            .mind("If the CDN's own cache key has that header, it must go there too.")
            .mind(origin::NORMALISE),
        Action::Flush => origin::purge_by_address(),
        Action::Pass(keys) => origin::look_up(keys),
        Action::Route => {
            return Err(Some(
                "A CDN's nodes are in different places, so they cannot share one copy. A shield, also called a tiered \
                 cache, would spare the origin their separate fetches.",
            ));
        }
        Action::Lock { .. } => {
            return Err(Some(
                "A CDN's nodes each fetch for themselves. Check that it collapses requests, and that it has a shield.",
            ));
        }
        Action::Crawlers(_) => {
            return Err(Some(
                "What a CDN evicts is not yours to change. A rule for bots or robots.txt can slow a crawler.",
            ));
        }
        Action::Large(_) => {
            return Err(Some("The largest object that a CDN stores is set by its vendor or your plan."));
        }
        Action::Memory { .. }
        | Action::Idle { .. }
        | Action::MinUses(_)
        | Action::Policy { .. }
        | Action::MoreKeys(_) => {
            return Err(None);
        }
    })
}

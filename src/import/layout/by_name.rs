//! Roles from the names in a header.

use super::{Column, Layout};
use crate::import::Role;
use crate::import::vocabulary::{is_named, role_of};

pub fn assign(layout: &mut Layout) {
    let Layout { names, roles, sample, .. } = layout;
    let column = |index: usize| Column::of(sample, index);
    let suits = |index: usize, role: Role| match role {
        Role::Time => column(index).is_time(),
        _ => !column(index).0.is_empty(),
    };
    for role in [Role::Key, Role::Time, Role::Size, Role::Op, Role::Repeat, Role::Count] {
        let named = names
            .iter()
            .enumerate()
            .filter_map(|(index, name)| Some((role_of(name).filter(|found| found.0 == role)?.1, index)));
        if let Some((_, index)) = named.filter(|&(_, index)| suits(index, role)).min() {
            roles[index] = role;
        }
    }
    let has = |roles: &[Role], role: Role, words: &[&str]| {
        (0..names.len()).any(|index| roles[index] == role && is_named(&names[index], words))
    };
    let companions: [(Role, &[&str], &[&str]); 3] = [
        (Role::Size, &["valuesize"], &["keysize"]),
        (Role::Key, &["uri", "requesturi", "path"], &["host"]),
        (Role::Key, &["offset"], &["host", "hostname", "disk", "disknumber", "volume"]),
    ];
    for (role, main, others) in companions {
        if has(roles, role, main) {
            (0..names.len()).filter(|&index| is_named(&names[index], others)).for_each(|index| roles[index] = role);
        }
    }

    let is_trace = roles.iter().any(|role| matches!(role, Role::Time | Role::Op | Role::Repeat));
    if let Some(count) = roles.iter().position(|&role| role == Role::Count).filter(|_| is_trace) {
        let is_repeat = !roles.contains(&Role::Repeat) && is_named(&names[count], &["count", "requests"]);
        roles[count] = if is_repeat { Role::Repeat } else { Role::Ignore };
    }
    let free = |roles: &[Role], numeric: bool| -> Vec<usize> {
        (0..names.len())
            .filter(|&index| {
                roles[index] == Role::Ignore && !column(index).0.is_empty() && column(index).is_numeric() == numeric
            })
            .collect()
    };
    if !roles.contains(&Role::Key) {
        let (texts, numbers) = (free(roles, false), free(roles, true));
        let candidates = if texts.is_empty() && !roles.contains(&Role::Count) { numbers } else { texts };
        if let Some(&first) = candidates.first() {
            roles[first] = Role::Key;
        }
        if candidates.len() != 1 && !roles.contains(&Role::Count) {
            layout.doubt = Some("it is unclear which column is the key".into());
            return;
        }
    }
    let keys: Vec<usize> = (0..names.len()).filter(|&index| roles[index] == Role::Key).collect();
    let keys_repeat = keys.len() == 1 && column(keys[0]).repeats();
    if let Some(count) = roles.iter().position(|&role| role == Role::Count).filter(|_| keys_repeat) {
        layout.doubt = Some(format!("keys repeat, so “{}” may be a table's count or a trace's repeat", names[count]));
    } else if let (false, false, Some(&unknown)) =
        (is_trace || roles.contains(&Role::Count), keys_repeat, free(roles, true).last())
    {
        roles[unknown] = Role::Count;
        let is_share = column(unknown).mostly(|cell| cell.ends_with(b"%"));
        layout.doubt =
            (!is_share).then(|| format!("no key repeats, so “{}” may be a popularity table's count", names[unknown]));
    }
}

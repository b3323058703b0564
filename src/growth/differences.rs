//! Where a new instance has other equipment than the earlier one, or asks for less. The new run takes all that from its
//! own files and flags, where one is easily forgotten.

use super::NAMED;
use super::matching::Matching;
use crate::network::{Demand, EventId, Instance, LinkId, Metres};
use crate::text::{listed, printable};

/// A warning for each kind of difference.
pub fn differences(earlier: &Instance, new: &Instance, matching: &Matching) -> Vec<String> {
    let flags = |instance: &Instance| {
        [
            format!("--wavelengths {}", instance.wavelengths),
            format!("--capacity {}", instance.capacity.gbps()),
            format!("--reach {}", instance.reach.km()),
        ]
    };
    let changed = flags(earlier).into_iter().zip(flags(new)).filter(|(before, now)| before != now);
    let mut warnings: Vec<String> = changed
        .map(|(before, now)| format!("the earlier plan was made with {before}, and this one has {now}"))
        .collect();
    let mut warn = |what: &str, names: Vec<&str>| {
        let names: Vec<String> = names.into_iter().map(|name| printable(name).into()).collect();
        warnings.extend(
            (!names.is_empty())
                .then(|| format!("unlike the earlier plan, this one {what} {}", listed(&names, NAMED))),
        );
    };

    let risks = || EventId::all(new.event_count()).zip(&matching.events).skip(new.links.len());
    let mut gone: Vec<Option<&str>> = earlier.risks.iter().map(|risk| Some(&*risk.name)).collect();
    risks()
        .filter_map(|(_, before)| *before)
        .for_each(|before| gone[before.index() - earlier.links.len()] = None);
    warn("does not allow for", gone.into_iter().flatten().collect());
    let risks_where = |test: &dyn Fn(EventId, EventId) -> bool| {
        let found = risks().filter(|&(now, before)| before.is_some_and(|before| test(before, now)));
        found.map(|(now, _)| new.event_name(now)).collect()
    };
    warn(
        "plans no second failure with",
        risks_where(&|before, now| new.is_alone(now) && !earlier.is_alone(before)),
    );
    let spares_a_link = |before, now| {
        let was_down =
            |link: &Option<EventId>| link.is_some_and(|link| earlier.takes_down(before, LinkId(link.0)));
        LinkId::all(new.links.len())
            .zip(&matching.events)
            .any(|(link, old)| was_down(old) && !new.takes_down(now, link))
    };
    warn("leaves links out of", risks_where(&spares_a_link));

    let demands_where = |test: fn(&Demand, &Demand) -> bool| {
        let kept = new.demands.iter().zip(&matching.demands);
        let found = kept
            .filter(|(now, before)| before.is_some_and(|before| test(&earlier.demands[before.index()], now)));
        found.map(|(now, _)| &*now.name).collect()
    };
    warn("has a lower protection class for", demands_where(|before, now| now.survive < before.survive));
    warn(
        "allows longer routes for",
        demands_where(|before, now| {
            limits(now).iter().zip(limits(before)).any(|(now, before)| *now > before)
        }),
    );
    warnings
}

/// On the backup routes, and on the working route.
fn limits(demand: &Demand) -> [Metres; 2] {
    let [any, working] =
        [demand.max_length, demand.max_working_length].map(|limit| limit.unwrap_or(Metres::MAX));
    [any, any.min(working)]
}

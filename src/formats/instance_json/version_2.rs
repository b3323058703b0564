//! The fields that version 2 adds to an instance file.

use super::entries::{Entries, no_name};
use super::missing;
use crate::formats::FormatError;
use crate::formats::details::{Details, Member, NamedLightpath};
use crate::formats::error::{Place, quoted};
use crate::formats::json::{Fields, Shallow};
use crate::network::{LightpathId, Metres};

const RISK_FIELDS: [&str; 4] = ["id", "links", "nodes", "alone"];
const LIGHTPATH_FIELDS: [&str; 2] = ["links", "wavelength"];

type Value<'a> = Option<&'a Shallow<'a>>;

impl Entries<'_, '_> {
    pub(super) fn link_details(&mut self, place: &Place, taken: Value) -> Details {
        let taken = self.list(place, "taken", taken, "wavelengths, as [0, 17]", |item| item.whole());
        Details { taken: taken.unwrap_or_default(), ..Details::default() }
    }

    pub(super) fn demand_details(&mut self, place: &Place, values: [Value; 4]) -> Details {
        let [survive, max_km, max_working_km, working] = values;
        let survive = survive.and_then(|value| {
            let class = value.whole().filter(|&class| class <= 2).map(|class| class as u8);
            class.or_else(|| self.draft.fault(place, || "`survive` must be 0, 1 or 2, without quotes".into()))
        });
        let position = |value: &Shallow| value.whole().map(LightpathId);
        Details {
            survive,
            max_length: self.limit(place, "max_km", max_km),
            max_working_length: self.limit(place, "max_working_km", max_working_km),
            working: self.list(place, "working", working, "positions in `installed`, as [0, 2]", position),
            ..Details::default()
        }
    }

    pub(super) fn add_risk(
        &mut self,
        place: Place,
        index: usize,
        fields: &Fields,
    ) -> Result<(), FormatError> {
        let [id, links, nodes, alone] = self.pick(&place, fields, RISK_FIELDS);
        let links = self.names(&place, "links", links).into_iter().map(Member::Link);
        let members = links.chain(self.names(&place, "nodes", nodes).into_iter().map(Member::Node));
        let alone = alone.and_then(|value| match *value {
            Shallow::Boolean(alone) => Some(alone),
            _ => self.draft.fault(&place, || "`alone` must be true or false, without quotes".into()),
        });
        let Some(name) = id.map_or_else(|| Some(format!("r{index}").into()), Shallow::name) else {
            self.draft.faults.add(&place, || no_name("id", id, fields, &RISK_FIELDS));
            return Ok(());
        };
        if let Some(earlier) = self.draft.risks.find(&name) {
            let earlier = self.draft.risks.list[earlier].place.name();
            let repeated =
                || format!("the id {} is also that of {earlier}; give each its own", quoted(&name));
            self.draft.faults.add(&place, repeated);
        }
        let position = self.draft.risks.named(&place, &name)?;
        let risk = &mut self.draft.risks.list[position];
        risk.members.extend(members.map(|member| (place.clone(), member)));
        risk.alone = alone.map(|alone| (alone, place));
        Ok(())
    }

    pub(super) fn add_lightpath(&mut self, place: Place, fields: &Fields) {
        let values = self.pick(&place, fields, LIGHTPATH_FIELDS);
        for (field, _) in LIGHTPATH_FIELDS.iter().zip(values).filter(|(_, value)| value.is_none()) {
            self.draft.faults.add(&place, || missing(field, fields, &LIGHTPATH_FIELDS));
        }
        let links = self.names(&place, "links", values[0]);
        let wavelength = values[1].and_then(|value| {
            let cause = || "`wavelength` must be a whole number from 0, without quotes".into();
            value.whole().or_else(|| self.draft.fault(&place, cause))
        });
        self.draft.installed.push(NamedLightpath {
            place,
            wavelength: wavelength.unwrap_or_default(),
            links,
        });
    }

    fn limit(&mut self, place: &Place, field: &str, value: Value) -> Option<Metres> {
        let km = self.number(place, field, value)?;
        let cause =
            || format!("`{field}` must be 0 to {}, not {km:?}; leave it out for no limit", Metres::MAX);
        Metres::from_km(km).or_else(|| self.draft.fault(place, cause))
    }

    fn names(&mut self, place: &Place, field: &str, value: Value) -> Vec<String> {
        let name = |item: &Shallow| item.name().map(String::from);
        self.list(place, field, value, "ids, in square brackets", name).unwrap_or_default()
    }

    fn list<T>(
        &mut self,
        place: &Place,
        field: &str,
        value: Value,
        what: &str,
        read: impl Fn(&Shallow) -> Option<T>,
    ) -> Option<Vec<T>> {
        let items = match value? {
            Shallow::Items(items) => items.iter().map(read).collect(),
            _ => None,
        };
        items.or_else(|| self.draft.fault(place, || format!("`{field}` must be a list of {what}")))
    }
}

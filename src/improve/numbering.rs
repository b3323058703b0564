//! Dense ids for the routes and lightpaths that a plan still uses.

use foldhash::{HashMap, HashMapExt};

use crate::plan::{LightpathId, Route, RouteId};

/// Numbers each once, in the order met.
pub struct Numbering<'r> {
    /// The old ids, by new one.
    pub lightpaths: Vec<LightpathId>,
    pub routes: Vec<Route>,
    new_ids: Vec<Option<LightpathId>>,
    known: HashMap<&'r [LightpathId], RouteId>,
}

impl<'r> Numbering<'r> {
    pub fn new(old_lightpaths: usize) -> Self {
        Self {
            lightpaths: Vec::new(),
            routes: Vec::new(),
            new_ids: vec![None; old_lightpaths],
            known: HashMap::new(),
        }
    }

    /// The id of the route over these lightpaths; [`RouteId::CUT_OFF`] for none.
    pub fn route(&mut self, old: &'r [LightpathId]) -> RouteId {
        if old.is_empty() {
            return RouteId::CUT_OFF;
        }
        *self.known.entry(old).or_insert_with(|| {
            let renumber = |&lightpath: &LightpathId| {
                *self.new_ids[lightpath.index()].get_or_insert_with(|| {
                    self.lightpaths.push(lightpath);
                    LightpathId::new(self.lightpaths.len() - 1)
                })
            };
            self.routes.push(Route { lightpaths: old.iter().map(renumber).collect() });
            RouteId::new(self.routes.len() - 1)
        })
    }
}

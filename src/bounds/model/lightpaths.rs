//! The constraints on which lightpaths are lit, and on which wavelengths.

use std::io;

use super::Model;
use super::lp_file::{LpFile, times};

/// The variable that counts the lit lightpaths.
pub(super) const TOTAL: &str = "lightpaths";

pub(super) fn lit(lightpath: usize) -> String {
    format!("lit_{lightpath}")
}

impl Model<'_> {
    pub(super) fn light(&self, file: &mut LpFile) -> io::Result<()> {
        file.declare_integer(TOTAL.into());
        file.require("total", times(-1, self.lightpaths().map(lit)).chain([(1, TOTAL.into())]), "= 0")?;
        for lightpath in self.lightpaths() {
            file.declare_binary(lit(lightpath));
            if lightpath < self.instance.installed.len() {
                file.require("installed", [(1, lit(lightpath))], "= 1")?;
            } else if lightpath > self.along(self.walk_of(lightpath)).start {
                file.require("order", [(1, lit(lightpath)), (-1, lit(lightpath - 1))], "<= 0")?;
            }
        }
        if self.assigns_wavelengths { self.assign_wavelengths(file) } else { Ok(()) }
    }

    /// Each new lightpath gets a wavelength that is neither taken nor installed on any of its links.
    fn assign_wavelengths(&self, file: &mut LpFile) -> io::Result<()> {
        let colour = |walk: usize, wavelength: u32| {
            let is_free =
                self.walks[walk].links.iter().all(|link| !self.occupied[link.index()].contains(&wavelength));
            is_free.then(|| format!("colour_{walk}_{wavelength}"))
        };
        let new = self.instance.installed.len()..self.walks.len();
        for walk in new.clone() {
            let colours = (0..self.instance.wavelengths).filter_map(|wavelength| colour(walk, wavelength));
            colours.clone().for_each(|name| file.declare_binary(name));
            file.require("assign", times(1, colours).chain(times(-1, self.along(walk).map(lit))), "= 0")?;
        }
        for link in &self.links {
            for wavelength in 0..self.instance.wavelengths {
                let over = new.clone().filter(|&walk| self.walks[walk].links.contains(link));
                file.require("clash", times(1, over.filter_map(|walk| colour(walk, wavelength))), "<= 1")?;
            }
        }
        Ok(())
    }
}

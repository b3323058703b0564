//! The parameters that a strategy declares, and their values in a run.

use crate::{Network, abi};

/// Something that users can set and sweep.
#[derive(Clone, Copy, Debug)]
pub struct Parameter {
    pub(crate) name: &'static str,
    pub(crate) help: &'static str,
    pub(crate) kind: u32,
    pub(crate) default: f64,
    pub(crate) range: [f64; 2],
    pub(crate) choices: &'static [&'static str],
}

impl Parameter {
    /// A number within `range`, ends included.
    pub const fn real(name: &'static str, default: f64, range: [f64; 2], help: &'static str) -> Self {
        Self { name, help, kind: abi::TYPE_REAL, default, range, choices: &[] }
    }

    /// A whole number within `range`, ends included. Values are exact up to 2^53.
    pub const fn integer(name: &'static str, default: i64, range: [i64; 2], help: &'static str) -> Self {
        let range = [range[0] as f64, range[1] as f64];
        Self { kind: abi::TYPE_INTEGER, ..Self::real(name, default as f64, range, help) }
    }

    /// On or off.
    pub const fn switch(name: &'static str, default: bool, help: &'static str) -> Self {
        Self { kind: abi::TYPE_SWITCH, ..Self::integer(name, default as i64, [0, 1], help) }
    }

    /// One of `choices`, which hold no commas. The first is the default.
    pub const fn choice(name: &'static str, choices: &'static [&'static str], help: &'static str) -> Self {
        Self {
            kind: abi::TYPE_CHOICE,
            choices,
            ..Self::integer(name, 0, [0, choices.len() as i64 - 1], help)
        }
    }
}

/// What a strategy is made for. Each reader panics unless the strategy declares a parameter of that name and type.
pub struct Setup<'a> {
    pub(crate) network: &'a Network,
    pub(crate) declared: &'a [Parameter],
    pub(crate) values: &'a [f64],
}

impl<'a> Setup<'a> {
    /// The instance.
    pub fn network(&self) -> &'a Network {
        self.network
    }

    /// The run's seed. A strategy that draws on nothing else repeats itself.
    pub fn seed(&self) -> u64 {
        self.network.0.seed
    }

    /// The value of a [`Parameter::real`].
    #[track_caller]
    pub fn real(&self, name: &str) -> f64 {
        self.values[self.position(name, abi::TYPE_REAL)]
    }

    /// The value of a [`Parameter::integer`].
    #[track_caller]
    pub fn integer(&self, name: &str) -> i64 {
        self.values[self.position(name, abi::TYPE_INTEGER)] as i64
    }

    /// The value of a [`Parameter::switch`].
    #[track_caller]
    pub fn switch(&self, name: &str) -> bool {
        self.values[self.position(name, abi::TYPE_SWITCH)] != 0.0
    }

    /// The value of a [`Parameter::choice`].
    #[track_caller]
    pub fn choice(&self, name: &str) -> &'static str {
        let position = self.position(name, abi::TYPE_CHOICE);
        self.declared[position].choices[self.values[position] as usize]
    }

    #[track_caller]
    fn position(&self, name: &str, kind: u32) -> usize {
        match self.declared.iter().position(|parameter| parameter.name == name && parameter.kind == kind) {
            Some(position) => position,
            None => panic!("PARAMETERS declares no `{name}` of the type that is read"),
        }
    }
}

//! Reads a listing. This checks the format and the ids; the constraints are the verifier's.

use std::io::{self, BufRead, Read};

use rayon::prelude::*;

use super::words::{Words, quoted};
use super::{FORMAT, VERSION};
use crate::network::{DemandId, EventId, Instance, LinkId};
use crate::plan::{Doubles, Group, Lightpath, LightpathId, Move, Plan, Route, Row};
use crate::text::printable;

/// Several times a line that lists every group of the largest instance.
const LONGEST_LINE: u64 = 1 << 27;

/// Why a listing gives no plan.
#[derive(Debug, thiserror::Error)]
pub enum ListingError {
    /// The input failed, so nothing is known about the listing.
    #[error("cannot read it: {0}")]
    Unreadable(#[from] io::Error),
    /// The listing breaks a rule of its format.
    #[error("line {line}: {problem}")]
    Malformed {
        /// Counted from 1.
        line: u64,
        /// The rule that is broken.
        problem: String,
    },
}

/// The kinds of line, in the order in which they must come.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Record {
    Lightpath,
    Group,
    Route,
    Working,
    Single,
    Double,
    End,
}

const RECORDS: [(&str, Record); 7] = [
    ("lightpath", Record::Lightpath),
    ("group", Record::Group),
    ("route", Record::Route),
    ("working", Record::Working),
    ("single", Record::Single),
    ("double", Record::Double),
    ("end", Record::End),
];

/// The plan that a listing gives for `instance`, with no settings. Its ids are in range, but it is not verified.
pub fn read(instance: Instance, input: &mut dyn BufRead) -> Result<Plan, ListingError> {
    let mut reader = Reader::new(instance);
    let (mut text, mut line) = (Vec::new(), 0);
    while Read::take(&mut *input, LONGEST_LINE).read_until(b'\n', &mut text)? > 0 {
        line += 1;
        let outcome = match text.len() as u64 {
            LONGEST_LINE => Err("the line is longer than any that a listing needs".into()),
            _ => reader.read_line(Words::new(&text)),
        };
        outcome.map_err(|problem| ListingError::Malformed { line, problem })?;
        text.clear();
    }
    let problem = match reader.stage {
        Some(Record::End) => return Ok(reader.into_plan()),
        Some(_) => "the listing stops without an `end` line, so it may be cut off",
        None => "the listing is empty",
    };
    Err(ListingError::Malformed { line: line.max(1), problem: problem.into() })
}

struct Reader {
    plan: Plan,
    /// The earliest kind of line that may still come; `None` before the header.
    stage: Option<Record>,
    /// A bit for each level-2 scenario that has had its line.
    listed: Vec<u64>,
    moves: Vec<Move>,
}

impl Reader {
    fn new(instance: Instance) -> Self {
        let events = instance.event_count();
        let plan = Plan {
            instance,
            settings: Default::default(),
            lightpaths: Vec::new(),
            groups: Vec::new(),
            routes: Vec::new(),
            working: Vec::new(),
            singles: vec![Vec::new(); events],
            doubles: Doubles::new(events),
        };
        Self { plan, stage: None, listed: vec![0; (events * events).div_ceil(64)], moves: Vec::new() }
    }

    fn read_line(&mut self, mut words: Words) -> Result<(), String> {
        let Some(keyword) = words.next() else { return Ok(()) };
        let Some(stage) = self.stage else {
            self.stage = Some(Record::Lightpath);
            return read_header(keyword, words);
        };
        let order = || RECORDS.map(|(name, _)| name).join(", ");
        let record = match RECORDS.iter().find(|(name, _)| name.as_bytes() == keyword) {
            _ if stage == Record::End => return Err("nothing may follow `end`".into()),
            Some(&(_, record)) if record >= stage => record,
            Some((name, _)) => return Err(format!("this `{name}` line is late; the order is {}", order())),
            None => return Err(format!("{} starts no record; they are {}", quoted(keyword), order())),
        };
        if stage <= Record::Working
            && record > Record::Working
            && self.plan.working.len() < self.plan.groups.len()
        {
            return Err(format!("group {} has no `working` line", self.plan.working.len()));
        }
        self.stage = Some(record);
        self.read_record(record, &mut words)?;
        words.finish()
    }

    fn read_record(&mut self, record: Record, words: &mut Words) -> Result<(), String> {
        let plan = &mut self.plan;
        match record {
            Record::Lightpath => {
                words.exactly("lightpath", plan.lightpaths.len())?;
                let wavelength = words.id("wavelength", plan.instance.wavelengths as usize)?;
                let links = words.ids("link", plan.instance.links.len(), LinkId)?;
                plan.lightpaths.push(Lightpath { wavelength, links });
            }
            Record::Group => {
                words.exactly("group", plan.groups.len())?;
                plan.groups
                    .push(Group { demands: words.ids("demand", plan.instance.demands.len(), DemandId)? });
            }
            Record::Route => {
                words.exactly("route", plan.routes.len())?;
                plan.routes
                    .push(Route { lightpaths: words.ids("lightpath", plan.lightpaths.len(), LightpathId)? });
            }
            Record::Working if plan.working.len() == plan.groups.len() => {
                return Err("there are more `working` lines than groups".into());
            }
            Record::Working => {
                words.exactly("group", plan.working.len())?;
                plan.working.push(words.route(plan.routes.len())?);
            }
            Record::Single => self.read_single(words)?,
            Record::Double => self.read_double(words)?,
            Record::End => {}
        }
        Ok(())
    }

    /// What messages call an event.
    fn event_noun(&self) -> &'static str {
        if self.plan.instance.risks.is_empty() { "link" } else { "link or risk" }
    }

    fn read_event(&self, words: &mut Words) -> Result<EventId, String> {
        words.id(self.event_noun(), self.plan.instance.event_count()).map(EventId)
    }

    fn read_single(&mut self, words: &mut Words) -> Result<(), String> {
        let (event, noun) = (self.read_event(words)?, self.event_noun());
        let moves = &mut self.plan.singles[event.index()];
        if !moves.is_empty() {
            return Err(format!("{noun} {event} has a `single` line already"));
        }
        words.moves(self.plan.groups.len(), self.plan.routes.len(), moves)?;
        if moves.is_empty() {
            Err("a `single` line must list a group; leave this one out".into())
        } else {
            Ok(())
        }
    }

    fn read_double(&mut self, words: &mut Words) -> Result<(), String> {
        let instance = &self.plan.instance;
        let (first, second) = (self.read_event(words)?, self.read_event(words)?);
        if first == second {
            return Err(format!("{} {first} cannot fail twice", self.event_noun()));
        }
        if let Some(alone) = [first, second].into_iter().find(|&event| instance.is_alone(event)) {
            let name = printable(instance.event_name(alone));
            return Err(format!("there is no scenario ({first}, {second}): risk {name} fails only alone"));
        }
        let scenario = second.index() * instance.event_count() + first.index();
        let (word, bit) = (&mut self.listed[scenario / 64], 1 << (scenario % 64));
        if *word & bit != 0 {
            return Err(format!("scenario ({first}, {second}) has a `double` line already"));
        }
        *word |= bit;
        words.moves(self.plan.groups.len(), self.plan.routes.len(), &mut self.moves)?;
        self.plan.doubles.rows[second.index()].push(first, &self.moves);
        Ok(())
    }

    fn into_plan(mut self) -> Plan {
        self.plan.doubles.rows.par_iter_mut().for_each(|row| *row = Row::sorted(vec![std::mem::take(row)]));
        self.plan
    }
}

fn read_header(keyword: &[u8], mut words: Words) -> Result<(), String> {
    let marks: [&[u8]; 3] = [b"\xef\xbb\xbf", b"\xff\xfe", b"\xfe\xff"];
    if marks.iter().any(|mark| keyword.starts_with(mark)) {
        return Err("the listing starts with a byte-order mark; save it as plain ASCII".into());
    }
    if keyword != FORMAT.as_bytes() {
        return Err(format!("a listing starts with `{FORMAT} {VERSION}`, not {}", quoted(keyword)));
    }
    words.exactly("version", VERSION as usize)?;
    words.finish().map_err(|problem| format!("{problem}; a carriage return alone does not end a line"))
}

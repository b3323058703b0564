//! Gives a plugin's functions the traits of the built-in strategies.

mod dominance;
mod families;
mod handle;
mod moves;
mod scenarios;
mod tables;

use std::sync::Arc;

use super::abi;
use super::control::Role;
use crate::settings::Parameter;
use crate::strategy::{Factory, Maker};
use dominance::Rule;
use families::{Chooser, Declarations, Ranker, Simple};
use handle::{Handle, HandleFactory};

/// How to make the strategy that `table` describes, or what it lacks.
pub fn factory(
    table: abi::Strategy,
    name: &str,
    parameters: &[Parameter],
    role: Role,
) -> Result<Factory, String> {
    let handles = HandleFactory::new(&table, name, parameters);
    Ok(match table.family {
        abi::FAMILY_DOMINANCE => {
            let begin = required(table.begin, "begin")?;
            let (screen, prune) = (required(table.screen, "screen")?, required(table.prune, "prune")?);
            Factory::Dominance(maker(handles, move |handle| {
                Box::new(Rule::new(handle, begin, screen, prune, role)) as _
            }))
        }
        abi::FAMILY_AGGREGATION => {
            let function = required(table.pack, "pack")?;
            Factory::Aggregation(maker(handles, move |handle| Box::new(Simple { handle, function }) as _))
        }
        abi::FAMILY_ORDERING => {
            let function = required(table.arrange, "arrange")?;
            Factory::Ordering(maker(handles, move |handle| Box::new(Simple { handle, function }) as _))
        }
        abi::FAMILY_REUSE => {
            let declarations = Declarations { shortlist: table.shortlist, choice: table.choice, role };
            let choose = required(table.choose, "choose")?;
            Factory::Reuse(maker(handles, move |handle| {
                Box::new(Chooser::new(handle, declarations, choose)) as _
            }))
        }
        abi::FAMILY_BOUND => {
            let function = required(table.estimate, "estimate")?;
            Factory::Bound(maker(handles, move |handle| Box::new(Simple { handle, function }) as _))
        }
        abi::FAMILY_ARC_COST => {
            let function = required(table.cost, "cost")?;
            Factory::ArcCost(maker(handles, move |handle| Box::new(Simple { handle, function }) as _))
        }
        abi::FAMILY_WAVELENGTH => {
            let function = required(table.assign, "assign")?;
            Factory::Wavelength(maker(handles, move |handle| Box::new(Simple { handle, function }) as _))
        }
        abi::FAMILY_GROUP_ORDER => {
            let (rank, is_fixed) = (required(table.rank, "rank")?, table.is_fixed);
            Factory::GroupOrder(maker(handles, move |handle| {
                Box::new(Ranker::new(handle, rank, is_fixed)) as _
            }))
        }
        abi::FAMILY_MOVE => {
            let function = required(table.propose, "propose")?;
            Factory::Improvement(maker(handles, move |handle| Box::new(Simple { handle, function }) as _))
        }
        other => return Err(format!("its family {other} is unknown; it may need a newer stg2-lab")),
    })
}

fn required<F>(function: Option<F>, name: &str) -> Result<F, String> {
    function.ok_or_else(|| format!("its family needs the function `{name}`, which is null"))
}

fn maker<T: ?Sized>(
    handles: HandleFactory,
    wrap: impl Fn(Handle) -> Box<T> + Send + Sync + 'static,
) -> Maker<T> {
    Arc::new(move |context| handles.open(context).map(&wrap))
}

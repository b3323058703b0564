//! Level 2 on several threads: rounds in which workers plan what they can, and a coordinator the rest.

mod dealing;
mod finds;
mod rounds;
mod stopping;
mod worker;

pub use rounds::plan_in_rounds;

//! Beyond the paper: a construction with negotiation, and anytime improvement of a finished plan.
//!
//! Moves are judged on a small set of *critical* scenarios alone. After many of them, a sweep re-plans all scenarios,
//! lights what the moves should not have put out, and makes the scenarios that needed it critical.

mod budget;
mod build;
mod crew;
mod detour;
mod ends;
mod epochs;
mod export;
mod layout;
mod lighting;
mod routes;
mod scene;
mod state;
mod sweep;
mod trial;

pub use build::construct;
pub use epochs::improve;
pub use export::Checkpoint;

pub fn knob(name: &'static str, default: f64) -> f64 {
    thread_local!(static K: std::cell::RefCell<Vec<(*const u8, f64)>> = Default::default());
    K.with_borrow_mut(|k| {
        k.iter().find(|x| x.0 == name.as_ptr()).map(|x| x.1).unwrap_or_else(|| {
            let v = std::env::var(format!("K{name}")).map_or(default, |v| v.parse().unwrap());
            k.push((name.as_ptr(), v));
            v
        })
    })
}

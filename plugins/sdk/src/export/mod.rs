//! What `export!` expands to: the descriptor, and a C function for each trait method.

mod dominance;
mod families;

use std::cell::RefCell;
use std::ffi::{CString, c_char};
use std::panic::{self, AssertUnwindSafe};
use std::sync::OnceLock;

pub use dominance::dominance;
pub use families::{aggregation, arc_cost, bound, group_order, r#move, ordering, reuse, wavelength};

use crate::{Network, Parameter, Setup, abi};

thread_local! {
    /// The place and message of this thread's last panic.
    static LAST_PANIC: RefCell<Option<String>> = const { RefCell::new(None) };
}

/// The descriptor, made on the first call and kept for good.
pub fn plugin(version: &str, strategies: fn() -> Vec<abi::Strategy>) -> *const abi::Plugin {
    static ADDRESS: OnceLock<usize> = OnceLock::new();
    *ADDRESS.get_or_init(|| {
        remember_panics();
        let version = lasting(version);
        let keep = |strategy| Box::into_raw(Box::new(abi::Strategy { version, ..strategy })).cast_const();
        let strategies = Vec::leak(strategies().into_iter().map(keep).collect());
        Box::into_raw(Box::new(abi::Plugin {
            abi_version: abi::ABI_VERSION,
            size: size_of::<abi::Plugin>() as u32,
            strategies: strategies.as_ptr(),
            strategy_count: strategies.len(),
        })) as usize
    }) as *const abi::Plugin
}

/// The library has a standard library of its own, so this hook sees the plugin's panics alone.
fn remember_panics() {
    let print = panic::take_hook();
    panic::set_hook(Box::new(move |panic| {
        LAST_PANIC.set(Some(panic.to_string().replace('\n', " ")));
        if std::env::var_os("RUST_BACKTRACE").is_some_and(|wanted| wanted != "0") {
            print(panic);
        }
    }));
}

fn c_string(text: &str) -> CString {
    CString::new(text.replace('\0', " ")).unwrap_or_default()
}

fn lasting(text: &str) -> *const c_char {
    c_string(text).into_raw()
}

/// The part of a strategy's record that all families have.
fn record<T>(family: u32, name: &str, help: &str, parameters: &[Parameter]) -> abi::Strategy {
    let declare = |parameter: &Parameter| abi::Parameter {
        name: lasting(parameter.name),
        kind: parameter.kind,
        initial: parameter.default,
        least: parameter.range[0],
        most: parameter.range[1],
        help: lasting(parameter.help),
        choices: lasting(&parameter.choices.join(",")),
    };
    abi::Strategy {
        size: size_of::<abi::Strategy>() as u32,
        family,
        name: lasting(name),
        help: lasting(help),
        parameters: Vec::leak(parameters.iter().map(declare).collect()).as_ptr(),
        parameter_count: parameters.len(),
        destroy: Some(destroy::<T>),
        ..abi::Strategy::default()
    }
}

/// The record of the strategy `$type`, with `create` and the given functions of its family.
macro_rules! strategy {
    ($type:ident: $trait:ident, $family:ident, $($function:ident),+) => {{
        unsafe extern "C" fn create<T: $trait>(context: *const abi::Context) -> abi::State {
            // SAFETY: the host passes a context with a value for each declared parameter.
            unsafe { $crate::export::create(context, T::PARAMETERS, T::new) }
        }
        abi::Strategy {
            create: Some(create::<$type>),
            knows_events: u32::from($type::KNOWS_EVENTS),
            $($function: Some($function::<$type>),)+
            ..$crate::export::record::<$type>(abi::$family, $type::NAME, $type::HELP, $type::PARAMETERS)
        }
    }};
}
use strategy;

unsafe fn create<T>(
    context: *const abi::Context,
    declared: &[Parameter],
    new: fn(&Setup) -> T,
) -> abi::State {
    // SAFETY: the caller passes a context with a value for each declared parameter.
    let (network, values) = unsafe {
        (&*context.cast::<Network>(), std::slice::from_raw_parts((*context).parameters, declared.len()))
    };
    let make = || Box::into_raw(Box::new(new(&Setup { network, declared, values }))).cast();
    guard(network, make)
}

unsafe extern "C" fn destroy<T>(state: abi::State) {
    // SAFETY: the host passes what `create` returned, once. The run is over, so a panic has nothing left to spoil.
    let _ = panic::catch_unwind(AssertUnwindSafe(|| drop(unsafe { Box::from_raw(state.cast::<T>()) })));
}

/// Turns a panic, which would abort the host, into a failure of the run.
#[inline(always)]
fn guard<R: Default>(network: &Network, work: impl FnOnce() -> R) -> R {
    panic::catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|_| {
        report_panic(network);
        R::default()
    })
}

#[cold]
fn report_panic(network: &Network) {
    let message = c_string(&LAST_PANIC.take().unwrap_or_else(|| "panicked".into()));
    // SAFETY: `fail` takes its own context and a C string.
    unsafe { (network.0.fail)(&network.0, message.as_ptr()) };
}

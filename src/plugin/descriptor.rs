//! Opens a library, and checks and copies its descriptor.

use std::error::Error;
use std::ffi::{CStr, c_char};
use std::path::Path;
use std::sync::{Mutex, MutexGuard, PoisonError};

use libloading::os::unix::{Library, RTLD_LOCAL, RTLD_NOW};

use super::{PluginError, Role, abi, adapter, control};
use crate::settings::{Kind, Parameter, Value};
use crate::strategy::{Family, Strategy, improvement};
use crate::text::printable;

const ENTRY: &str = "stg2_plugin_entry";

/// The sizes of version 1's records. When a record grows, these stay, and fields beyond a plugin's size read as null.
const FIRST_PLUGIN_SIZE: usize = std::mem::offset_of!(abi::Plugin, strategy_count) + size_of::<usize>();
const FIRST_STRATEGY_SIZE: usize = std::mem::offset_of!(abi::Strategy, estimate) + size_of::<usize>();

/// Held while a library is being opened, so that no fork copies the loader half-way.
pub fn loader_lock() -> MutexGuard<'static, ()> {
    static LOADER: Mutex<()> = Mutex::new(());
    LOADER.lock().unwrap_or_else(PoisonError::into_inner)
}

/// The strategies of the library at the absolute path `library`.
pub fn read(library: &Path, role: Role) -> Result<Vec<Strategy>, PluginError> {
    let _loading = loader_lock();
    read_unlocked(library, role).map_err(|cause| PluginError::refused(library, cause))
}

/// As [`read`], for a process with one thread.
pub fn read_unlocked(path: &Path, role: Role) -> Result<Vec<Strategy>, String> {
    if !path.is_file() {
        return Err("it is not a file; name a built library".into());
    }
    // SAFETY: the user has asked to run this code. RTLD_NOW finds unresolved symbols here and not in mid-run.
    let library = unsafe { Library::open(Some(path), RTLD_NOW | RTLD_LOCAL) }.map_err(|error| {
        let reason = error.source().map_or_else(|| error.to_string(), ToString::to_string);
        let reason = printable(reason.trim_start_matches(&format!("{}: ", path.display())));
        format!(
            "it is no library that loads here ({reason}); name a source folder or a library built from one"
        )
    })?;
    // The strategies keep pointers into the library, so it is never closed.
    let library = std::mem::ManuallyDrop::new(library);
    // SAFETY: the interface fixes the type of this symbol.
    let entry =
        unsafe { library.get::<unsafe extern "C" fn() -> *const abi::Plugin>(ENTRY) }.map_err(|_| {
            format!(
                "it lacks the symbol `{ENTRY}`; end the source with `export!` in Rust or `STG2_EXPORT` in C"
            )
        })?;
    // SAFETY: the interface demands a descriptor that is null or lasts.
    unsafe { strategies_of(entry(), role) }
}

unsafe fn strategies_of(plugin: *const abi::Plugin, role: Role) -> Result<Vec<Strategy>, String> {
    if plugin.is_null() {
        return Err(format!("`{ENTRY}` returned no descriptor"));
    }
    // SAFETY: every version begins with these two numbers. The rest is read only once they have vouched for it.
    let [version, size] = unsafe { plugin.cast::<[u32; 2]>().read() };
    if version != abi::ABI_VERSION {
        return Err(format!(
            "it is built for ABI version {version}, and this program takes version {}; build it with the SDK or \
             header that `stg2-lab plugin new` writes",
            abi::ABI_VERSION
        ));
    }
    if (size as usize) < FIRST_PLUGIN_SIZE {
        return Err(format!(
            "its descriptor has {size} bytes, where at least {FIRST_PLUGIN_SIZE} are needed"
        ));
    }
    // SAFETY: as above.
    let listed = unsafe { items((*plugin).strategies, (*plugin).strategy_count) };
    if listed.is_empty() || listed.iter().any(|strategy| strategy.is_null()) {
        return Err("its list of strategies is empty or holds a null".into());
    }
    // SAFETY: each is a strategy's record, and not null.
    listed.iter().map(|&strategy| unsafe { strategy_of(strategy, role) }).collect()
}

unsafe fn strategy_of(record: *const abi::Strategy, role: Role) -> Result<Strategy, String> {
    // SAFETY: the record begins with its size, and no more than that is copied. Its texts are null or C strings.
    unsafe {
        let size = record.cast::<u32>().read() as usize;
        if size < FIRST_STRATEGY_SIZE {
            return Err(format!("a strategy gives its `size` as {size}; begin it with `STG2_STRATEGY`"));
        }
        let mut table = abi::Strategy::default();
        record.cast::<u8>().copy_to_nonoverlapping((&raw mut table).cast(), size.min(size_of_val(&table)));

        let name = text(table.name);
        let named = |cause: String| format!("strategy `{name}`: {cause}");
        if name == "none" {
            return Err(named("the name means that no strategy is chosen; take another".into()));
        }
        let declared = items(table.parameters, table.parameter_count).iter();
        let mut parameters: Vec<Parameter> =
            declared.map(|parameter| parameter_of(parameter)).collect::<Result<_, _>>().map_err(named)?;
        let table = if role == Role::Control { control::of(table) } else { table };
        let factory = adapter::factory(table, &name, &parameters, role).map_err(named)?;
        let mut strategy = Strategy::new(&name, &text(table.help), factory);
        strategy.version = Some(text(table.version));
        let sees_scenarios = !matches!(
            strategy.family(),
            Family::Aggregation | Family::Bound | Family::ArcCost | Family::Improvement
        );
        strategy.sees_risks_as_links = sees_scenarios && table.knows_events == 0;
        if strategy.family() == Family::Improvement {
            add_weights(&mut parameters).map_err(named)?;
        }
        Ok(parameters.into_iter().fold(strategy, Strategy::with))
    }
}

/// Gives a move the weights that it has not declared itself.
fn add_weights(parameters: &mut Vec<Parameter>) -> Result<(), String> {
    for weight in improvement::weights([1.0; 2]) {
        match parameters.iter().find(|own| own.key == weight.key).map(|own| &own.kind) {
            None => parameters.push(weight),
            Some(&Kind::Real(least, most)) if least >= 0.0 && most <= improvement::MOST_WEIGHT => {}
            Some(_) => {
                return Err(format!(
                    "a move's `{}` must be a real from 0 to {}",
                    weight.key,
                    improvement::MOST_WEIGHT
                ));
            }
        }
    }
    Ok(())
}

unsafe fn parameter_of(declared: &abi::Parameter) -> Result<Parameter, String> {
    // SAFETY: the texts are null or C strings.
    let [name, help, choices] = [declared.name, declared.help, declared.choices].map(|c| unsafe { text(c) });
    let abi::Parameter { initial, least, most, .. } = *declared;
    // The registry checks the default against the kind, and so refuses an integer's default of 0.5.
    let (kind, default) = match declared.kind {
        abi::TYPE_SWITCH => (Kind::Switch, Value::Switch(initial != 0.0)),
        abi::TYPE_INTEGER => (Kind::Integer(least as i64, most as i64), Value::Real(initial)),
        abi::TYPE_REAL => (Kind::Real(least, most), Value::Real(initial)),
        abi::TYPE_CHOICE => {
            let names: Vec<String> = choices.split(',').map(|choice| choice.trim().to_owned()).collect();
            let default = names.get(initial as usize).filter(|default| !default.is_empty()).cloned();
            let default = default.ok_or_else(|| format!("parameter `{name}` has no choice {initial}"))?;
            (Kind::OneOf(names), Value::Text(default))
        }
        other => return Err(format!("parameter `{name}` has the unknown type {other}")),
    };
    Ok(Parameter::new(&name, kind, default, &help))
}

/// A C string made safe for a terminal; empty for null.
pub unsafe fn text(pointer: *const c_char) -> String {
    if pointer.is_null() {
        return String::new();
    }
    // SAFETY: the caller passes a C string.
    printable(&unsafe { CStr::from_ptr(pointer) }.to_string_lossy()).into_owned()
}

unsafe fn items<'a, T>(pointer: *const T, count: usize) -> &'a [T] {
    // SAFETY: the caller passes an array that lasts, with its length.
    if pointer.is_null() { &[] } else { unsafe { std::slice::from_raw_parts(pointer, count) } }
}

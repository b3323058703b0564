//! One worker's state of a plugin's strategy, with the context that the plugin reads.

use std::ffi::c_char;
use std::sync::{Arc, OnceLock};

use super::tables::Tables;
use crate::plugin::{abi, descriptor};
use crate::settings::{Kind, Parameter, Settings};
use crate::strategy::{Context, Fault};

/// What it takes to open a [`Handle`].
pub struct HandleFactory {
    create: Option<unsafe extern "C" fn(*const abi::Context) -> abi::State>,
    destroy: Option<unsafe extern "C" fn(abi::State)>,
    knows_events: bool,
    /// Each parameter's full key and kind, in the order declared.
    parameters: Vec<(String, Kind)>,
}

/// The plugin's state, and all that the host lends to it until it is destroyed.
pub struct Handle {
    pub state: abi::State,
    /// Whether the run may act on the plugin's promises in place of calling it.
    pub takes_shortcuts: bool,
    /// Whether the instance has risks, and the plugin has not declared that it knows events.
    pub hides_risks: bool,
    destroy: Option<unsafe extern "C" fn(abi::State)>,
    /// Shared pointers, unlike boxes, may move while others point to their contents.
    context: Arc<Lent<abi::Context>>,
    storage: Arc<Storage>,
}

/// A record with pointers, which the interface lets move between threads but never be in two calls at once.
pub struct Lent<T>(pub T);

// SAFETY: see the type's contract. All that these records point to is owned by the handle or lent for one call.
unsafe impl<T> Send for Lent<T> {}
// SAFETY: a shared record is only read.
unsafe impl Sync for Lent<abi::Context> {}
// SAFETY: the interface demands a state that may move between threads.
unsafe impl Send for Handle {}

struct Storage {
    tables: Tables,
    parameters: Vec<f64>,
    /// The first failure.
    fault: OnceLock<String>,
}

impl HandleFactory {
    pub fn new(table: &abi::Strategy, name: &str, parameters: &[Parameter]) -> Self {
        let keyed = parameters.iter().map(|own| (format!("{name}.{}", own.key), own.kind.clone()));
        Self {
            create: table.create,
            destroy: table.destroy,
            knows_events: table.knows_events != 0,
            parameters: keyed.collect(),
        }
    }

    pub fn open(&self, run: Context<'_>) -> Result<Handle, Fault> {
        let parameters = self.values(run.settings);
        let storage = Arc::new(Storage { tables: Tables::new(run), parameters, fault: OnceLock::new() });
        let (instance, tables) = (run.instance, &storage.tables);
        let context = Arc::new(Lent(abi::Context {
            size: size_of::<abi::Context>() as u32,
            node_count: instance.nodes.len() as u32,
            link_count: instance.links.len() as u32,
            demand_count: instance.demands.len() as u32,
            wavelengths: instance.wavelengths,
            words: instance.wavelengths.div_ceil(u64::BITS),
            capacity: instance.capacity.0,
            reach: instance.reach.0,
            seed: run.settings.integer("seed") as u64,
            links: tables.links.as_ptr(),
            demands: tables.demands.as_ptr(),
            neighbour_starts: tables.neighbour_starts.as_ptr(),
            neighbours: tables.neighbours.as_ptr(),
            parameters: storage.parameters.as_ptr(),
            fail,
            host: Arc::as_ptr(&storage).cast(),
            risk_count: instance.risks.len() as u32,
            installed_count: instance.installed.len() as u32,
            risks: tables.risks.as_ptr(),
            installed: tables.installed.as_ptr(),
            services: tables.services.as_ptr(),
            taken: tables.taken.as_ptr(),
        }));
        // SAFETY: the context and its storage last until the state is destroyed.
        let state = self.create.map_or(std::ptr::null_mut(), |create| unsafe { create(&context.0) });
        let handle = Handle {
            state,
            takes_shortcuts: run.settings.switch("shortcuts"),
            hides_risks: !self.knows_events && !instance.risks.is_empty(),
            destroy: self.destroy,
            context,
            storage,
        };
        handle.outcome().map(|()| handle)
    }

    fn values(&self, settings: &Settings) -> Vec<f64> {
        let value = |(key, kind): &(String, Kind)| match kind {
            Kind::Switch => f64::from(settings.switch(key)),
            Kind::OneOf(names) => {
                names.iter().position(|name| name == settings.text(key)).unwrap_or(0) as f64
            }
            _ => settings.real(key),
        };
        self.parameters.iter().map(value).collect()
    }
}

unsafe extern "C" fn fail(context: *const abi::Context, message: *const c_char) {
    // SAFETY: the plugin passes back the context that it was given, and a C string.
    let (storage, message) = unsafe { (&*(*context).host.cast::<Storage>(), descriptor::text(message)) };
    let _ = storage.fault.set(message);
}

impl Handle {
    #[inline]
    pub fn context(&self) -> &abi::Context {
        &self.context.0
    }

    pub fn tables(&self) -> &Tables {
        &self.storage.tables
    }

    /// Records an answer that breaks the interface, unless the plugin has failed already.
    pub fn record_fault(&self, cause: String) {
        let _ = self.storage.fault.set(cause);
    }

    #[inline]
    pub fn has_failed(&self) -> bool {
        self.storage.fault.get().is_some()
    }

    /// The first failure so far.
    #[inline]
    pub fn outcome(&self) -> Result<(), Fault> {
        self.storage.fault.get().map_or(Ok(()), |cause| Err(Fault(cause.clone())))
    }
}

impl Drop for Handle {
    fn drop(&mut self) {
        if let Some(destroy) = self.destroy.filter(|_| !self.state.is_null()) {
            // SAFETY: the state came from this strategy's `create`, and is not used again.
            unsafe { destroy(self.state) };
        }
    }
}

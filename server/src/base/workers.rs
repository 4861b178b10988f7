//! Runs blocking work off the request threads, a bounded amount at a time.

use std::{sync::Arc, thread::available_parallelism, time::Duration};

use tokio::{runtime::Handle, sync::Semaphore, time::timeout};

use crate::base::error::{Error, Result};

/// Scripts nest, and the engine's limits assume at least a main thread's stack.
pub const STACK_BYTES: usize = 16 << 20;

pub fn cores() -> usize {
    available_parallelism().map_or(1, usize::from)
}

pub struct Workers {
    /// The main runtime, whose threads have the stack that scripts need.
    runtime: Handle,
    permits: Arc<Semaphore>,
    patience: Duration,
}

impl Workers {
    /// Work that has waited for `patience` is refused as [`Error::Busy`].
    pub fn new(per_core: usize, patience: Duration) -> Self {
        Self { runtime: Handle::current(), permits: Arc::new(Semaphore::new(cores() * per_core)), patience }
    }

    pub async fn run<T: Send + 'static>(&self, work: impl FnOnce() -> T + Send + 'static) -> Result<T> {
        let Ok(Ok(permit)) = timeout(self.patience, self.permits.clone().acquire_owned()).await else {
            return Err(Error::Busy);
        };
        let request = tracing::Span::current();
        // The permit goes with the work, which continues even if the client leaves.
        let task = self.runtime.spawn_blocking(move || {
            let _permit = permit;
            request.in_scope(work)
        });
        task.await.map_err(Error::internal)
    }
}

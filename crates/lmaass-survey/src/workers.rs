//! Working on several forms at once.

use std::io;
use std::sync::atomic::{AtomicUsize, Ordering};

use lmaass::Settings;
use rayon::ThreadPool;

use crate::Error;
use crate::part::Part;

impl Part {
    /// How many forms to work on at once, to the digits of `settings`. It refuses a job that the
    /// memory cannot hold.
    pub fn workers(&self, settings: &Settings) -> Result<usize, Error> {
        let (forms, mut workers) = (self.manifest.roster.forms(), rayon::current_num_threads());
        let of_highest_level = forms.iter().max_by_key(|form| form.level());
        for form in [forms.first(), forms.last(), of_highest_level].into_iter().flatten() {
            workers = workers.min(form.scans_that_fit(&0.into(), &self.job().to, settings)?);
        }
        Ok(workers)
    }

    /// Does `work` for each position, and gives the results in their order. The first error stops it.
    ///
    /// The settings that `work` gets have a share of the memory, and no observer.
    pub fn for_each<T: Send>(
        &self,
        positions: &[usize],
        settings: &Settings,
        work: impl Fn(usize, &Settings) -> Result<T, Error> + Sync,
    ) -> Result<Vec<T>, Error> {
        let workers = self.workers(settings)?.min(positions.len());
        // A pool for each worker, so that a thread never starts one form in the middle of another.
        // They start before the memory is shared out, since their threads take some of it.
        let threads = rayon::current_num_threads() / workers.max(1);
        let pools = (0..workers).filter(|_| workers > 1).map(|_| self.start_pool(threads));
        let pools = pools.collect::<Result<Vec<_>, _>>()?;
        let (next, own) = (AtomicUsize::new(0), settings.one_of(workers));
        let worker = || {
            let mut done = Vec::new();
            loop {
                let place = next.fetch_add(1, Ordering::Relaxed);
                let Some(&position) = positions.get(place) else { return Ok(done) };
                let stop = |_: &Error| next.store(positions.len(), Ordering::Relaxed);
                done.push((place, work(position, &own).inspect_err(stop)?));
            }
        };
        let mut done = if pools.is_empty() { worker() } else { in_each(&pools, &worker) }?;
        done.sort_by_key(|&(place, _)| place);
        Ok(done.into_iter().map(|(_, result)| result).collect())
    }

    fn start_pool(&self, threads: usize) -> Result<ThreadPool, Error> {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build();
        let pool = pool.map_err(|cause| Error::at(&self.root)(io::Error::other(cause)))?;
        // A thread takes its address space when it first allocates.
        pool.broadcast(|_| std::hint::black_box(Box::new(0u8)));
        Ok(pool)
    }
}

/// Runs `work` in all the pools at once, with no further threads, and joins the results.
fn in_each<T: Send>(
    pools: &[ThreadPool],
    work: &(impl Fn() -> Result<Vec<T>, Error> + Sync),
) -> Result<Vec<T>, Error> {
    let Some((pool, others)) = pools.split_first() else { return Ok(Vec::new()) };
    let mut outcome = Ok(Vec::new());
    let of_others = pool.in_place_scope(|scope| {
        scope.spawn(|_| outcome = work());
        in_each(others, work)
    });
    Ok(outcome?.into_iter().chain(of_others?).collect())
}

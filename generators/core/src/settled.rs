//! Which options of readings a generated program may rest on.

use bigstep_kernel::Reading;

use crate::Config;

impl Config {
    /// The option that the compiler under test is known to take, unless the reading is open.
    pub fn settled<R: Reading>(&self) -> Option<R> {
        (!self.open.has::<R>()).then(|| self.choices.get())
    }

    pub fn settles<R: Reading>(&self) -> bool {
        self.settled::<R>().is_some()
    }

    pub fn has<R: Reading>(&self, option: R) -> bool {
        self.settled() == Some(option)
    }
}

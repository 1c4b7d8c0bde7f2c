//! What the plugin asks of a host that the framework cannot. The layer has one for each format.

pub trait Requests: Send + Sync {
    /// Call a sleeping plugin again. From any thread.
    fn wake(&self) {}
    /// The project has changed. From the main thread.
    fn mark_changed(&self);
}

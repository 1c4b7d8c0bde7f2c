mod factory;
mod folder;
mod format;
mod timbre;

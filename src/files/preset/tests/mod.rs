mod factory;
mod folder;
mod format;

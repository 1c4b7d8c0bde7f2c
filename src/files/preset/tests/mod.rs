mod about;
mod factory;
mod folder;
mod format;
mod patterns;
mod sounds;
mod timbre;
